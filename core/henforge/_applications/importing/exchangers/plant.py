"""The case as far as it is known, and the components that will rate its network."""

from __future__ import annotations

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs

from henforge._api import Case, Choice, Config, InputError, Selection
from henforge._applications.importing.hints import Hints
from henforge._applications.importing.vocabulary import plain, squash
from henforge.plugin import Correction, Method
from henforge.plugin.faults import component_faults
from henforge.plugin.files import compose, structure_case

_STANDARD = ("exchanger", "heater", "cooler")
_ORDINARY = re.compile(
    "(?:heat|process|recovery|shell(?:and)?tube|st|plate(?:and)?(?:frame|fin)?|spiral|doublepipe|"
    "hairpin|utube|kettle|air|water|steam|trim|fired|finfan|utility|exchanger|hx|hex|phe|"
    "(?:pre)?heater|cooler|chiller|furnace|condenser|reboiler|evaporator|countercurrent)+|"
    "[abcnd][efghjkx][lmnpstuw]"  # TEMA's letters
)
_ANY_COSTS = {"annualisation": 1.0, "fixed": 0.0, "area_coefficient": 1.0, "area_exponent": 1.0}


@attrs.define
class Plant:
    """Prices do not change what a plant does, so stand-ins fill the gaps of its `case`."""

    case: Case
    hints: Hints
    has_films: bool
    """Whether the tables give every film coefficient. If not, a stand-in does."""

    objection: str = ""
    """Why the case cannot be rated, even so."""

    _corrections: dict[str, Correction] = attrs.field(factory=dict, init=False)
    _types: dict[str, tuple[str, ...] | None] = attrs.field(factory=dict, init=False)

    @classmethod
    def of(cls, raw: Mapping[str, Any], hints: Hints, origin: str) -> Plant:
        utilities = [{"price": 1.0} | utility for utility in raw.get("utilities", ())]
        has_films = "overall_u" in raw or all(
            "h" in side or all("h" in part for part in side.get("segments", [{}]))
            for side in (*raw["streams"], *utilities)
        )
        filled = {"dt_min": 0.0, **raw, "costs": _ANY_COSTS, "utilities": utilities}
        filled |= {} if has_films else {"overall_u": 1.0}
        try:
            return cls(structure_case(filled, origin), hints, has_films)
        except InputError as error:
            partial = structure_case(filled, origin, partial=True)
            return cls(partial, hints, has_films, error.faults[0])

    @property
    def config(self) -> Config:
        return Config(
            case=self.case,
            correction=Choice(self.hints.correction or "counter-current"),
            plugins=tuple(map(Path, self.hints.plugins)),
            origin=self.case.origin,
        )

    def correction(self, name: str) -> Correction:
        if name not in self._corrections:
            method = compose(attrs.evolve(self.config, correction=Choice(name)))
            self._corrections[name] = method.correction.prepared(self.case)
        return self._corrections[name]

    def type_of(self, word: str) -> str | None:
        """The plugin's type that a word in the sheet names; None for an ordinary unit."""
        name = self._name(word)
        return None if name in _STANDARD or self._variables(name) is None else name

    def variables_of(self, word: str) -> tuple[str, ...] | None:
        """The variables of the type that a word names; None if there is no such type."""
        name = self._name(word)
        found = () if name in _STANDARD else self._variables(name)
        return () if found is None and _ORDINARY.fullmatch(plain(name)) else found

    def _name(self, word: str) -> str:
        return self.hints.types.get(squash(word), "-".join(word.lower().split()))

    def _variables(self, name: str) -> tuple[str, ...] | None:
        if name not in self._types:
            config = attrs.evolve(self.config, units=Selection((name,)))
            is_unknown = name in ("splitter", "bypass") or component_faults(config)
            self._types[name] = None if is_unknown else self._names(compose(config), name)
        return self._types[name]

    def _names(self, method: Method, name: str) -> tuple[str, ...]:
        unit = next(unit for unit in method.units if unit.name == name)
        return tuple(variable.name for variable in unit.prepared(self.case).variables(self.case))

    def when(self, period: int) -> str:
        """Words that name a period, if there are several."""
        return f" in {self.case.periods[period].name}" * (len(self.case.periods) > 1)
