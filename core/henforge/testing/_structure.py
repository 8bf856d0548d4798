"""The contracts of representations, simulators and moves."""

from __future__ import annotations

import attrs

from henforge._engine.components.networks import Move, Representation, Simulator
from henforge.testing._samples import LIMITED, PLAIN, RICH, Booster
from henforge.testing._trial import Cases, Companions, Trial, on_trial, require
from henforge.testing._walking import take_walks

_OFTEN = 15.0  # about half the weight of all the standard moves


def check_representation(
    representation: Representation | type[Representation],
    *,
    cases: Cases = None,
    companions: Companions = (),
    examples: int = 10,
) -> None:
    """Under its default moves, networks stay well formed and balanced, and exchangers are placed.

    `cases` replaces the built-in samples and strategy, and `examples` is how many are drawn.
    `companions` are further components to use, such as moves of its own that are not installed.
    """
    with on_trial(representation, "representation") as subject:
        tally = take_walks([Trial.of(*companions, subject)], cases, examples)
        require(tally.unit_types["exchanger"], "it never placed an exchanger.")


def check_simulator(
    simulator: Simulator | type[Simulator],
    *,
    cases: Cases = None,
    companions: Companions = (),
    examples: int = 10,
) -> None:
    """After any moves, its temperatures obey the first law, and it has touched what changed."""
    with on_trial(simulator, "simulator") as subject:
        take_walks([Trial.of(Booster, *companions, subject)], cases, examples)


def check_move(
    move: Move | type[Move], *, cases: Cases = None, companions: Companions = (), examples: int = 10
) -> None:
    """It leaves a well-formed network, touches all that it changes, and leaves no trace if undone.

    It is tried among the standard moves and with a custom unit, on each representation that it
    supports, and must succeed at least once.
    """
    with on_trial(move, "moves") as subject:
        trial = Trial.of(Booster, *companions, attrs.evolve(subject, weight=_OFTEN))
        # A move that only a limit calls for is tried where that limit is set.
        at_home = any(
            not trial.objection(c) and subject.applies(trial.composed(c)[1]) for c in (PLAIN, RICH)
        )
        samples = (PLAIN, RICH) if at_home else (PLAIN, RICH, LIMITED)
        tally = take_walks(trial.on_each_representation(), cases, examples, samples=samples)
        require(
            tally.moves[subject.name],
            "it never proposed a change. Pass `cases` or `companions` with which it can.",
        )
