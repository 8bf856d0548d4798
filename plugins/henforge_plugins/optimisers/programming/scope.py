"""What the deterministic models can describe."""

from __future__ import annotations

from collections.abc import Iterator

from henforge.plugin import Method

MODELLED = {
    "representation": ("nodes", "stagewise"),
    "cost": ("power-law", "mean-area"),
    "correction": ("counter-current",),
    "objective": ("cost",),
    "constraint": ("forbidden", "max-units", "max-area", "splits", "utility-limits"),
    "unit type": ("exchanger", "heater", "cooler", "splitter", "bypass"),
}
LARGEST_SIZE = 10_000
"""The most hot streams × cold streams × periods. Beyond it the models outgrow a computer."""


def beyond_the_model(optimiser: str, method: Method) -> Iterator[str]:
    """Each component and stream that the equations of an optimiser leave out, by name."""
    chosen = [
        ("representation", method.representation.name),
        ("cost", method.cost.name),
        ("correction", method.correction.name),
        ("objective", method.objective.name),
        *(("constraint", constraint.name) for constraint in method.constraints),
        *(("unit type", unit.name) for unit in method.units),
    ]
    for kind, name in chosen:
        if name not in MODELLED[kind]:
            yield (
                f"optimiser {optimiser} cannot model {kind} {name}, only "
                f"{', '.join(MODELLED[kind])}. Leave it out, or use optimiser annealing."
            )
    case = method.case
    if any(unit.name == "bypass" and unit.matters(case) for unit in method.units):
        yield (
            f"optimiser {optimiser} cannot model unit type bypass where it is charged for or held "
            "to a limit. Leave that out, or use optimiser annealing."
        )
    for stream in case.streams:
        if case.limits.splits and not stream.splits:
            yield (
                f"optimiser {optimiser} cannot model splits = false on stream {stream.name} alone. "
                "Set limits.splits = false, or use optimiser annealing."
            )
        if len(stream.segments) > 1:
            yield (
                f"optimiser {optimiser} cannot model stream {stream.name}, which has segments. "
                "Give it one CP, or use optimiser annealing."
            )
    hot = sum(stream.is_hot for stream in case.streams)
    size = hot * (len(case.streams) - hot) * len(case.periods)
    if size > LARGEST_SIZE:
        yield (
            f"optimiser {optimiser} takes at most {LARGEST_SIZE:,} hot streams × cold streams × "
            f"periods, and this case has {size:,}. Use optimiser annealing."
        )
