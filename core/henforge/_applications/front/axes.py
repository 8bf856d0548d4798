"""What cost can be traded against. Each axis says how to measure a design, and how to limit one."""

from __future__ import annotations

from typing import ClassVar

import attrs

from henforge._api import Case, Choice, Column, Config, Design, InputError
from henforge.plugin.faults import counted, suggest, unmeetable_limits
from henforge.plugin.flexibility import LARGEST_INDEX, DriftModel, drifts_of

_ROUNDING = 1e-7


class Axis:
    """A second objective. A level is a value of it that a design must reach or beat."""

    name: ClassVar[str]
    """What `--against` and the column of front.csv call it."""

    sense: ClassVar[int] = 1
    """1 where less is better, and -1 where more is."""

    whole: ClassVar[bool] = False
    """Whether it is a count, of which every value is a level."""

    def column(self, case: Case) -> Column:
        """How people read it."""
        raise NotImplementedError

    def measure(self, design: Design) -> float:
        """The level that a design reaches."""
        raise NotImplementedError

    def held_to(self, config: Config, level: float) -> Config:
        """The config whose designs reach a level, besides all that it asks already."""
        raise NotImplementedError

    def unheld(self, config: Config) -> Config:
        """The config of the cheapest design, at whatever level."""
        return config

    def pursued(self, config: Config) -> Config | None:
        """The config that seeks the best level at any cost, if there is one."""
        return attrs.evolve(config, objective=Choice(self.name))

    def bound(self, cheapest: Design) -> float:
        """How far the levels go where the best one cannot be pursued."""
        return 0.0

    def label(self, case: Case, level: float) -> str:
        """A level in words."""
        column = self.column(case)
        return f"{column.show(level)} {column.unit}".rstrip()

    def reaches(self, value: float, level: float) -> bool:
        """Whether a value is as good as a level, to rounding."""
        return self.sense * (value - level) <= _ROUNDING * abs(level)

    def spread(self, near: float, far: float, count: int) -> list[float]:
        """Up to `count` even steps from the cheapest design's level, which is left out."""
        if self.reaches(near, far):
            return []
        levels = [far + (near - far) * step / count for step in reversed(range(count))]
        if self.whole:
            return [level for level in dict.fromkeys(map(round, levels)) if level != near]
        return levels


class Units(Axis):
    """Exchangers, heaters, coolers and custom units, as `limits.max_units` counts them."""

    name = "units"
    whole = True

    def column(self, case: Case) -> Column:
        return Column(self.name, "Units", decimals=0)

    def measure(self, design: Design) -> float:
        return len(design.equipment)

    def held_to(self, config: Config, level: float) -> Config:
        limits = config.case.limits
        most = min(int(level), limits.max_units or int(level))
        case = attrs.evolve(config.case, limits=attrs.evolve(limits, max_units=most))
        return attrs.evolve(config, case=case)

    def bound(self, cheapest: Design) -> float:
        fewest = len(cheapest.equipment)
        while fewest > 1 and not unmeetable_limits(self.held_to(cheapest.config, fewest - 1).case):
            fewest -= 1
        return fewest

    def label(self, case: Case, level: float) -> str:
        return counted(int(level), "unit")


class _Capped(Axis):
    """A figure that the constraint of its name, after "max-", keeps down."""

    def held_to(self, config: Config, level: float) -> Config:
        name, chosen = f"max-{self.name}", config.constraints.options
        most = min(level, chosen.get(name, {}).get("most", level))
        constraints = attrs.evolve(config.constraints, options={**chosen, name: {"most": most}})
        return attrs.evolve(config, constraints=constraints)


class Emissions(_Capped):
    """The CO2 of the utilities."""

    name = "emissions"

    def column(self, case: Case) -> Column:
        return Column(self.name, "Emissions", "t CO2/year", decimals=1)

    def measure(self, design: Design) -> float:
        return design.emissions


class Investment(_Capped):
    """All capital, before it is annualised."""

    name = "investment"

    def column(self, case: Case) -> Column:
        return Column(self.name, "Investment", case.currency, decimals=0)

    def measure(self, design: Design) -> float:
        return design.investment


class Flexibility(Axis):
    """The flexibility index over the case's `[uncertainty]`."""

    name = "flexibility"
    sense = -1

    def column(self, case: Case) -> Column:
        return Column(self.name, "Flexibility index", decimals=3)

    def measure(self, design: Design) -> float:
        if design.flexibility:
            return design.flexibility.index
        return DriftModel(design.config, design.network).critical().index

    def held_to(self, config: Config, level: float) -> Config:
        if not drifts_of(config.case):
            cause = "a front against flexibility needs a value that may drift. Add a table such as"
            raise InputError(f"{config.case.origin}: {cause} [uncertainty.H1], with supply = 10.0.")
        limits = attrs.evolve(config.case.limits, flexibility=max(level, 0.0))
        return attrs.evolve(config, case=attrs.evolve(config.case, limits=limits))

    def unheld(self, config: Config) -> Config:
        """The case's own limit says how far the levels go, and is no floor under them."""
        return self.held_to(config, 0.0)

    def pursued(self, config: Config) -> Config | None:
        return None

    def bound(self, cheapest: Design) -> float:
        asked = cheapest.case.limits.flexibility or 1.0
        return asked if self.measure(cheapest) < asked else LARGEST_INDEX


AXES = {axis.name: axis for axis in (Units(), Emissions(), Investment(), Flexibility())}


def axis_named(name: str) -> Axis:
    """The axis, or InputError."""
    if name not in AXES:
        raise InputError(f"--against: no front is made against {name!r}. {suggest(name, AXES)}")
    return AXES[name]
