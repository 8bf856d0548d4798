"""How long each period lasts."""

from __future__ import annotations

import contextlib
from typing import Any

from henforge._applications.importing.account import Account
from henforge._applications.importing.cells import Cell
from henforge._applications.importing.columns import Column
from henforge._applications.importing.hints import HOURS_IN_A_LEAP_YEAR
from henforge._applications.importing.seasons import REST, bare, is_every
from henforge._applications.importing.tables import Table, cells_under
from henforge._applications.importing.units import Quantity
from henforge._applications.importing.values import UnreadableError, Values
from henforge._applications.importing.vocabulary import squash

_DAY = 24.0


def read_durations(tables: list[Table], values: Values) -> dict[str, tuple[float, Cell]]:
    """Each period's duration by its squashed name, from a table of periods or the streams' rows."""
    durations: dict[str, tuple[float, Cell]] = {}
    for table in tables:
        view = next(iter(table.views.values()))
        if "duration" not in view:
            continue
        if "period" not in view:
            _question_lone_durations(table, view["duration"], values.account)
            continue
        for line in table.lines:
            name, cell = (line.cells.get(view[key].index) for key in ("period", "duration"))
            if name is None or cell is None:
                continue
            with contextlib.suppress(UnreadableError):
                duration = values.read(cell, view["duration"], Quantity.TIME) or 0.0
                earlier, _ = durations.setdefault(squash(bare(name.text)), (duration, name))
                if earlier != duration:
                    raise values.refuse(
                        f"{cell.place}: period {name.text} already lasts {earlier:g}. "
                        "Give each period one duration."
                    )
    return durations


def _question_lone_durations(table: Table, column: Column, account: Account) -> None:
    if len({cell.text for cell in cells_under(column, table.lines)}) > 1:
        account.fault(
            f"{column.cell.place}: the streams differ in “{column.title}”, but no column says "
            "which run together. List them by period, in a Period column. To have them all run "
            f"all year, use --set table.columns.{column.key}=ignore."
        )
    account.note(f"{column.cell.place}: durations are left out: no column names periods.")


def operating_hours(tables: list[Table], durations: dict[str, tuple[float, Cell]]) -> float | None:
    """The sum of the durations, if they are stated as hours a year."""
    columns = [view["duration"] for t in tables for view in t.views.values() if "duration" in view]
    yearly = all(c.unit and c.unit.per_year and c.unit.powers == (("hour", 1),) for c in columns)
    total = _whole_year(durations) or sum(duration for duration, _ in durations.values())
    return total if yearly and 0 < total <= HOURS_IN_A_LEAP_YEAR else None


def labelled_hours(single: dict[str, float], origin: str, account: Account) -> float | None:
    """The hours of a year from labelled values: hours, or days of some hours each."""
    hours, days = single.get("hours"), single.get("days")
    if days is None or (hours and hours > _DAY):
        return hours
    daily = single.get("hours_a_day") or hours or _DAY
    if not (0 < daily <= _DAY and 0 < days * _DAY <= HOURS_IN_A_LEAP_YEAR):
        account.fault(f"{origin}: no year has {days:g} days of {daily:g} hours. Correct them.")
        return None
    account.note(
        f"{days:g} operating days of {daily:g} h make {days * daily:g} h a year. If the plant "
        "runs other hours, set table.hours."
    )
    return days * daily


def _whole_year(durations: dict[str, tuple[float, Cell]]) -> float:
    """The duration beside "all year"; 0 if there is none."""
    return next((duration for name, (duration, _) in durations.items() if is_every(name)), 0.0)


def weighted(
    periods: list[str], durations: dict[str, tuple[float, Cell]], account: Account
) -> list[dict[str, Any]]:
    year = _whole_year(durations)
    durations = {name: given for name, given in durations.items() if not is_every(name)}
    rest = year - sum(duration for duration, _ in durations.values())
    if REST in periods and durations and rest > 0:
        durations.setdefault(squash(REST), (rest, next(iter(durations.values()))[1]))
    if not durations or not periods:
        if len(periods) > 1:
            account.note(
                "The periods have no durations, and count equally. "
                "Weight them with --set periods.NAME.duration=HOURS."
            )
        return [{"name": name} for name in periods]
    if durations.keys() != set(map(squash, periods)):
        names = list(dict.fromkeys(cell for _, cell in durations.values()))
        account.fault(
            f"{names[0].place}: the durations are for {', '.join(cell.text for cell in names)}, "
            f"but the streams are for {', '.join(periods)}. Use the same names in both."
        )
        return []
    return [{"name": name, "duration": durations[squash(name)][0]} for name in periods]
