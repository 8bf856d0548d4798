"""What a user can set in the hybrid."""

import attrs
from attrs.validators import ge, le

from henforge.plugin import Optimiser


@attrs.frozen
class Options(Optimiser):
    """The options of `Hybrid`, which describes them."""

    population: int = attrs.field(default=64, validator=[ge(1), le(1000)])
    moves: int = attrs.field(default=150, validator=ge(1))
    region: int = attrs.field(default=14, validator=ge(4))
    restarts: float = attrs.field(default=0.1, validator=[ge(0), le(1)])
    crossover: float = attrs.field(default=0.35, validator=[ge(0), le(1)])
    adaptation: float = attrs.field(default=0.0, validator=[ge(0), le(2)])
    recombine: bool = True
    polish: bool = attrs.field(default=True, kw_only=True)
