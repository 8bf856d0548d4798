"""What an import tells the user: how it read each column, what it decided, what is wrong."""

from __future__ import annotations

import attrs

from henforge._api import InputError

_MAX_FAULTS = 40


@attrs.frozen
class ColumnReading:
    """What one column of a table was read as."""

    table: str
    """The file, and the sheet if it has sheets."""

    cell: str
    """Where the column's title stands, such as "C1"."""

    title: str
    meaning: str | None
    """Such as "supply" or "cp"; None if the column was left out."""

    unit: str = ""


@attrs.define
class Account:
    """Gathers readings, notes and faults, so that all are reported at once."""

    columns: list[ColumnReading] = attrs.field(factory=list)
    for_a_saved_case: bool = False
    """A case that points at a table must go on opening, so an odd h is only noted there."""
    _notes: dict[str, list[str]] = attrs.field(factory=dict, init=False)
    _faults: dict[str, str] = attrs.field(factory=dict, init=False)

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(
            first + " Likewise elsewhere." * bool(others) for first, *others in self._notes.values()
        )

    def note(self, text: str, *, topic: str = "") -> None:
        """Record a decision. One that is made in several places is told once."""
        texts = self._notes.setdefault(topic or text, [text])
        if len(texts) == 1 and text not in texts:
            texts.append(text)

    def fault(self, text: str, *, topic: str = "") -> None:
        """Record a fault. Of those on one topic, which share a remedy, the first is enough."""
        self._faults.setdefault(topic or text, text)

    def stop_if_faulty(self, *advice: str) -> None:
        faults = list(dict.fromkeys(self._faults.values()))
        if len(faults) > _MAX_FAULTS:
            faults[_MAX_FAULTS:] = [f"… and {len(faults) - _MAX_FAULTS} more faults."]
        if faults:
            raise InputError(*faults, *advice)
