"""CSV and TSV files."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator, Sequence
from itertools import islice

import attrs

from henforge import InputError
from henforge.plugin import Sheet, TableReader
from henforge_plugins.readers.decoding import decode
from henforge_plugins.readers.spaced import free_numbers, split_at_spaces

SEPARATORS = "\t;|,"
MAX_ROWS = 100_000
_SAMPLE_ROWS = 500
_NUMBER = re.compile(r"[-+−]?\d[\d.,' ]*(?:\s?[^\d\s,;|][^\t,;|]{0,12})?")
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[ \t,;]*(?=[\r\n])', re.IGNORECASE)


def _separator(word: str | None) -> str | None:
    if word in ("tab", r"\t"):
        return "\t"
    if word == "space":
        return " "
    if word is not None and (len(word) != 1 or word in '"\r\n'):
        raise ValueError(f"separator must be one character, 'tab' or 'space', not {word!r}")
    return word


@attrs.frozen
class Delimited(TableReader):
    """Text with tabs, semicolons, bars, commas or spaces between cells, in any usual encoding."""

    name = "csv"
    suffixes = (".csv", ".tsv", ".tab", ".txt", ".prn")
    yields = (".prn",)

    encoding: str | None = None
    separator: str | None = attrs.field(default=None, converter=_separator)

    def read(self, content: bytes, file_name: str) -> Sequence[Sheet]:
        if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            raise InputError(
                f"{file_name}: this is a workbook, not text. Save it as .xlsx or export it as CSV."
            )
        text, notes = decode(content, file_name, self.encoding)
        separator = self.separator
        if hint := _EXCEL_HINT.match(text):
            text = text[hint.end() :]
            separator = separator or hint[1].strip('"')
        try:
            separator = separator or _likeliest_separator(text)
            spaced = separator == " "
            lines = split_at_spaces(text, file_name) if spaced else _split(text, separator)
            rows = list(islice(lines, MAX_ROWS + 1))
        except csv.Error as error:
            raise InputError(
                f"{file_name}: cannot be split into cells ({error}). Look for an unclosed quote."
            ) from error
        if len(rows) > MAX_ROWS:
            raise InputError(
                f"{file_name}: has more than {MAX_ROWS:,} rows. Keep only the stream data."
            )
        _refuse_swallowed_rows(rows, separator, file_name)
        return [Sheet("", rows, separator=separator, notes=notes)]


def _split(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)


def _likeliest_separator(text: str) -> str:
    """Spaces also pad cells and group digits, so they count only where no mark parts the rows."""
    mark = max(SEPARATORS, key=lambda mark: _fit(text, mark))
    lines = [line for line in text.splitlines()[:_SAMPLE_ROWS] if free_numbers(line) >= 2]
    marked = sum(1 for line in lines if re.search(r"[\t;|]|(?<!\d),|,(?!\d)", line))
    if 2 * marked < len(lines) and sum(map(free_numbers, lines)) > _fit(text, mark)[0]:
        return " "
    return mark


def _fit(text: str, separator: str) -> tuple[int, int]:
    """The right separator is the one that sets most numbers free.

    Counting marks, as csv.Sniffer does, is misled by decimal commas and by titles.
    """
    cells = [cell.strip() for row in islice(_split(text, separator), _SAMPLE_ROWS) for cell in row]
    return sum(1 for cell in cells if len(cell) < 40 and _NUMBER.fullmatch(cell)), len(cells)


def _refuse_swallowed_rows(rows: list[list[str]], separator: str, file_name: str) -> None:
    """A quote that is never closed takes the rows after it into one cell, and loses them."""
    row_of_numbers = re.compile(
        rf"[\r\n][^\r\n]*?(?:{re.escape(separator)} ?-?\d[\d.,]{{0,20}}){{2}}"
    )
    for number, row in enumerate(rows, start=1):
        if any(row_of_numbers.search(cell) for cell in row):
            raise InputError(
                f'{file_name}, row {number}: a quote (") runs on into the next rows. '
                "Close it or remove it."
            )
