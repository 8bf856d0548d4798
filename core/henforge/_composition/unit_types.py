"""The faults of a network's custom units, which only their unit types can reveal."""

from __future__ import annotations

from collections.abc import Iterator

from henforge._engine.components.method import Method
from henforge._engine.plant import COOLER, HEATER, MATCH
from henforge._model.network import Network
from henforge._model.validation.faults import Fault, Place, refuse


def validate_unit_types(method: Method, network: Network, origin: str = "design") -> None:
    """Raise InputError unless each unit has its type's variables, and sides that fit its role."""
    refuse(origin, _faults(method, network))


def _faults(method: Method, network: Network) -> Iterator[Fault]:
    types = {unit_type.name: unit_type for unit_type in method.units}
    utilities = {utility.name for utility in method.case.utilities}
    for index, unit in enumerate(network.units):
        if unit.type is None:
            continue
        place, unit_type = Place().entry("units", index, unit.name), types.get(unit.type)
        if unit_type is None:
            yield place.fault(f"{unit.type} is not among the config's unit types.", "type")
            continue
        role = HEATER if unit.hot in utilities else COOLER if unit.cold in utilities else MATCH
        if role != unit_type.role:
            yield place.fault(f"a {unit.type} cannot join {unit.hot} and {unit.cold}.", "type")
        names = [variable.name for variable in unit_type.variables(method.case)]
        for name in names:
            if name not in unit.variables:
                yield place.fault(f"a {unit.type} needs the variable {name!r}.", "variables")
        for name in unit.variables:
            if name not in names:
                yield place.fault(f"a {unit.type} has no variable {name!r}.", "variables")
