"""Finding components: in installed packages, and in the local files that a config names."""

from __future__ import annotations

import functools
import hashlib
import importlib.util
import re
import sys
import threading
import traceback
from collections.abc import Callable, Collection, Iterable, Iterator
from importlib import metadata
from pathlib import Path
from types import ModuleType

import attrs
import pluggy

from henforge import hookspecs
from henforge._engine.components.base import Component
from henforge._model.validation.faults import listing, suggest

HOOKS = {
    "optimiser": "henforge_optimisers",
    "acceptance": "henforge_acceptance_rules",
    "cooling": "henforge_cooling_schedules",
    "representation": "henforge_representations",
    "simulator": "henforge_simulators",
    "moves": "henforge_moves",
    "cost": "henforge_cost_models",
    "correction": "henforge_corrections",
    "units": "henforge_unit_types",
    "constraints": "henforge_constraints",
    "objective": "henforge_objectives",
    "reports": "henforge_reports",
    "readers": "henforge_table_readers",
    "sources": "henforge_stream_sources",
    "commands": "henforge_commands",
}
"""The hook that supplies each kind of component."""

BUILT_IN = "henforge"
"""The package of the components that come with henforge."""

_FOR_A_RUN = tuple(kind for kind in HOOKS if kind != "commands")
_loading = threading.RLock()
_supplied: dict[tuple[object, ...], list[type[Component]]] = {}


@attrs.frozen
class Entry:
    """A component class, and the package or file that it came from."""

    component: type[Component]
    package: str


@attrs.frozen
class Failure:
    """A plugin that could not be loaded, and why."""

    plugin: str
    reason: str

    def __str__(self) -> str:
        return f"the plugin {self.plugin} failed to load: {self.reason}"


class Registry:
    """Every component that can be chosen. A plugin that fails is listed, and harms no other.

    Loading `local_files` runs their code. `extra` adds classes that belong to no plugin. Only the
    hooks of `kinds` are called, and if `only` names entry points, only those are loaded.
    """

    def __init__(
        self,
        local_files: Iterable[Path] = (),
        extra: Iterable[type[Component]] = (),
        kinds: Iterable[str] = _FOR_A_RUN,
        only: Collection[str] | None = None,
    ) -> None:
        self._kinds = tuple(kinds)
        self.entries: list[Entry] = []
        self.failures: list[Failure] = []
        self._manager = pluggy.PluginManager("henforge")
        self._manager.add_hookspecs(hookspecs)
        for point, package in _entry_points(_import_path_state()):
            if only is None or point.name in only:
                self._load(point.load, f"{point.name} ({point.value}, from {package})", package)
        for path in local_files:
            self._load(functools.partial(local_module, Path(path)), str(path), str(path))
        for component in extra:
            self._add(Entry(component, component.__module__))

    def of_kind(self, kind: str) -> list[Entry]:
        """The components of one kind, in order of name."""
        entries = (entry for entry in self.entries if entry.component.kind == kind)
        return sorted(entries, key=lambda entry: (entry.component.name, entry.package))

    def names(self, kind: str) -> list[str]:
        """The names that a config can choose for one kind."""
        return list(dict.fromkeys(entry.component.name for entry in self.of_kind(kind)))

    def find(self, kind: str, name: str) -> type[Component]:
        """The one component of this kind and name, or LookupError with a message for the user."""
        entries = [entry for entry in self.of_kind(kind) if entry.component.name == name]
        if len(entries) > 1:
            packages = listing([entry.package for entry in entries])
            raise LookupError(
                f"the name {name!r} is claimed by {packages}. Rename or remove one of them."
            )
        if not entries:
            causes = "".join(f" It may be because {failure}." for failure in self.failures)
            advice = suggest(name, self.names(kind))
            raise LookupError(f"unknown name {name!r}: no plugin provides it. {advice}{causes}")
        return entries[0].component

    def _load(self, load: Callable[[], object], label: str, package: str) -> None:
        try:
            components = self._remembered(load())
        except (Exception, SystemExit) as error:
            self.failures.append(Failure(label, _reason(error)))
            return
        for component in components:
            self._add(Entry(component, package))

    def _remembered(self, plugin: object) -> list[type[Component]]:
        """Every evaluation builds a registry, and asking pluggy is most of that work."""
        if not isinstance(plugin, ModuleType):
            return list(self._components_of(plugin))
        # A module that is reloaded stays the same object, but gets new hooks.
        key = (plugin, self._kinds, *map(vars(plugin).get, HOOKS.values()))
        if key not in _supplied:
            _supplied[key] = list(self._components_of(plugin))
        return _supplied[key]

    def _add(self, entry: Entry) -> None:
        if all(entry.component is not other.component for other in self.entries):
            self.entries.append(entry)

    def _components_of(self, plugin: object) -> Iterator[type[Component]]:
        # Each plugin is alone in the manager, so that a fault can be laid at its door.
        try:
            self._manager.register(plugin)
            self._manager.check_pending()
            self._refuse_unmarked_hooks(plugin)
            for kind in self._kinds:
                for supplied in getattr(self._manager.hook, HOOKS[kind])():
                    yield from (_checked(component, kind) for component in supplied)
        finally:
            if self._manager.is_registered(plugin):
                self._manager.unregister(plugin)

    def _refuse_unmarked_hooks(self, plugin: object) -> None:
        for hook in HOOKS.values():
            if hasattr(plugin, hook) and not getattr(self._manager.hook, hook).get_hookimpls():
                raise TypeError(f"{hook} lacks the @hookimpl decorator")


