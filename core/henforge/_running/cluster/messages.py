"""What passes between the client and an island."""

from __future__ import annotations

import enum
import io
import pickle
from collections.abc import Mapping, Sequence
from typing import Any

import attrs

from henforge._composition.building import compose
from henforge._composition.registry import local_module
from henforge._engine.components.base import Component
from henforge._engine.components.method import Method
from henforge._model.config import Config
from henforge._model.errors import HenforgeError
from henforge._model.network import Network
from henforge._model.standing import Standing
from henforge._running.cluster.plugin_code import PluginCode
from henforge._running.cluster.shipping import received
from henforge._running.ledger import Find, Place

GONE = "was lost"
"""The usual cause of a lost island."""
BROKE_OFF = "broke off its search"
"""The cause if its worker is sound, as after the client was suspended. It gets another island."""

Arrivals = Mapping[int, tuple[float, Network]]
"""Networks with the figures by which the search ranks them, by the island that found each."""


@attrs.frozen(kw_only=True)
class Job:
    """All that an island needs. `modules` are the client's names for its local plugins."""

    config: Config
    start: Network | None
    standing: tuple[Standing, ...]
    sources: tuple[bytes, ...]
    modules: tuple[str, ...]
    digests: Mapping[str, str]
    components: bytes
    """Pickled apart, since their classes may be in local plugins that have yet to be loaded."""

    @classmethod
    def of(
        cls, config: Config, method: Method, components: Sequence[Component], start: Network | None
    ) -> Job:
        import cloudpickle  # it comes with Dask, and carries the classes of a script or a notebook

        return cls(
            config=config,
            start=start,
            standing=method.standing,
            sources=tuple(path.read_bytes() for path in config.plugins),
            modules=tuple(local_module(path).__name__ for path in config.plugins),
            digests=PluginCode().of(config),
            components=cloudpickle.dumps(tuple(components)),
        )

    def unpacked(self, code: PluginCode) -> tuple[Config, Method]:
        """The config and its components, on this machine."""
        config = received(self.config, self.sources, self.digests, code, "the search")
        here = (local_module(path).__name__ for path in config.plugins)
        names = dict(zip(self.modules, here, strict=True))

        class Renaming(pickle.Unpickler):
            def find_class(self, module: str, name: str) -> Any:
                return super().find_class(names.get(module, module), name)

        method = compose(config, components=Renaming(io.BytesIO(self.components)).load())
        return config, attrs.evolve(method, standing=self.standing)


@attrs.frozen
class Orders:
    """Whether to begin the search, whether to end it, and what the others have found."""

    go: bool = False
    stop: bool = False
    arrivals: Arrivals = attrs.field(factory=dict)


class Stage(enum.Enum):
    """Where an island stands. The first is the client's word for one that has not begun."""

    QUEUED = enum.auto()
    PREPARING = enum.auto()
    READY = enum.auto()
    SEARCHING = enum.auto()
    DONE = enum.auto()
    LOST = enum.auto()


@attrs.frozen(kw_only=True)
class Report:
    """An island's state. Its `finds` are the new ones, and in the last report all.

    So Ctrl-C loses none if it strikes while the client reads a report.
    One that is `LOST` has a `cause`. A `failure` would have ended a search without a cluster too.
    `nearest` is the network that came closest to feasible, with how far it is.
    """

    stage: Stage
    seconds: float = 0.0
    evaluations: int = 0
    finds: Mapping[Place, Find] = attrs.field(factory=dict)
    cost_weight: float = 0.0
    notes: tuple[str, ...] = ()
    notices: tuple[str, ...] = ()
    nearest: tuple[float, Network] | None = None
    failure: HenforgeError | None = None
    cause: str = ""
