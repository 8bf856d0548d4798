"""The shipped cases, configs, plants and studies, and the files that each needs."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

import attrs

from henforge._files.text import read_toml
from henforge._model.errors import InputError
from henforge._model.validation.faults import suggest

_KINDS = {".": "config", "cases": "case", "plants": "plant", "studies": "study"}
_NETWORKS = ("existing", "network")
_SHEETS = ("streams", "exchangers")
_QUOTED = re.compile(r"""(["'])([\w./-]+\.\w+)\1""")


@attrs.frozen
class Example:
    """A shipped file. A config has the plain name; a case that shares it is `cases/NAME`."""

    name: str
    kind: str
    path: Path

    @property
    def description(self) -> str:
        """The file's `name`, or else the first sentence of its opening comment."""
        opening = re.match(r"(#.*\n)*", self.path.read_text(encoding="utf-8"))
        comment = " ".join(opening[0].replace("#", " ").split()) if opening else ""
        title = read_toml(self.path).get("name")
        return str(title or comment.partition(". ")[0].rstrip("."))

    @property
    def network(self) -> Path | None:
        """A plant's network, which lies beside it as NAME-existing.json or NAME-network.json."""
        beside = (self.path.with_name(f"{self.path.stem}-{end}.json") for end in _NETWORKS)
        return next((path for path in beside if path.is_file()), None)

    def files(self) -> dict[Path, bytes]:
        """The content of the example and of every file that it needs, by relative path."""
        files = dict(_with_dependencies(self.path, Path(self.path.name), set()))
        if self.network is not None:
            files[Path(self.network.name)] = self.network.read_bytes()
            for sheet in (self.path.with_name(f"{self.path.stem}-{end}.csv") for end in _SHEETS):
                if sheet.is_file():
                    files[Path(sheet.name)] = sheet.read_bytes()
        return files


def examples() -> dict[str, Example]:
    """Every example by name: configs, then cases, plants and studies."""
    found: dict[str, Example] = {}
    for folder, kind in _KINDS.items():
        for path in sorted((configs_folder() / folder).glob("*.toml"), key=lambda path: path.stem):
            name = f"{folder}/{path.stem}" if path.stem in found else path.stem
            found[name] = Example(name, kind, path)
    return found


def find_example(name: str) -> Example:
    """An example by its name, or by its path among the shipped files."""
    known = examples()
    wanted = name.removesuffix(".toml")
    for example in known.values():
        if wanted in (example.name, f"{example.path.parent.name}/{example.path.stem}"):
            return example
    raise InputError(f"There is no example named {name!r}. {suggest(wanted, known)}")


def example_file(name: str) -> Path:
    """Where a shipped example lies, by a name that `henforge example` takes."""
    return find_example(name).path


def configs_folder() -> Path:
    """A wheel holds the examples inside the package; a checkout has them in configs/."""
    package = Path(__file__).resolve().parents[1]
    return (
        shipped if (shipped := package / "_examples").is_dir() else package.parents[1] / "configs"
    )


def _with_dependencies(source: Path, copy: Path, seen: set[Path]) -> Iterator[tuple[Path, bytes]]:
    """A file as it is to be copied, with its references redirected, and then what they name."""
    seen.add(source)
    if source.suffix != ".toml":
        yield copy, source.read_bytes()
        return
    needed: dict[Path, Path] = {}

    def redirect(quoted: re.Match[str]) -> str:
        target = (source.parent / quoted[2]).resolve()
        if not target.is_file() or not target.is_relative_to(configs_folder()):
            return quoted[0]
        needed[target] = target.relative_to(configs_folder())
        way = PurePosixPath(*Path(os.path.relpath(needed[target], copy.parent)).parts)
        return f"{quoted[1]}{way}{quoted[1]}"

    yield copy, _QUOTED.sub(redirect, source.read_text(encoding="utf-8")).encode()
    for target, place in needed.items():
        if target not in seen:
            yield from _with_dependencies(target, place, seen)
