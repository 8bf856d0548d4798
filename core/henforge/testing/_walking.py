"""A random walk through the engine, held at every step against a full, independent evaluation."""

from __future__ import annotations

import collections
import math
from collections.abc import Callable
from typing import Any, cast

import attrs
import numpy as np
from hypothesis import strategies as st

from henforge._engine.components.method import Method
from henforge._engine.draft import Draft
from henforge._engine.layout import BRANCH, MIX, PASS, SPLIT, Layout, is_feasible, port_on
from henforge._engine.plant import FITTING, OPEN_END, SPLITTER
from henforge._model.case import Case
from henforge._model.config import Config, Search
from henforge._model.design import Design
from henforge._model.errors import InputError
from henforge._model.network import Network, walk
from henforge._model.validation import validate_network
from henforge._running.checking import check_network
from henforge._running.ledger import Ledger
from henforge._running.starting import hire_workers
from henforge._running.worker import Worker
from henforge.testing._balance import check_energy_balance
from henforge.testing._cases import cases as any_cases
from henforge.testing._networks import networks
from henforge.testing._samples import PLAIN, RICH
from henforge.testing._trial import Cases, Trial, for_all, refuse_plain_python, require

_STEPS = 60
_KEPT = 0.7
_CHECKED_EVERY = 10  # accepted moves; a wrong figure stays wrong until its unit is touched again
_CLEARLY_INFEASIBLE = 1e-4  # beyond the gap between the search's tolerances and the check's


@attrs.define
class Tally:
    """What the walks met, so that a contract cannot pass by never reaching its component."""

    walks: int = 0
    objections: list[str] = attrs.Factory(list)
    moves: collections.Counter[str] = attrs.Factory(collections.Counter)
    unit_types: collections.Counter[str] = attrs.Factory(collections.Counter)


def take_walks(
    trials: list[Trial],
    cases: Cases,
    examples: int,
    inspect: Callable[[Design], None] = lambda _: None,
    samples: tuple[Case, ...] = (PLAIN, RICH),
) -> Tally:
    """Walk on the sample cases and on generated ones, from utilities alone and from any network."""
    tally = Tally()

    def walk_each(case: Case, data: st.DataObject | None, seed: int, steps: int) -> None:
        for trial in trials:
            try:
                config, method = trial.composed(case, Search(seed=seed, workers=1))
            except InputError as error:
                tally.objections.append(str(error))
                continue
            custom = method.units[FITTING + 1 :]
            start = data.draw(st.none() | networks(case, custom)) if data else None
            Walk(config, method, hire(config, method, start), tally, inspect).take(steps)

    for sample in samples if cases is None else ():
        walk_each(sample, None, 1, 2 * _STEPS)
    drawn = st.tuples(any_cases() if cases is None else cases, st.data(), st.integers(0, 2**32))
    for_all(drawn, lambda values: walk_each(*values, _STEPS), examples)
    require(tally.walks, " ".join(["No case could be tried.", *tally.objections[:1]]))
    return tally


def hire(config: Config, method: Method, start: Network | None) -> Worker:
    """A worker with no limit on its budget, at the start if the representation takes it."""
    ledger = Ledger(config, method)
    try:
        hire_workers(ledger, start, lambda _: None, refuse_plain_python)
    except InputError:
        if start is None:
            raise
        return hire(config, method, None)
    return ledger.workers[0]


@attrs.frozen
class Walk:
    """Proposes, and accepts or undoes by lot, whatever the cost."""

    config: Config
    method: Method
    worker: Worker
    tally: Tally
    inspect: Callable[[Design], None]

    def take(self, steps: int) -> None:
        worker, net = self.worker, self.worker.chain.net
        moves = [cast("Any", kernel).__self__.name for kernel in worker.chain.moves]
        self.tally.walks += 1
        self.compare_with_check()
        for _ in range(steps):
            before = snapshot(net.live)
            if not worker.propose():
                require(snapshot(net.live) == before, "a move that failed left a trace.")
                break
            move = moves[worker.chain.status.move]
            self.tally.moves[move] += 1
            require_well_formed(net, f"after {move}")
            types = cast("Any", net.units)["type"][cast("Any", net.units)["active"]]
            self.tally.unit_types.update(self.method.units[index].name for index in set(types))
            if worker.evaluate() < math.inf and worker.random.random() < _KEPT:
                worker.accept()
                require_well_formed(net, f"after {move} was accepted")
                require(
                    snapshot(net.live) == snapshot(net.saved),
                    f"after {move}, a unit or a stream had changed without being touched.",
                )
                if worker.chain.status.accepted % _CHECKED_EVERY == 0:
                    self.compare_with_check()
            else:
                worker.undo()
                require(
                    snapshot(net.live) == before,
                    f"a rejected {move} left a trace: what changes must be touched.",
                )
        self.compare_with_check()

    def compare_with_check(self) -> None:
        net, network = self.worker.chain.net, self.worker.network()
        validate_network(self.method.case, network, "the search's network")
        design = check_network(self.config, self.method, network)
        check_energy_balance(design)
        self.inspect(design)
        _require_same_temperatures(net, design)
        if is_feasible(net.totals):
            faults = " ".join(violation.message for violation in design.violations)
            require(design.feasible, f"the search calls a network feasible, but: {faults}")
            turnover = sum(abs(unit.capital) + abs(unit.operating) for unit in design.equipment)
            require(
                abs(net.totals.cost - design.tac) <= 1e-6 * turnover + 1e-6,
                f"the search costs a network at {net.totals.cost}, the check at {design.tac}.",
            )
            objective = net.totals.objective - net.weighing.cost * net.totals.cost
            require(
                math.isclose(
                    objective, design.objective or 0, abs_tol=1e-6 * self.worker.scale, rel_tol=1e-6
                ),
                f"the search has an objective of {objective}, the check {design.objective}.",
            )
        elif net.totals.violation + net.totals.excess > _CLEARLY_INFEASIBLE:
            require(not design.feasible, "the search refuses a network that passes the check.")


