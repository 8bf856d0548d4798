"""The faults that stop a network from being simulated. Broken constraints are not among them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from henforge._model.case import Case, Stream, Utility
from henforge._model.network import Network, Path, Splitter, Unit, splitters_of, walk
from henforge._model.validation.faults import Fault, Place, refuse, suggest
from henforge._model.validation.limits import MAX_NESTING, MAX_UNITS
from henforge._model.validation.numbers import name_faults, number_faults

_TOP = Place()
_ROUNDING = 1e-9
"""Other programs' solvers leave duties and fractions this far past their bounds."""

_MOST_SHELLS = 2**31

TOO_DEEP = f"splitters are nested more than the limit of {MAX_NESTING} deep."


def validate_network(
    case: Case, network: Network, origin: str = "design", *, settled: bool = True
) -> None:
    """Raise InputError, naming `origin`, unless the network is a well-formed one of this case.

    One that need not be `settled` may leave out its duties and its split fractions.
    """
    faults = list(network_faults(case, network))
    if settled:
        faults += [*_duty_faults(network), *missing_splits(network)]
    refuse(origin, faults)


def missing_splits(network: Network) -> Iterator[Fault]:
    """A fault for each stream with a splitter that has no fractions."""
    if not any(map(_too_deep, network.paths.values())):
        for stream in dict.fromkeys(s for s, each in splitters_of(network) if not each.split):
            cause = "split is missing. Give the first branch's share of the flow in each period"
            yield path_place(stream).fault(f"{cause}, or let `operate` find it.", "split")


def _duty_faults(network: Network) -> Iterator[Fault]:
    for index, unit in enumerate(network.units):
        place = _TOP.entry("units", index, unit.name)
        if not unit.duty and not unit.is_custom:
            cause = "duty is missing. Give one for each period, or let `rate` or `operate` find it."
            yield place.fault(cause, "duty")
        elif any(unit.duty) and not unit.in_service:
            cause = "it is out of service, but has a duty. `rate` finds the duties without it."
            yield place.fault(cause, "duty")


def too_many_units(count: int) -> Iterator[Fault]:
    """A fault if there are more units than the limit."""
    if count > MAX_UNITS:
        yield _TOP.fault(f"there are {count:,} units, and the limit is {MAX_UNITS:,}.", "units")


def path_place(stream: str) -> Place:
    """Where a stream's path is."""
    return Place(("paths", stream), (f"path of {stream}",))


def network_faults(case: Case, network: Network) -> Iterator[Fault]:
    """Everything that is malformed in a network."""
    too_large = list(too_many_units(len(network.units)))
    too_large += [path_place(s).fault(TOO_DEEP) for s, p in network.paths.items() if _too_deep(p)]
    if too_large:
        yield from too_large
        return
    streams = {stream.name: stream for stream in case.streams}
    sides: dict[str, Stream | Utility] = {**streams, **{u.name: u for u in case.utilities}}
    units: dict[str, Unit] = {}
    for index, unit in enumerate(network.units):
        place = _TOP.entry("units", index, unit.name)
        yield from _unit_faults(case, unit, sides, place)
        if unit.name in units:
            yield place.fault("duplicate name: another unit has it too. Rename one.", "name")
        units.setdefault(unit.name, unit)
    for name, path in network.paths.items():
        if name in streams:
            yield from _path_faults(case, name, path, units)
        else:
            cause = f"{name!r} is no process stream of {case.origin}. {suggest(name, streams)}"
            yield path_place(name).fault(cause)
    for name in streams:
        if name not in network.paths:
            yield path_place(name).fault("it is missing. List the stream's steps, or [] for none.")
    passed = {name: set(_unit_names(path)) for name, path in network.paths.items()}
    for unit in units.values():
        for name in (unit.hot, unit.cold):
            if name in streams and name in passed and unit.name not in passed[name]:
                yield path_place(name).fault(f"it lacks unit {unit.name}, which is on {name}.")


