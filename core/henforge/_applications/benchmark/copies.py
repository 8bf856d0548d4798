"""A plant of any size whose good network is known: scaled copies of a small one."""

from __future__ import annotations

import attrs
import numpy as np

from henforge._api import Case, Network, Splitter, Stream, evaluate, load_network
from henforge._applications.benchmark.cases import shipped
from henforge.plugin import in_period
from henforge.plugin.files import example_file

_FLOW_RANGE = (0.6, 1.6)

Path = tuple[str | Splitter, ...]


def copied(name: str, count: int, seed: int = 0) -> tuple[Case, float]:
    """Copies of a shipped case in one plant, and the cost of the copies of its record network.

    Each copy's flows have a random factor, and the streams are shuffled. A copy of a network keeps
    its temperatures, since its duties have the same factor.
    """
    small = shipped(name)
    record = load_network(example_file(f"cases/{name}").parents[1] / "records" / f"{name}.json")
    random = np.random.default_rng(seed)
    factors = random.uniform(*_FLOW_RANGE, count).tolist()
    streams = [
        _scaled_stream(stream, f"/{copy}", factor, len(small.periods))
        for copy, factor in enumerate(factors)
        for stream in small.streams
    ]
    shuffled = [streams[index] for index in random.permutation(len(streams))]
    case = attrs.evolve(small, name=f"{count} copies of {name}", streams=shuffled)
    parts = [_scaled_network(record, f"/{copy}", factor) for copy, factor in enumerate(factors)]
    known = Network(
        [unit for part in parts for unit in part.units],
        {stream: path for part in parts for stream, path in part.paths.items()},
    )
    return case, evaluate(case, known).tac


def _scaled_stream(stream: Stream, suffix: str, factor: float, periods: int) -> Stream:
    flows = [factor * in_period(stream.cp, period) for period in range(periods)]
    return attrs.evolve(stream, name=stream.name + suffix, cp=flows)


def _scaled_network(network: Network, suffix: str, factor: float) -> Network:
    def side(name: str) -> str:
        return name + suffix if name in network.paths else name

    def renamed(path: Path) -> Path:
        return tuple(
            step + suffix
            if isinstance(step, str)
            else Splitter(step.split, map(renamed, step.branches))
            for step in path
        )

    units = [
        attrs.evolve(
            unit,
            name=unit.name + suffix,
            hot=side(unit.hot),
            cold=side(unit.cold),
            duty=[factor * duty for duty in unit.duty],
        )
        for unit in network.units
    ]
    return Network(units, {side(name): renamed(path) for name, path in network.paths.items()})
