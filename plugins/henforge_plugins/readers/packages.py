"""What the workbook readers share: their limits, and the zip file that holds a workbook's XML."""

from __future__ import annotations

import contextlib
import io
import zipfile
from collections.abc import Iterator

from henforge import InputError

MAX_UNPACKED_BYTES = 50_000_000
MAX_CELLS = 600_000
MAX_ROWS = 100_000
MAX_SHEETS = 500
MAX_GRID = 5_000_000
"""Cells, with the empty ones between them."""

Rows = list[list[str | float | None]]


class OversizedError(Exception):
    """The workbook is past a limit. The message says which."""


@contextlib.contextmanager
def refusing_damage(file_name: str, kind: str) -> Iterator[None]:
    """Turn whatever goes wrong in reading a workbook into a message."""
    try:
        yield
    except InputError:
        raise
    except OversizedError as error:
        raise InputError(
            f"{file_name}: is too large: {error}. Copy the stream data into a new workbook."
        ) from None
    except Exception as error:  # a damaged file can raise nearly anything in a parser
        raise InputError(
            f"{file_name}: is not a readable {kind} workbook ({str(error)[:100]}). "
            "Save it as .xlsx without a password; if it is text, rename it to .csv."
        ) from error


def unpack(content: bytes) -> dict[str, bytes]:
    """The workbook's XML parts, measured before any of them is parsed."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = [m for m in archive.infolist() if m.filename.endswith((".xml", ".rels"))]
        if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
            raise OversizedError(f"it unpacks to more than {MAX_UNPACKED_BYTES // 10**6} MB")
        parts = {}
        for member in members:
            with archive.open(member) as part:
                parts[member.filename] = part.read(member.file_size)  # the size may be a lie
    return parts


def count_sheets(count: int) -> None:
    if count > MAX_SHEETS:
        raise OversizedError(f"it has more than {MAX_SHEETS} sheets")
