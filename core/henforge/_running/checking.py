"""Hands a network to the check, with the components that it needs."""

from __future__ import annotations

import functools
from typing import cast

import attrs

from henforge._composition.building import notebook_picture
from henforge._composition.registry import Registry
from henforge._engine.components.method import Method
from henforge._engine.components.networks import Simulator
from henforge._model.config import Config
from henforge._model.design import Design
from henforge._model.errors import InputError
from henforge._model.network import Network
from henforge._verification import check


def check_network(config: Config, method: Method, network: Network) -> Design:
    """The design of a well-formed network, with every constraint that it breaks."""
    design = check.check_network(config, method, network, _checking_simulator())
    return attrs.evolve(design, drawn_by=notebook_picture)


@functools.cache
def _checking_simulator() -> Simulator:
    try:
        return cast("Simulator", Registry(()).find("simulator", "nodal")())
    except LookupError as error:
        raise InputError(f"No design can be checked: {error.args[0]}") from None