def snapshot(layout: Layout) -> list[bytes]:
    """All that a layout means, to the bit. Free slots and steps past a path mean nothing."""
    rows = cast("Any", layout)
    used = rows.units["active"] | (np.arange(len(rows.units)) < len(rows.paths))
    on_path = np.arange(rows.steps.shape[1]) < rows.paths["length"][:, None]
    parts = [rows.states[used], rows.steps[on_path], rows.paths, rows.uses]
    # Slots are read field by field, since the padding between their fields may hold anything.
    parts += [rows.units[name][used] for name in rows.units.dtype.names]
    return [used.tobytes(), rows.totals.tobytes(), *(part.tobytes() for part in parts)]


def require_well_formed(net: Draft, when: str) -> None:
    """Each unit lies once on each of its streams and nowhere else, and splitters nest."""
    rows, streams = cast("Any", net), net.plant.stream_count
    expected: list[list[tuple[int, int]]] = [[(stream, PASS)] for stream in range(streams)]
    for index in (streams + np.flatnonzero(rows.units["active"][streams:])).tolist():
        unit = net.units[index]
        if unit.role == SPLITTER:
            expected[unit.hot] += [(index, mark) for mark in (SPLIT, BRANCH, MIX)]
            continue
        hot, cold = net.plant.sides[unit.hot], net.plant.sides[unit.cold]
        require(hot.is_hot and not cold.is_hot, f"{when}, a unit does not join hot to cold.")
        require((rows.states[index]["duty"] >= 0).all(), f"{when}, a duty is negative or NaN.")
        for side in (unit.hot, unit.cold):
            if side < streams:
                expected[side].append((index, PASS))
    for stream in range(streams):
        steps = rows.steps[stream, : net.paths[stream].length].tolist()
        require(
            sorted(steps) == sorted(expected[stream]),
            f"{when}, a stream's path does not hold each of its units exactly once.",
        )
        awaited: list[tuple[int, int]] = []
        for index, mark in steps:
            if mark == SPLIT:
                awaited += [(index, MIX), (index, BRANCH)]
            elif mark != PASS:
                require(awaited and awaited.pop() == (index, mark), f"{when}, splitters overlap.")
        splitters = sum(mark == SPLIT for _, mark in steps)
        require(net.paths[stream].splitters == splitters, f"{when}, splitters are miscounted.")


def _require_same_temperatures(net: Draft, design: Design) -> None:
    case, units = design.case, {unit.name: unit for unit in design.equipment}
    for index, stream in enumerate(case.streams):
        steps = [net.steps[index, position] for position in range(net.paths[index].length)]
        slots = [step.unit for step in steps if step.mark == PASS and net.units[step.unit].active]
        slots = [slot for slot in slots if net.units[slot].role != OPEN_END]
        names = [step for step in walk(design.network.paths[stream.name]) if isinstance(step, str)]
        for slot, name in zip(slots, names, strict=True):
            unit = units[name]
            ends = (unit.hot_in, unit.hot_out) if stream.is_hot else (unit.cold_in, unit.cold_out)
            for period, checked in enumerate(zip(*ends, strict=True)):
                port = port_on(net.units[slot], net.states[slot, period], index)
                found = [case.from_kelvin(float(end)) for end in (port.inlet, port.outlet)]
                require(
                    all(
                        math.isclose(first, second, rel_tol=1e-8, abs_tol=1e-6)
                        for first, second in zip(found, checked, strict=True)
                    ),
                    f"the search has {stream.name} pass {name} from {found[0]} to {found[1]}, "
                    f"and the node equations from {checked[0]} to {checked[1]}.",
                )
