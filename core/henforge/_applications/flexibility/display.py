"""An analysis in sentences and tables, for the terminal and the page alike."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from henforge._api import Column, Table
from henforge._applications.flexibility.result import Blends, Chance, Flexibility, Gap
from henforge.plugin.faults import counted
from henforge.plugin.flexibility import limits_in_words


def sentences(result: Flexibility) -> Iterator[str]:
    """The findings, the index first."""
    if result.index is not None:
        yield f"The flexibility index is {result.index:.3f}. {_proof(result)}".rstrip()
    yield result.cause
    if result.chance:
        yield _chance(result.chance)
    if result.blends:
        yield _blends(result.blends)
        yield from map(_gap, result.blends.gaps)


def _proof(result: Flexibility) -> str:
    if not result.operable:
        return ""
    if result.proved:
        return "That is proved."
    bound = f", but an index of at least {result.at_least:.3f} is" if result.at_least else ""
    return f"That was searched for. It is not proved{bound}."


def _chance(chance: Chance) -> str:
    return (
        f"With each value at random within its range, every target is met {chance.estimate:.1%} "
        f"of the time ({chance.low:.1%} to {chance.high:.1%} at 95% confidence, from "
        f"{counted(chance.samples, 'sample')})."
    ).replace("%", " %")


def _blends(blends: Blends) -> str:
    if not blends.operable:
        if blends.proved:
            return "Not every blend of the periods can be operated. That is proved."
        return "For some blends of the periods, the search found no setting."
    if blends.proved:
        return "Every blend of the periods can be operated. That is proved."
    return (
        f"Each of {blends.tried:,} blends of the periods can be operated. That every blend can is "
        "not proved."
    )


def _gap(gap: Gap) -> str:
    def blend(shares: Mapping[str, float]) -> str:
        return " + ".join(f"{100 * share:.1f} % {name}" for name, share in shares.items())

    span = f"from {blend(gap.start)} to" if gap.start != gap.end else "at"
    return f"It fails {span} {blend(gap.end)}. What limits it: {limits_in_words(gap.limits)}."


def range_table(result: Flexibility) -> Table:
    """The values, those that matter most first."""
    columns = (
        Column("name", "Value"),
        Column("unit", "In"),
        Column("down", "Range down", decimals=3),
        Column("up", "Range up", decimals=3),
        Column("critical", "At the critical point", decimals=3),
        Column("most_down", "Alone, down", decimals=3),
        Column("most_up", "Alone, up", decimals=3),
        Column("index", "Index alone", decimals=3),
    )
    ranges = sorted(result.ranges, key=lambda each: each.index)
    rows = (tuple(getattr(each, column.key) for column in columns) for each in ranges)
    return Table("Uncertain values", columns, tuple(rows))


def enlargement_table(result: Flexibility) -> Table:
    """The units whose area binds, the best to enlarge first."""
    columns = (
        Column("unit", "Enlarge"),
        Column("area", "Area", "m²", decimals=1),
        Column("added", "Added", "m²", decimals=1),
        Column("reach", "Reach towards the critical point", decimals=3),
    )
    rows = (tuple(getattr(each, column.key) for column in columns) for each in result.enlargements)
    return Table("What to enlarge", columns, tuple(rows))
