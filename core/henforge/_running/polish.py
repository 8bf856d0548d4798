"""Tunes the duties and fractions of a fixed structure, one independent block at a time."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, cast

import numpy as np

from henforge._compiler.records import Floats, grid, record, table
from henforge._engine import probing
from henforge._engine.draft import Draft
from henforge._engine.plant import NOWHERE, SPLITTER
from henforge._engine.probing import Knob, Probe, Reading
from henforge._running.tuning import Driver, OutOfBudgetError, Tuning, streams_of

MOST_KNOBS = 160
"""SLSQP's work grows with the cube of this, so larger networks are tuned a block at a time."""

_MENDABLE = 0.02
"""About 2 K of missing approach. Like a utility over its limit, that is a smooth fault."""

_MOST_READINGS = 200_000


class Polisher:
    """One worker's polish, with the working memory that it keeps between calls."""

    def __init__(self, worker: Driver, free_splits: bool, note: Callable[[str], None]) -> None:
        self._worker, self._free_splits, self._note = worker, free_splits, note
        self._probe, self._original = _new_probe(worker.chain.net), worker.store()

    def polish(self) -> None:
        """Improve the current network, if its units are nearly feasible and the budget allows."""
        net = self._worker.chain.net
        self._worker.undo()
        if net.totals.broken and net.totals.violation > _MENDABLE:
            return
        for block in list(_blocks(net)):
            while self._tune(block):
                pass  # a unit has gone, and the rest may now go further
            for index in _on_streams(net, block) if net.plant.sparing_bypasses else ():
                if net.units[index].active and net.units[index].bypassed:
                    self._tune(block, unbypassed=index)

    def _tune(self, block: list[int], unbypassed: int = NOWHERE) -> bool:
        """Tune one block. True if that removed a unit."""
        worker, probe, net = self._worker, self._probe, self._worker.chain.net
        block = [index for index in block if net.units[index].active]
        if worker.stopped or not block:
            return False
        units = int(net.totals.units)
        worker.store(self._original)
        points: list[Floats] = []
        try:
            affected = _on_streams(net, block)
            tuning = Tuning(worker, probe, block, affected, self._free_splits, unbypassed)
            points = tuning.promising
            tuning.solve()
        except OutOfBudgetError:
            pass
        except Exception as error:  # the network as it was is worth more than the polish
            self._note(polish_failure(error))
        finally:
            worker.restore(self._original)
        for point in reversed(points):
            cast("Any", probe.knobs)["value"][: len(point)] = point
            if worker.call(probing.keep_if_better, probe):
                break
        return net.totals.units < units


def polish_failure(error: Exception) -> str:
    """The note on a polish that raised."""
    return f"A polish failed, and was left out: {type(error).__name__}: {error}"


def _new_probe(net: Draft) -> Probe:
    slots, periods = len(net.units), net.plant.period_count
    return Probe(
        extent=record(probing.Extent),
        knobs=table(Knob, 4 * MOST_KNOBS),
        units=np.zeros(slots, np.int64),
        row_of=np.zeros(slots, np.int64),
        installed=np.zeros(slots),
        readings=grid(Reading, _MOST_READINGS // periods, periods),
        wholes=grid(probing.Figure, 4 * MOST_KNOBS + 1, 1 + len(net.network_rules)),
    )


def _on_path(net: Draft, stream: int) -> list[int]:
    steps = cast("Any", net.steps[stream])["unit"][: net.paths[stream].length]
    return list(dict.fromkeys(steps.tolist()))


def _on_streams(net: Draft, units: list[int]) -> list[int]:
    """Every unit but the splitters on the streams of these units, idle closers included."""
    streams = dict.fromkeys(s for index in units for s in streams_of(net, index))
    found = dict.fromkeys(index for stream in streams for index in _on_path(net, stream))
    return [index for index in found if net.units[index].role != SPLITTER]


def _blocks(net: Draft) -> Iterator[list[int]]:
    """The units to tune together: each independent sub-network, in pieces if it is large."""
    size = max(1, MOST_KNOBS // (net.plant.period_count + 2 * (net.plant.period_count > 1)))
    seen: set[int] = set()
    for seed in net.focus.members[: net.focus.count.size].tolist():
        streams, units = [] if seed in seen else [seed], {}
        seen.add(seed)
        for stream in streams:
            for index in _on_path(net, stream):
                if index >= net.plant.stream_count:
                    units[index] = True
                    streams += [s for s in streams_of(net, index) if s not in seen]
                    seen.update(streams)
        ordered = list(units)
        yield from (ordered[first : first + size] for first in range(0, len(ordered), size))
