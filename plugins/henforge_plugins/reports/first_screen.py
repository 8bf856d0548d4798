"""The top of the page: the money, the emissions, what to build and what to watch."""

from __future__ import annotations

import math
from collections.abc import Iterator

from henforge.plugin.pages import Content, alert, bullets, key_figures, note, side_by_side, tag
from henforge_plugins.reports import headline, text
from henforge_plugins.reports.review import Review

MOST_WATCHED = 5


def first_screen(review: Review) -> Iterator[Content]:
    design = review.design
    if design.case.source:
        yield note(design.case.source)
    if not design.feasible:
        yield alert("This design breaks its constraints, and cannot be operated as shown.")
    yield key_figures(*_figures(review))
    yield side_by_side(list(_to_build(review)), list(_to_watch(review)))


def _figures(review: Review) -> Iterator[tuple[str, Content, Content]]:
    design, saving, currency = review.design, review.saving, review.design.case.currency
    stand_in = any(math.isinf(unit.area) for unit in design.equipment)
    remark = f"{currency} in all".strip() + ", in part a stand-in" * stand_in
    yield "Investment", text.quantity(design.investment), remark
    if saving:
        running = tag("span", text.quantity(saving.running), id="saving")
        yield "Saving a year", running, f"{currency} against no heat recovery".strip()
    if saving and headline.has_payback(design):
        if saving.payback is None:
            yield "Payback", "Never", "it costs no less to run"
        elif saving.payback == 0:
            yield "Payback", "At once", "it costs no more to build"
        else:
            extra = f"on {text.quantity(saving.investment)} {currency}".strip() + " extra"
            yield "Payback", f"{saving.payback:.{1 if saving.payback >= 1 else 2}f} years", extra
    if headline.has_emissions(design):
        plain = f", from {text.quantity(saving.plain.emissions)}" if saving else ""
        yield "Emissions", text.quantity(design.emissions), f"t CO₂ a year{plain}"
    else:
        yield "Emissions", "–", "no emission factors given"
    yield (
        "Total annual cost",
        tag("span", text.quantity(design.tac), id="tac"),
        text.yearly(design.case),
    )
    count = len(design.warnings if design.feasible else design.violations)
    style = "failed" if not design.feasible else "queried" if count else "passed"
    result = tag("a", "Passed" if design.feasible else "Failed", href="#check", class_=style)
    yield "Check", result, text.counted(count, "warning" if design.feasible else "violation")


def _to_build(review: Review) -> Iterator[Content]:
    design = review.design
    exists = bool(design.equipment) and all(unit.installed for unit in design.equipment)
    yield tag("h3", "What is installed" if exists else "What to build")
    yield tag(
        "p",
        headline.what_to_build(review),
        " ",
        tag("a", "The list", href="#equipment", class_="screen-only"),
    )
    if design.fewer_units and design.tac > 0:
        others = [
            f"{text.counted(len(other.equipment), 'unit')} at {other.tac / design.tac - 1:+.1%}"
            for other in design.fewer_units[:3]
        ]
        yield tag("p", f"The search also met {text.listing(others)} in total annual cost.")
    if design.feasible:
        yield note(headline.basis(review))


def _to_watch(review: Review) -> Iterator[Content]:
    design = review.design
    faults = (*design.violations, *design.warnings)
    yield tag("h3", "What to watch")
    yield tag("p", tag("strong", design.verdict))
    if not faults:
        yield tag(
            "p", "It has no warnings. ", tag("a", "What was and was not checked", href="#check")
        )
        return
    yield bullets(map(review.in_words, faults[:MOST_WATCHED]))
    if (more := len(faults) - MOST_WATCHED) > 0:
        yield tag("p", tag("a", f"{more} more under Check", href="#check"))
