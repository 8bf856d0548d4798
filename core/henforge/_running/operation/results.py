"""What the model of a period answers."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import attrs

from henforge._model.network import Network, with_splits
from henforge._running.operation.rules import Cause


@attrs.frozen
class Limit:
    """One limit on how a period is run. Its `cause` says whose `name` it bears:

    - a unit's: its "area", its least "approach", a "temperature" limit of one of its streams, the
      end of a "phase" change on its branch, a margin of its custom "type", or that its "duty"
      cannot be negative;
    - a stream's: its "target";
    - a utility's: the limit on that "utility".
    """

    name: str
    cause: Cause


@attrs.frozen(kw_only=True)
class Setting:
    """How to run one period: each unit's duty in kW, and the splits as `splitters_of` orders them.

    If it is not `feasible`, no setting was found that keeps every limit, and this is the nearest.
    `margin` is then negative: the K by which limits are missed, added up, and `missed` has each.

    `binding` holds the limits that stop the goal from being bettered, or the misses from being
    less, each with what a kelvin more of room would gain. `proved` says that no setting is better;
    otherwise this one is the best near it. `cost` is that of a whole year spent in this period,
    and `heating` the kW of hot utilities.
    """

    duties: Mapping[str, float]
    splits: tuple[float, ...]
    feasible: bool
    margin: float
    missed: Mapping[Limit, float]
    binding: Mapping[Limit, float]
    proved: bool
    cost: float
    heating: float

    @property
    def limits(self) -> tuple[Limit, ...]:
        """What it misses, and then what stops it from doing better."""
        return tuple(dict.fromkeys([*self.missed, *self.binding]))


def network_with(network: Network, settings: Sequence[Setting]) -> Network:
    """A network with the duties and splits of one setting for each period."""
    units = [
        attrs.evolve(unit, duty=[setting.duties[unit.name] for setting in settings])
        for unit in network.units
    ]
    splits = zip(*(setting.splits for setting in settings), strict=True)
    return with_splits(Network(units, network.paths), splits)
