"""The faults of a case's limits: those that name nothing, and those that contradict another."""

from __future__ import annotations

from collections.abc import Iterator

from henforge._model.case import Case, Stream, Utility, in_period
from henforge._model.drifts import LARGEST_INDEX, drifts_of
from henforge._model.limits import ANY
from henforge._model.validation.faults import Fault, Place, suggest
from henforge._model.validation.numbers import Range, degrees, name_faults, number_faults

_LIMITS = Place().table("limits")
_RANGES: dict[str, Range] = {
    "max_units": "positive",
    "max_area": "positive",
    "min_area": "not negative",
    "max_splitters": "not negative",
    "max_bypasses": "not negative",
    "flexibility": "not negative",
}


def limit_faults(case: Case, sides_sound: bool) -> Iterator[Fault]:
    """Everything that is wrong with `[limits]`, and with the limits of single streams."""
    limits = case.limits
    for key, allowed in _RANGES.items():
        yield from number_faults(case, _LIMITS, key, getattr(limits, key), allowed)
    if limits.min_area and limits.max_area and limits.min_area > limits.max_area:
        cause = f"min_area is {limits.min_area:g}, above max_area, {limits.max_area:g}."
        yield _LIMITS.fault(f"{cause} No unit could be built.", "min_area")
    if (limits.flexibility or 0) > LARGEST_INDEX:
        cause = f"flexibility is {limits.flexibility:g}, but an index stops at {LARGEST_INDEX:g}."
        yield _LIMITS.fault(f"{cause} Widen the ranges instead.", "flexibility")
    if limits.flexibility and not drifts_of(case):
        cause = "flexibility needs a value that may drift. Add a table such as [uncertainty.H1]"
        yield _LIMITS.fault(f"{cause}, with supply = 10.0.", "flexibility")
    faults = [*_tag_faults(case)]
    for key in ("forbidden", "required"):
        faults += (
            f
            for match in getattr(limits, key)
            for f in _match_faults(case, key, match, sides_sound)
        )
    yield from faults
    if sides_sound:
        yield from _temperature_faults(case)
        if not faults:
            yield from _requirement_faults(case)


def _sides(case: Case) -> list[Stream | Utility]:
    return [*case.streams, *case.utilities]


def _tag_faults(case: Case) -> Iterator[Fault]:
    names = {side.name for side in _sides(case)}
    for key in ("streams", "utilities"):
        for index, side in enumerate(getattr(case, key)):
            place = Place().entry(key, index, side.name)
            for tag in side.tags:
                if any(name_faults(place, tag)) or tag == ANY:
                    yield place.fault(f"{tag!r} cannot be a tag. Use a word.", "tags")
                elif tag in names:
                    cause = f"the tag {tag!r} is also a name, so a limit could mean either."
                    yield place.fault(f"{cause} Rename one.", "tags")


def _match_faults(
    case: Case, key: str, match: tuple[str, ...], sides_sound: bool
) -> Iterator[Fault]:
    words = dict.fromkeys(word for side in _sides(case) for word in (side.name, *side.tags))
    unknown = [word for word in match if word not in words and (key, word) != ("forbidden", ANY)]
    for word in unknown:
        cause = f"{key} names {word!r}, which is no stream or utility, and no tag."
        yield _LIMITS.fault(f"{cause} {suggest(word, words)}", key)
    if len(match) != 2:
        yield _LIMITS.fault(
            f"{key} holds {list(match)}, but each match is a pair: [hot, cold].", key
        )
    elif sides_sound and not unknown and not case.matches_named(match):
        cause = f"{key} holds {list(match)}, but a pair is a hot name and then a cold one."
        yield _LIMITS.fault(cause, key)


def _requirement_faults(case: Case) -> Iterator[Fault]:
    utilities = {utility.name for utility in case.utilities}
    for match in case.limits.required:
        pairs = {pair for pair in case.matches_named(match) if not utilities.issuperset(pair)}
        if not pairs:
            cause = "which are both utilities. One side of a unit is a process stream."
            yield _LIMITS.fault(f"required holds {list(match)}, {cause}", "required")
        elif pairs <= case.forbidden_matches:
            cause = "but forbidden rules that match out. Drop one of the two."
            yield _LIMITS.fault(f"required holds {list(match)}, {cause}", "required")


def _temperature_faults(case: Case) -> Iterator[Fault]:
    """A stream is at its supply whatever is built, and unless it is soft, at its target too."""
    for index, stream in enumerate(case.streams):
        place = Place().entry("streams", index, stream.name)
        for key, sign in (("max_temperature", 1), ("min_temperature", -1)):
            if (limit := getattr(stream, key)) is None:
                continue
            for end in ("supply",) if stream.soft else ("supply", "target"):
                values = (in_period(getattr(stream, end), p) for p in range(len(case.periods)))
                if sign * ((extreme := sign * max(sign * value for value in values)) - limit) > 0:
                    yield place.fault(
                        f"{key} is {degrees(case, limit)}, but its {end} is "
                        f"{degrees(case, extreme)}. Change one of them.",
                        key,
                    )
