"""The answers that a reviewer wants first, in words that the page and the workbook share."""

from __future__ import annotations

import math
from collections import Counter

from henforge import Column, Design, Splitter, Table
from henforge.plugin import walk
from henforge.plugin.documents import why_unrepeatable
from henforge_plugins.reports import text
from henforge_plugins.reports.review import Review

BASIS = (
    "The saving is against the plant with no heat recovery, in which each stream is heated or "
    "cooled by the cheapest utilities that can reach it, one after the other."
)
PAYBACK_BASIS = (
    " The payback is the investment beyond that plant's, over the saving in running costs, with no "
    "interest."
)
NO_BASIS = (
    "There is no saving to give, for want of a plant with no heat recovery to compare with. That "
    "needs a utility for each stream that can do its whole duty, and the design's cost models."
)


def what_to_build(review: Review) -> str:
    """The units by type, their area, and the piping that goes with them."""
    design, measures = review.design, review.measures
    if not (units := design.equipment):
        return "Nothing: the network has no units."
    kinds = Counter(unit.type for unit in sorted(units, key=lambda unit: unit.is_custom))
    words = text.listing([text.counted(count, kind) for kind, count in kinds.items()])
    sized = [unit for unit in units if math.isfinite(unit.area)]
    if sized:
        words += f", with {measures.show(sum(unit.area for unit in sized), 'm²', 0)}"
    if any(unit.shells > 1 for unit in sized):
        words += f" in {sum(unit.shells for unit in sized)} shells"
    if len(sized) < len(units):
        crossed = text.counted(len(units) - len(sized), "unit")
        words += f", not counting {crossed} that no area would serve"
    steps = (step for path in design.network.paths.values() for step in walk(path))
    splitters = sum(isinstance(step, Splitter) for step in steps)
    bypasses = sum(unit.bypass is not None for unit in units)
    words += f". It has {text.counted(splitters, 'stream split')}"
    words += f" and {text.counted(bypasses, 'bypass', 'bypasses')}."
    if len(sized) > 1:
        largest = max(sized, key=lambda unit: unit.area)
        words += f" The largest unit is {largest.name}, {largest.hot} to {largest.cold},"
        words += f" at {measures.show(largest.area, 'm²', 0)}."
    return words


def has_payback(design: Design) -> bool:
    """What is installed has no price, so a payback against a new plant would flatter it."""
    return not any(unit.installed for unit in design.equipment)


def basis(review: Review) -> str:
    """What the saving and the payback are measured against."""
    if not review.saving:
        return NO_BASIS
    return BASIS + PAYBACK_BASIS * has_payback(review.design)


def has_emissions(design: Design) -> bool:
    """Without emission factors, emissions are unknown and not zero."""
    return any(utility.emission_factor is not None for utility in design.case.utilities)


def fewer_units(design: Design) -> Table:
    """This design, and the best that its search met with fewer units."""
    yearly = text.yearly(design.case)
    columns = (
        Column("units", "Units", "", 0),
        Column("tac", "Total annual cost", yearly, 0),
        Column("rise", "Above this design", "%", 2),
        Column("investment", "Investment", design.case.currency, 0),
        Column("emissions", "Emissions", "t CO₂/year", 0),
        Column("file", "File"),
    )
    rows = tuple(
        (
            *(len(each.equipment), each.tac),
            100 * (each.tac / design.tac - 1) if design.tac > 0 else None,
            *(each.investment, each.emissions if has_emissions(design) else None),
            "design.json" if each is design else f"fewer-units/{len(each.equipment)}-units.json",
        )
        for each in (design, *design.fewer_units)
    )
    return Table("Fewer units", columns, rows if design.fewer_units else ())


def to_repeat(design: Design, command: str | None) -> str:
    """What a command does and does not repeat, in words that lead up to it."""
    reason = why_unrepeatable(design.run) if design.run else None
    opening = f"{reason} " if reason else ""
    if command is None:
        return (
            f"{opening}henforge.evaluate gives this design again from design.json and its config."
        )
    if command.startswith("henforge evaluate "):
        return f"{opening}This command sizes, costs and checks this very design again:"
    if reason:
        return f"{opening}This command made it, but may end on another design:"
    return "With the same files and versions, this command gives the same design:"
