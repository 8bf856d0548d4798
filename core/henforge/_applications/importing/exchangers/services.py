"""What a duty asks of an exchanger, zone by zone."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

import attrs

from henforge._api import Case
from henforge._applications.importing.exchangers.profiles import Passage, Profile
from henforge._applications.importing.exchangers.records import Record
from henforge._applications.importing.exchangers.titles import SIDES
from henforge.plugin import in_period, log_mean

_OF_A_UTILITY = Passage(0.0, 1.0, 1.0)
_TOUCHING = 1e-6  # K


class Service(NamedTuple):
    """A duty in counter-current flow: its four `ends` in K, its UA, and its area when clean."""

    period: int
    duty: float
    ends: tuple[float, float, float, float]
    approach: float
    ua: float
    clean_area: float


@attrs.frozen
class Match:
    """A unit's two sides in one period. `films` has each stretch's clean part of 1/U."""

    tag: str
    period: int
    profiles: tuple[Profile, ...]
    films: tuple[tuple[float, ...], ...]
    fouling: float
    """That of the two sides together."""

    @classmethod
    def of(cls, case: Case, record: Record, period: int) -> Match:
        sides = [case.side(record.words[side]) for side in SIDES]
        profiles = tuple(Profile.of(case, side.name, period) for side in sides)
        fouling = [in_period(side.fouling, period, 0.0) for side in sides]
        films = tuple(
            tuple(case.resistance(side, period, h) - dirt for h in profile.curve.h)
            for side, profile, dirt in zip(sides, profiles, fouling, strict=True)
        )
        return cls(record.tag, period, profiles, films, sum(fouling))

    def service(self, duty: float, passages: Mapping[tuple[str, str], Passage]) -> Service:
        hot, cold = self.profiles
        (hot_in, hot_out, _), (cold_in, cold_out, _) = (
            passages.get((self.tag, side), _OF_A_UTILITY) for side in SIDES
        )
        fall, rise = hot_out - hot_in, cold_out - cold_in

        def heats(along: float) -> tuple[float, float]:
            return hot_in + along * fall, cold_out - along * rise

        bends = [(heat - hot_in) / fall for heat in hot.curve.heat[1:-1] if fall]
        bends += [(cold_out - heat) / rise for heat in cold.curve.heat[1:-1] if rise]
        edges = sorted({0.0, 1.0, *(bend for bend in bends if 0 < bend < 1)})
        gaps = [hot.kelvin(above) - cold.kelvin(below) for above, below in map(heats, edges)]
        ua = area = 0.0
        for (start, first), (end, last) in pairwise(zip(edges, gaps, strict=True)):
            zone = duty * (end - start) / log_mean(max(first, _TOUCHING), max(last, _TOUCHING))
            above, below = heats((start + end) / 2)
            ua += zone
            area += zone * (self.films[0][hot.stretch(above)] + self.films[1][cold.stretch(below)])
        ends = hot.kelvin(hot_in), hot.kelvin(hot_out), cold.kelvin(cold_in), cold.kelvin(cold_out)
        return Service(self.period, duty, ends, min(gaps), ua, area)
