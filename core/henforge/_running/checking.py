"""Has the components specify a network, and hands the result to the check."""

from __future__ import annotations

import functools
from typing import cast

import attrs

from henforge._composition.building import compose, notebook_picture, options_of, with_unit_types
from henforge._composition.registry import Registry
from henforge._composition.unit_types import validate_unit_types
from henforge._engine.components.base import Component
from henforge._engine.components.method import Method
from henforge._engine.components.networks import Simulator
from henforge._engine.plant import FITTING
from henforge._model.case import Case
from henforge._model.config import Choice, Config
from henforge._model.design import Design
from henforge._model.equipment import Equipment
from henforge._model.errors import InputError
from henforge._model.network import Network
from henforge._model.validation import validate_case, validate_network
from henforge._running.specifying import specify
from henforge._verification.check import Basis, Installation, check


def composed(
    subject: Case | Config, network: Network | None, *, settled: bool = True
) -> tuple[Config, Method]:
    """A config and its components, once the case and any network have been found well-formed."""
    config = Config(case=subject, origin=subject.origin) if isinstance(subject, Case) else subject
    validate_case(config.case)
    if network is not None:
        validate_network(config.case, network, settled=settled)
        config = with_unit_types(config, network)
    method = compose(config)
    if network is not None:
        validate_unit_types(method, network)
    return config, method


def check_network(
    config: Config, method: Method, network: Network, installation: Installation | None = None
) -> Design:
    """The design of a well-formed network, with every constraint that it breaks."""
    design = specify(config, method, network, checking_simulator(), installation)
    design = check(design, attrs.evolve(basis_of(method), installation=installation))
    units = map(Equipment.built, design.equipment, network.units)
    return attrs.evolve(design, network=Network(units, network.paths), drawn_by=notebook_picture)


def basis_of(method: Method) -> Basis:
    """What the check may know of a method: names and options, and no code."""
    parts: list[tuple[str, Component]] = [
        *(
            (each.kind, each)
            for each in (method.correction, method.cost, method.objective, *method.constraints)
        ),
        *(("fittings", each) for each in method.units if each.role == FITTING),
    ]
    return Basis(
        correction=Choice(method.correction.name, options_of(method.correction)),
        cost=Choice(method.cost.name, options_of(method.cost)),
        outsiders=tuple(
            (kind, getattr(each, "name", ""))
            for kind, each in parts
            if type(each) not in method.built_in
        ),
        caps=tuple(
            (each.name.removeprefix("max-"), options_of(each)["most"])
            for each in method.constraints
            if each.name in ("max-emissions", "max-investment") and type(each) in method.built_in
        ),
    )


@functools.cache
def checking_simulator() -> Simulator:
    """The simulator of every finished design, whichever one the search used."""
    try:
        return cast("Simulator", Registry(()).find("simulator", "nodal")())
    except LookupError as error:
        raise InputError(f"No design can be checked: {error.args[0]}") from None
