"""`henforge.flexibility`: the index, each value's own range, the chance, and the blends."""

from __future__ import annotations

from collections.abc import Iterator

import attrs
import numpy as np

from henforge._api import Case, Config, InputError, Network
from henforge._applications.flexibility.blends import blends_of
from henforge._applications.flexibility.result import Chance, Enlargement, Flexibility, Range
from henforge.plugin.flexibility import LARGEST_INDEX, Critical, DriftModel, cause_of

DEFAULT_SAMPLES = 400
_MOST_SAMPLES = 1_000_000
_CONFIDENCE = 0.95
_ENLARGED = 0.1  # of a unit's area
_RANGE_PRECISION = 5e-4


def flexibility(
    subject: Case | Config, network: Network, *, samples: int = DEFAULT_SAMPLES, seed: int = 1
) -> Flexibility:
    """Find how far the values in a case's `uncertainty` may drift before a network cannot be run.

    The network is run as `operate` runs it: a unit with an area is limited by that, and one without
    keeps dt_min. With several periods, their blends are tried too. `samples` random points give the
    chance of meeting every target; with 0 that is left out. Nothing is compiled.
    """
    return analyse(subject, DriftModel(subject, network), samples, seed)


def analyse(subject: Case | Config, model: DriftModel, samples: int, seed: int) -> Flexibility:
    """`flexibility`, with a model that a page can go on to use."""
    case = model.case
    _refuse_bad_input(model, samples, seed)
    found = model.critical()
    result = Flexibility(
        index=found.index,
        proved=found.proved,
        at_least=found.at_least,
        operable=found.operable,
        cause=cause_of(model, found),
        period=case.periods[found.period].name if found.limits else None,
        limits=found.limits,
    )
    if not found.operable:
        return result
    if len(case.periods) > 1:
        result = attrs.evolve(result, blends=blends_of(model, seed))
    if not model.drifts:
        cause = "The case has no [uncertainty], so there is no index."
        return attrs.evolve(result, index=None, at_least=None, proved=False, cause=cause)
    ranges = tuple(_ranges(model, found))
    return attrs.evolve(
        result,
        critical_point={each.name: each.critical for each in ranges} if found.limits else {},
        ranges=ranges,
        chance=_chance(model, samples, seed) if samples else None,
        enlargements=tuple(
            sorted(_enlargements(subject, model, found), key=lambda e: (-e.reach, e.added))
        ),
    )


def _refuse_bad_input(model: DriftModel, samples: int, seed: int) -> None:
    if not 0 <= samples <= _MOST_SAMPLES:
        raise InputError(f"samples is {samples:,}, but must be from 0 to {_MOST_SAMPLES:,}.")
    if seed < 0:
        raise InputError(f"seed is {seed}, but must not be negative.")
    if not model.drifts and len(model.case.periods) == 1:
        raise InputError(
            f"{model.case.origin}: nothing may drift, and there is only one period. Add a table "
            "such as [uncertainty.H1], with supply = 10.0."
        )


def _ranges(model: DriftModel, found: Critical) -> Iterator[Range]:
    for drift, axis, share in zip(
        model.drifts, np.eye(len(model.drifts)), found.shares, strict=True
    ):
        # No value alone can go less far than all together, whatever the coarser steps say.
        down, up = (
            max(model.reach(way * axis, precision=_RANGE_PRECISION), found.index) for way in (-1, 1)
        )
        yield Range(
            name=drift.name,
            unit=drift.unit,
            down=drift.down,
            up=drift.up,
            critical=drift.offset(found.index * share),
            most_down=down * drift.down,
            most_up=up * drift.up,
            index=min(down, up, LARGEST_INDEX),
        )


def _chance(model: DriftModel, samples: int, seed: int) -> Chance:
    """Each value is uniform over its range, whatever the others are. Every period must work."""
    from scipy import special

    down, up = np.array([(drift.down, drift.up) for drift in model.drifts]).T
    chance = np.random.default_rng(seed)
    offsets = (chance.uniform(-down, up) for _ in range(samples))
    works = sum(model.works(each / np.where(each < 0, down, up)) for each in offsets)
    # Clopper and Pearson's interval, which holds at 0 and 1 too.
    tail, fails = (1 - _CONFIDENCE) / 2, samples - works
    return Chance(
        estimate=works / samples,
        low=float(special.betaincinv(works, fails + 1, tail)) if works else 0.0,
        high=float(special.betaincinv(works + 1, fails, 1 - tail)) if fails else 1.0,
        samples=samples,
    )


def _enlargements(
    subject: Case | Config, model: DriftModel, found: Critical
) -> Iterator[Enlargement]:
    """For each unit whose area binds at the critical point."""
    units, binding = model.network.units, {e.name for e in found.limits if e.cause == "area"}
    for unit in units:
        if unit.area and unit.name in binding:
            larger = attrs.evolve(unit, area=(1 + _ENLARGED) * unit.area)
            network = Network([larger if u is unit else u for u in units], model.network.paths)
            reach = DriftModel(subject, network).reach(found.shares, found.period)
            yield Enlargement(
                unit=unit.name, area=unit.area, added=_ENLARGED * unit.area, reach=reach
            )
