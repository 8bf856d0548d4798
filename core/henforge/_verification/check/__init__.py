"""The check. It trusts no component, and works from the design and the case alone."""

from henforge._verification.check.basis import Basis, ComponentFault, Installation
from henforge._verification.check.verdict import check

__all__ = ["Basis", "ComponentFault", "Installation", "check"]