def _checked(component: object, kind: str) -> type[Component]:
    if not (isinstance(component, type) and issubclass(component, Component)):
        raise TypeError(f"{HOOKS[kind]} must return component classes, not {component!r}")
    if getattr(component, "kind", None) != kind:
        raise TypeError(f"{HOOKS[kind]} returned {component.__name__}, which is of another kind")
    if not isinstance(name := getattr(component, "name", None), str) or not name:
        raise TypeError(f'{component.__name__} needs a name, without annotation: name = "..."')
    return component


def _reason(error: BaseException) -> str:
    reason = f"{type(error).__name__}: {error}".rstrip(".: ")
    frames = traceback.extract_tb(error.__traceback__)
    in_modules = [frame for frame in frames if frame.name == "<module>"]
    if in_modules:
        return f"{reason} ({Path(in_modules[-1].filename).name}, line {in_modules[-1].lineno})"
    return reason


def _import_path_state() -> tuple[tuple[str, int], ...]:
    """What changes when a package is installed or removed."""
    folders = [Path(entry) for entry in sys.path if entry]
    return tuple((str(folder), folder.stat().st_mtime_ns) for folder in folders if folder.is_dir())


@functools.lru_cache(maxsize=1)
def _entry_points(_state: object) -> list[tuple[metadata.EntryPoint, str]]:
    points = sorted(metadata.entry_points(group="henforge"), key=lambda point: point.value)
    name_of = functools.cache(lambda distribution: distribution.name)  # it parses a whole README
    return [(point, name_of(point.dist) if point.dist else point.module) for point in points]


def local_module(path: Path) -> ModuleType:
    """Run a file as a module, again only if it has changed.

    The name depends on the path alone, since Numba's cache and pickle find code by it.
    """
    source = path.read_bytes()
    digest = hashlib.sha256(bytes(path.resolve())).hexdigest()[:8]
    name = "_".join(["henforge_local", re.sub(r"\W", "_", path.stem, flags=re.ASCII), digest])
    with _loading:
        if getattr(sys.modules.get(name), "__henforge_source__", None) == source:
            return sys.modules[name]
        spec = importlib.util.spec_from_file_location(name, path)
        if spec is None:
            raise ImportError("a local plugin must be a .py file")
        module = sys.modules[name] = importlib.util.module_from_spec(spec)
        try:
            # Not through the loader: its bytecode cache misses a quick edit of the same length.
            exec(compile(source, str(path), "exec", dont_inherit=True), vars(module))
        except BaseException:
            del sys.modules[name]
            raise
        vars(module)["__henforge_source__"] = source
        return module
