"""Has the components specify a network, and hands the result to the check."""

from __future__ import annotations

import functools
from typing import cast

import attrs

from henforge._composition.building import notebook_picture, options_of
from henforge._composition.registry import Registry
from henforge._engine.components.base import Component
from henforge._engine.components.method import Method
from henforge._engine.components.networks import Simulator
from henforge._engine.plant import FITTING
from henforge._model.config import Choice, Config
from henforge._model.design import Design
from henforge._model.errors import InputError
from henforge._model.network import Network
from henforge._running.specifying import specify
from henforge._verification.check import Basis, check


def check_network(config: Config, method: Method, network: Network) -> Design:
    """The design of a well-formed network, with every constraint that it breaks."""
    design = specify(config, method, network, _checking_simulator())
    return attrs.evolve(check(design, basis_of(method)), drawn_by=notebook_picture)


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
    )


@functools.cache
def _checking_simulator() -> Simulator:
    try:
        return cast("Simulator", Registry(()).find("simulator", "nodal")())
    except LookupError as error:
        raise InputError(f"No design can be checked: {error.args[0]}") from None
