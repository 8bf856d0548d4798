"""What makes a case or a network well formed, however it was made."""

from henforge._model.validation.case import validate_case
from henforge._model.validation.network import validate_network
from henforge._model.validation.reach import unreachable_targets

__all__ = ["unreachable_targets", "validate_case", "validate_network"]
