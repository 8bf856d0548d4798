"""Digests of the code that a run takes from outside henforge, installed or editable.

A version number does not serve: an editable install keeps its number through every edit.
"""

from __future__ import annotations

import ast
import contextlib
import functools
import hashlib
import importlib.machinery
import importlib.util
import sys
from collections.abc import Iterable, Iterator
from importlib import metadata
from pathlib import Path

import attrs

from henforge._composition.building import compose
from henforge._engine.components.base import Component
from henforge._model.config import Config

# henforge's own code goes by its version, since an upgrade must not void a study's runs.
_NEVER_WATCHED = {"henforge", "henforge_plugins", *sys.stdlib_module_names}
_LIBRARY_FOLDERS = {"site-packages", "dist-packages"}
_CODE = (".py", *importlib.machinery.EXTENSION_SUFFIXES)


class PluginCode:
    """Reads each package once, so that one instance stands for one moment."""

    def __init__(self) -> None:
        self._read = functools.cache(_read_package)

    def of(self, config: Config) -> dict[str, str]:
        """A digest for each top-level package or module behind a config's components.

        What these and the local plugins import is followed, short of installed libraries.
        """
        digests: dict[str, str] = {}
        local = {path.resolve() for path in config.plugins}
        names = [name for name in _homes(config) if local.isdisjoint(_places(name))]
        names += self._watched(name for path in local for name in _imports(path.read_bytes()))
        for name in names:
            if name not in digests:
                digests[name], imported = self._read(name)
                names += self._watched(imported)
        return digests

    def _watched(self, names: Iterable[str]) -> list[str]:
        return [
            name
            for name in sorted(set(names) - _NEVER_WATCHED)
            if any(_LIBRARY_FOLDERS.isdisjoint(place.parts) for place in _places(name))
            or name in self._shipped_with_plugins
        ]

    @functools.cached_property
    def _shipped_with_plugins(self) -> set[str]:
        """The top-level names of the distributions that have a henforge entry point."""
        owners = {point.dist for point in metadata.entry_points(group="henforge") if point.dist}
        return {file.parts[0].partition(".")[0] for owner in owners for file in owner.files or ()}


def _homes(config: Config) -> list[str]:
    """The top-level packages that define the chosen components and their base classes."""
    parts = attrs.astuple(compose(config), recurse=False)
    chosen = [each for part in parts for each in (part if isinstance(part, tuple) else [part])]
    classes = [cls for each in chosen if isinstance(each, Component) for cls in type(each).__mro__]
    return sorted({cls.__module__.partition(".")[0] for cls in classes} - _NEVER_WATCHED)


def _places(name: str) -> list[Path]:
    """A package's folders, or a module's file."""
    try:
        spec = importlib.util.find_spec(name)
    except (ImportError, ValueError):
        spec = None
    if spec is None:
        return []
    places = spec.submodule_search_locations or [spec.origin or ""]
    return [Path(place).resolve() for place in places if place]


def _read_package(name: str) -> tuple[str, set[str]]:
    """Its digest, in which line ends and where it lies do not count, and what it imports."""
    digest, imported = hashlib.sha256(), set[str]()
    for place in _places(name):
        files = {file.relative_to(place).as_posix(): file for file in [place, *place.rglob("*")]}
        for label, file in sorted(files.items()):
            if file.name.endswith(_CODE) and not file.name.startswith("."):
                with contextlib.suppress(OSError):  # what cannot be read cannot be imported
                    content = file.read_bytes().replace(b"\r\n", b"\n")
                    digest.update(hashlib.sha256(content).digest() + label.encode(errors="replace"))
                    imported.update(_imports(content) if file.suffix == ".py" else ())
    return digest.hexdigest()[:16], imported


def _imports(source: bytes) -> Iterator[str]:
    """The top-level names that a module imports, within functions too."""
    with contextlib.suppress(SyntaxError, ValueError):
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
                yield node.module.partition(".")[0]
