"""Text whose columns are parted by spaces, as in a printed report."""

from __future__ import annotations

import re
from itertools import groupby, pairwise

from henforge import InputError

_WIDE = re.compile(r"\S+(?: \S+)*")
_NARROW = re.compile(r'(?:"[^"]*"|(?:[(\[][^)\]]{0,40}[)\]]|\S)+)(?: [(\[][^)\]]{0,40}[)\]])?')
_NUMBER = re.compile(r"[-+−]?\d[\d.,]*(?:[eE][-+]?\d+)?")
_RULE = re.compile(r"[-=_+\s]*")

_Fields = list[re.Match[str]]


def free_numbers(line: str) -> int:
    """How many numbers stand between spaces in a line."""
    return sum(1 for word in line.split() if _NUMBER.fullmatch(word) and word[-1] != ",")


def split_at_spaces(text: str, file_name: str) -> list[list[str]]:
    """The cells of each line. Tables are parted by empty lines, and each has its own columns."""
    lines = list(enumerate(text.replace("\xa0", " ").expandtabs().splitlines(), start=1))
    rows: dict[int, list[str]] = {}
    for _, block in groupby(lines, key=lambda line: bool(line[1].strip())):
        rows |= _block({n: line for n, line in block if not _RULE.fullmatch(line)}, file_name)
    return [rows.get(number, []) for number, _ in lines]


def _block(lines: dict[int, str], file_name: str) -> dict[int, list[str]]:
    data = [number for number, line in lines.items() if _is_data(line)]
    fields = {number: list(_WIDE.finditer(line)) for number, line in lines.items()}
    single_spaces = any(free_numbers(f[0]) >= 2 for number in data for f in fields[number])
    if single_spaces:
        fields = {number: list(_NARROW.finditer(line)) for number, line in lines.items()}
    rows = {number: [field[0].strip('"') for field in row] for number, row in fields.items()}
    if not data:
        return rows
    header = max(
        (n for n in lines if n < data[0] and len(rows[n]) > 2 and not _is_units(rows[n])), default=0
    )
    if single_spaces:
        _rejoin_words(rows, header, data)
    table = [number for number in lines if header <= number <= data[-1]]
    width = max(len(rows[number]) for number in table)
    spans = _spans([fields[number] for number in table if len(fields[number]) == width])
    for number in table:
        row = rows[number]
        if len(row) == width or (number != header and number not in data and len(row) == 1):
            continue
        if placed := _under(fields[number], spans):
            rows[number] = placed
        elif len(row) == width - 1 and _is_units(row):
            rows[number] = ["", *row]
        elif number == header or number in data or _is_units(row):
            raise InputError(
                f"{file_name}, line {number}: has {len(row)} cells where other lines have {width}, "
                "and spaces do not show which is which. Line the columns up, two spaces apart, "
                "or save the table as CSV."
            )
    return rows


def _is_data(line: str) -> bool:
    """A title may have numbers too, but not many, nor side by side."""
    pairs = pairwise(line.split())
    return free_numbers(line) > 2 or any(free_numbers(" ".join(pair)) == 2 for pair in pairs)


def _is_units(row: list[str]) -> bool:
    return all(re.search(r"^[(\[°]|/|^(?:-|[CKF]|deg[CKF]|[kM]?W)$", cell) for cell in row)


def _rejoin_words(rows: dict[int, list[str]], header: int, data: list[int]) -> None:
    """With single spaces, a name or a title of several words has come apart."""
    titles = rows.get(header, [])
    width = min(len(rows[number]) for number in data)
    if len(titles) > width:  # each title but the first ends with its unit
        grouped = [titles[0], *re.findall(r"\S.*?[)\]](?= |$)|\S.*", " ".join(titles[1:]))]
        if len(grouped) <= width and grouped[1][-1] in ")]":
            titles = rows[header] = grouped
    # If every line is longer than the header, its numbers may be a column without a title.
    for number in data if titles else ():
        row = rows[number]
        words = len(row) - len(titles) + 1
        is_name = not _NUMBER.fullmatch(row[0]) and (
            width == len(titles) or not _NUMBER.fullmatch(row[words - 1])
        )
        if words > 1 and is_name:
            rows[number] = [" ".join(row[:words]), *row[words:]]


def _spans(full: list[_Fields]) -> list[tuple[int, int]]:
    """Where each column stands, if they are lined up."""
    spans = [
        (min(field.start() for field in column), max(field.end() for field in column))
        for column in zip(*full, strict=True)
    ]
    apart = all(left[1] < right[0] for left, right in pairwise(spans))
    return spans if apart and len(full) > 1 else []


def _under(fields: _Fields, spans: list[tuple[int, int]]) -> list[str] | None:
    """A short line's cells, if each stands in just one column."""
    row = [""] * len(spans)
    for field in fields:
        met = [i for i, (a, b) in enumerate(spans) if field.start() < b and a < field.end()]
        if len(met) != 1 or row[met[0]]:
            return None
        row[met[0]] = field[0]
    return row
