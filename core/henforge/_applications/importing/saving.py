"""Writing a case and its network: both, or neither."""

from __future__ import annotations

import os
import uuid
from pathlib import Path

from henforge._api import InputError
from henforge.plugin.files import already_exists, write_atomically


def write_both(first: tuple[Path, bytes], second: tuple[Path, bytes], force: bool) -> None:
    """The first file's old content is set aside until the second is written."""
    path = first[0]
    if os.path.realpath(path) == os.path.realpath(second[0]):
        raise InputError(f"{path}: the case and the network need a file each.")
    if not force and os.path.lexists(second[0]):
        raise InputError(already_exists(second[0]))
    if not force and os.path.lexists(path):
        raise InputError(already_exists(path).replace("another --out", "another --network"))
    aside = None
    if os.path.lexists(path) and not path.is_dir():
        try:
            aside = path.replace(path.with_name(f".henforge-{uuid.uuid4().hex}.old"))
        except OSError as error:
            raise InputError(f"{path}: cannot be written: {error.strerror}.") from None
    is_written = False
    try:
        write_atomically(*first, force)
        is_written = True
        write_atomically(*second, force)
    except BaseException:
        if aside:
            aside.replace(path)
        elif is_written:
            path.unlink()
        raise
    if aside:
        aside.unlink()
