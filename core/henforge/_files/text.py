"""TOML and JSON files, however an editor saved them."""

from __future__ import annotations

import codecs
import json
import re
import tomllib
from collections import Counter
from collections.abc import Iterator
from os import PathLike
from pathlib import Path
from typing import Any

from henforge._model.errors import InputError
from henforge._model.validation.faults import nearest, shorten
from henforge._model.validation.limits import MAX_JSON_BYTES, MAX_TOML_BYTES
from henforge._model.validation.values import found

FilePath = str | PathLike[str]
"""A path, as text or as an object."""

FORMAT = 1
"""The version of the file formats that this release writes, and the newest that it reads."""

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UNDECODED = re.compile("[\ud800-\udfff]")
_SPECIAL_SPACE = "[\u00a0\u2000-\u200b\u202f\u2060\u3000\ufeff]"
_TEXT_OR_SPECIAL_SPACE = re.compile(
    r'("""(?:\\[\s\S]|[^\\])*?"{3,5}|"(?:\\.|[^"\\\n])*"'
    rf"|'''[\s\S]*?'{{3,5}}|'[^'\n]*'|#.*)|{_SPECIAL_SPACE}"
)
_TYPING_HINTS = (
    ("[“”‘’]", "Use straight quotes."),
    (r"[−–]\d", "Use a plain hyphen as the minus sign."),
    (r"=\s*-?\d+,\d", "Write numbers with a decimal point and no thousands separator."),
    (r'=\s*"[^"]*\\', "Write paths with /, or in 'single quotes'."),
    (r"=\s*-?[\d.]+\s*[A-Za-z°%]", "Write numbers without their units."),
    (r"=\s*(True|False|TRUE|FALSE)\b", "Write true and false in lower case."),
    (r"=\s*[A-Za-z]", 'Put text in "quotes".'),
)


def read_bytes(path: FilePath, limit: int) -> bytes:
    """A file's content, or InputError if it cannot be read or is larger than the limit."""
    try:
        with Path(path).open("rb") as file:
            content = file.read(limit + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file.{_similar_file(Path(path))}") from None
    except IsADirectoryError:
        raise InputError(f"{path}: is a folder. Name a file in it.") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise InputError(f"{path}: cannot be read: {cause}.") from None
    if len(content) > limit:
        raise InputError(f"{path}: is larger than the limit of {limit / 1e6:g} MB.")
    return content


def read_toml(path: FilePath) -> dict[str, Any]:
    """The tables of a TOML file."""
    text = _decode(read_bytes(path, MAX_TOML_BYTES), path)
    if re.search(_SPECIAL_SPACE, text):  # pasted from a web page; in quotes it is the user's own
        text = _TEXT_OR_SPECIAL_SPACE.sub(lambda found: found[1] or " ", text)
    try:
        tables = tomllib.loads(text)
        _refuse_undecoded(tables, text, path)
    except RecursionError:
        raise InputError(f"{path}: its lists or tables are nested too deeply.") from None
    except ValueError as error:
        raise InputError(_toml_fault(path, text, error)) from None
    return tables


def read_json(path: FilePath) -> Any:
    """The content of a JSON file."""

    def without_duplicates(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(table := dict(pairs)) < len(pairs):
            [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
            raise InputError(f"{path}: the key {key!r} is given twice. Keep one.")
        return table

    text = _decode(read_bytes(path, MAX_JSON_BYTES), path)
    try:
        content = json.loads(text, object_pairs_hook=without_duplicates)
        _refuse_undecoded(content, text, path)
    except RecursionError:
        raise InputError(f"{path}: its lists or tables are nested too deeply.") from None
    except ValueError as error:
        raise InputError(f"{path}: is not valid JSON: {error}.") from None
    return content


def check_format(version: object, origin: str) -> None:
    """Refuse a file of another format before its keys are misread."""
    if isinstance(version, bool) or not isinstance(version, int | float) or version < FORMAT:
        raise InputError(f"{origin}: format must be the number {FORMAT}, not {found(version)}.")
    if version != FORMAT:
        raise InputError(
            f"{origin}: format is {version}, but this release of henforge reads only format "
            f"{FORMAT}. Upgrade henforge to open it."
        )


def _decode(content: bytes, path: FilePath) -> str:
    """Text with plain line ends. Bytes that are not UTF-8 are kept as lone surrogates."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), "utf-8")
    if encoding == "utf-8" and content[:2].count(0) == 1:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        text = content.decode(encoding, errors="surrogateescape")
    except UnicodeDecodeError:
        raise InputError(f"{path}: is not a text file, or is damaged. Save it as UTF-8.") from None
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in text:
        raise InputError(f"{path}: is not a text file. `henforge import` reads workbooks.")
    if not text.strip():
        raise InputError(f"{path}: is empty.")
    return re.sub("\r+\n|\r", "\n", text)


def _refuse_undecoded(content: Any, text: str, path: FilePath) -> None:
    """A code page does no harm in a comment, but in a name it would have to be guessed."""
    if not _UNDECODED.search(text):
        return
    for string in _strings(content):
        if _UNDECODED.search(string):
            line = text.count("\n", 0, max(text.find(string), 0)) + 1
            shown = shorten(_UNDECODED.sub("?", string))
            raise InputError(f"{path}: line {line}: {shown!r} is not UTF-8. Save it as UTF-8.")


def _strings(content: Any) -> Iterator[str]:
    if isinstance(content, str):
        yield content
    elif isinstance(content, dict | list):
        for part in [*content, *content.values()] if isinstance(content, dict) else content:
            yield from _strings(part)


def _toml_fault(path: FilePath, text: str, error: ValueError) -> str:
    fault = f"{path}: is not valid TOML: {shorten(str(error), 200)}."
    if Path(path).suffix.lower() in (".csv", ".tsv"):
        return f"{fault} `henforge import` turns a table into a case."
    if Path(path).suffix.lower() == ".json":
        return f"{fault} A case or a config is expected here, not a design."
    if at := re.search(r"at line (\d+)", str(error)):
        line = _UNDECODED.sub("?", text.split("\n")[int(at[1]) - 1])
        hint = next((hint for pattern, hint in _TYPING_HINTS if re.search(pattern, line)), "")
        if "overwrite" in str(error):
            hint = "A key may be given only once."
        return f"{fault} The line is `{shorten(line.strip())}`. {hint}".rstrip()
    return fault


def _similar_file(path: Path) -> str:
    try:
        match = nearest(path.name, (sibling.name for sibling in path.parent.glob("*.*")))
    except (OSError, ValueError):
        return ""
    return f" Did you mean {path.with_name(match)}?" if match else ""