def _too_deep(path: Path, depth: int = 0) -> bool:
    return depth > MAX_NESTING or any(
        _too_deep(branch, depth + 1)
        for step in path
        if isinstance(step, Splitter)
        for branch in step.branches
    )


def _unit_names(path: Path) -> Iterator[str]:
    return (step for step in walk(path) if isinstance(step, str))


def _rounded(values: tuple[float, ...]) -> tuple[float, ...]:
    return tuple(
        next((bound for bound in (0.0, 1.0) if abs(value - bound) <= _ROUNDING), value)
        for value in values
    )


def _unit_faults(
    case: Case, unit: Unit, sides: dict[str, Stream | Utility], place: Place
) -> Iterator[Fault]:
    yield from name_faults(place, unit.name)
    yield from number_faults(case, place, "duty", _rounded(unit.duty) or None, "not negative")
    if unit.is_custom and not unit.duty:
        yield place.fault(f"duty is missing. A {unit.type} needs one for each period.", "duty")
    yield from _hardware_faults(case, unit, sides, place)
    yield from number_faults(case, place, "fouling", unit.fouling, "not negative")
    for name, values in unit.variables.items():
        yield from number_faults(case, place, name, values, "any")
    for key, name in (("hot", unit.hot), ("cold", unit.cold)):
        if name not in sides:
            fitting = [side.name for side in sides.values() if side.is_hot == (key == "hot")]
            cause = f"{key} is {name!r}, which is no stream or utility of {case.origin}."
            yield place.fault(f"{cause} {suggest(name, fitting)}", key)
        elif sides[name].is_hot != (key == "hot"):
            yield place.fault(f"{key} is {name}, which is not {key} in {case.origin}.", key)
    if unit.hot not in sides or unit.cold not in sides:
        return
    heats, cools = (isinstance(sides[name], Utility) for name in (unit.hot, unit.cold))
    service = "heater" if heats else "cooler" if cools else "exchanger"
    if heats and cools:
        yield place.fault("both sides are utilities. One must be a process stream.")
    elif unit.type != service and unit.type in ("exchanger", "heater", "cooler"):
        yield place.fault(f"type is {unit.type!r}, but its sides make it {service!r}.", "type")
    elif unit.type in ("splitter", "bypass"):
        yield place.fault(f"type is {unit.type!r}, which exchanges no heat.", "type")


def _hardware_faults(
    case: Case, unit: Unit, sides: dict[str, Stream | Utility], place: Place
) -> Iterator[Fault]:
    yield from number_faults(case, place, "area", unit.area, "not negative")
    if unit.shells is not None and not 1 <= unit.shells <= _MOST_SHELLS:
        cause = f"shells is {unit.shells}, but must lie between 1 and {_MOST_SHELLS:,}."
        yield place.fault(cause, "shells")
    if unit.bypass is not None:
        yield from number_faults(case, place, "bypass", _rounded(unit.bypass.fraction), "fraction")
        name = unit.hot if unit.bypass.side == "hot" else unit.cold
        if isinstance(sides.get(name), Utility):
            cause = f"its bypass is on {name}, which is a utility. Put it on the other side."
            yield place.fault(cause, "bypass")


def _path_faults(case: Case, stream: str, path: Path, units: dict[str, Unit]) -> Iterator[Fault]:
    place = path_place(stream)
    for name, count in Counter(_unit_names(path)).items():
        if name not in units:
            yield place.fault(f"{name!r} is no unit. {suggest(name, units)}")
        elif stream not in (units[name].hot, units[name].cold):
            unit = units[name]
            yield place.fault(f"it passes unit {name}, which joins {unit.hot} and {unit.cold}.")
        elif count > 1:
            yield place.fault(f"it passes unit {name} {count} times. Keep one.")
    for step in walk(path):
        if isinstance(step, Splitter):
            yield from number_faults(case, place, "split", _rounded(step.split) or None, "fraction")
            if len(step.branches) != 2:
                cause = f"a splitter has two branches, not {len(step.branches)}."
                yield place.fault(f"{cause} Nest splitters to make more.")
