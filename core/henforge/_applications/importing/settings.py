"""Single values beside their labels, such as "ΔTmin | 10 | K" above a table."""

from __future__ import annotations

import re
from collections.abc import Iterator

import attrs

from henforge._applications.importing import units
from henforge._applications.importing.cells import Cell, Grid, Row
from henforge._applications.importing.columns import Column, Title, split_title
from henforge._applications.importing.numbers import is_number, unit_with
from henforge._applications.importing.vocabulary import setting_of

_COUNTED: dict[str | None, list[object]] = {
    "days": [(("day", 1),)],
    "hours_a_day": [(("hour", 1),), (("hour", 1), ("day", -1))],
}


@attrs.frozen
class Setting:
    """`label` stands in for a column: it has the title and the unit."""

    key: str
    label: Column
    value: Cell


def take_settings(grid: Grid) -> list[Setting]:
    """The grid's settings. Their cells are taken out of it, so that none is read as a stream."""
    settings = []
    for row in grid.rows:
        for setting, span in list(_settings_in(row)):
            settings.append(setting)
            for index in span:
                row.pop(index, None)
    return settings


def _settings_in(row: Row) -> Iterator[tuple[Setting, range]]:
    for index, cell in row.items():
        # Inside a table a label has neighbours on its left, or more numbers on its right.
        if not isinstance(cell.value, str) or index - 1 in row or is_number(cell):
            continue
        label, _, typed = (part.strip() for part in re.sub(":", "=", cell.value).partition("="))
        # The "day" of "Hours per day" is no unit.
        title = Title(label) if setting_of(label) in _COUNTED else split_title(label)
        key = setting_of(title.words)
        if key is None:
            continue
        rest = [attrs.evolve(cell, value=typed)] if typed else []
        end = index + 1
        while end in row:
            rest.append(row[end])
            end += 1
        numbers = [other for other in rest if is_number(other)]
        if len(numbers) == 1 and numbers[0] in rest[:2]:
            beside = [other.text for other in rest[:2] if other is not numbers[0]]
            unit = title.unit or next(filter(None, map(units.parse, beside)), None)
            if unit and unit.powers in _COUNTED.get(key, ()):
                unit = None  # the label has said it
            column = Column(index, cell, label, unit=unit, cell_unit=unit_with(numbers[0]))
            if unit is None:
                column.strange_unit = title.remark or next((t for t in beside if "/" in t), "")
            yield Setting(key, column, numbers[0]), range(index, end)
