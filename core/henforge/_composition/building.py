"""From the names and options of a config to components that work together."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import attrs

from henforge._composition.registry import BUILT_IN, Registry
from henforge._composition.spelling import misspellings
from henforge._engine.components.base import Component
from henforge._engine.components.documents import Report, StreamSource, TableReader
from henforge._engine.components.equipment import UnitType, Variable
from henforge._engine.components.extra import extra_fields
from henforge._engine.components.method import Method
from henforge._model.config import CHOICES, Choice, Config, Selection
from henforge._model.design import Design
from henforge._model.errors import HenforgeError, InputError, PluginError
from henforge._model.limits import STANDARD_CONSTRAINTS
from henforge._model.network import STANDARD_UNITS, Network
from henforge._model.validation.faults import Fault, Place, listing, refuse, suggest
from henforge._model.validation.reader import Reader, keys_of
from henforge._model.validation.search import search_faults

STANDARD_REPORTS = ("html", "svg", "workbook")


def compose(
    config: Config, registry: Registry | None = None, *, components: Iterable[Component] = ()
) -> Method:
    """Build every component that a config names, or raise InputError with every fault.

    Ready-made `components` join them, or take the place of the one of their kind.
    """
    builder = _Builder(registry or Registry(config.plugins))
    parts, reports = builder.method(config), builder.reports(config)
    refuse(config.origin, [*search_faults(config.search), *builder.faults])
    for each in components:
        parts[each.kind] = each if each.kind in CHOICES else (*parts[each.kind], each)
    built_in = frozenset(e.component for e in builder.registry.entries if e.package == BUILT_IN)
    parts["constraints"] = tuple(each for each in parts["constraints"] if each.applies(config.case))
    method = Method(case=config.case, built_in=built_in, **parts)
    refuse(
        config.origin, [*_objections(method, reports), *_laws_of_nothing(method, builder.registry)]
    )
    return method


def component_faults(config: Config, registry: Registry | None = None) -> list[str]:
    """The unknown names and bad options of a config. These do not depend on its case."""
    builder = _Builder(registry or Registry(config.plugins))
    builder.method(config)
    builder.reports(config)
    return [f"{config.origin}: {fault.text}" for fault in builder.faults]


def resolved(config: Config, method: Method) -> Config:
    """The same config with every name and every option written out."""
    tables: dict[str, Any] = {}
    for kind in CHOICES:
        component = getattr(method, kind)
        tables[kind] = Choice(component.name, options_of(component))
    for kind in ("moves", "units", "constraints"):
        options = {component.name: options_of(component) for component in getattr(method, kind)}
        tables[kind] = Selection(tuple(options), {k: v for k, v in options.items() if v})
    return attrs.evolve(config, **tables)


def options_of(component: Component) -> dict[str, Any]:
    """A component's options and their values, as a config would give them."""
    options: dict[str, Any] = _as_written(component)
    return options


def _as_written(value: Any) -> Any:
    if attrs.has(cls := type(value)):
        return {key: _as_written(getattr(value, each.name)) for key, each in keys_of(cls).items()}
    if isinstance(value, Mapping):
        return {key: _as_written(part) for key, part in value.items()}
    return cls(map(_as_written, value)) if cls in (tuple, list) else value


def build_reports(config: Config, registry: Registry | None = None) -> tuple[Report, ...]:
    """The reports that a config asks for; by default the built-in ones."""
    builder = _Builder(registry or Registry(config.plugins))
    reports = builder.reports(config)
    refuse(config.origin, builder.faults)
    return reports


def table_readers(local_files: Iterable[Path] = ()) -> tuple[TableReader, ...]:
    """Every table reader, with its default options, in order of name."""
    return _every("readers", local_files)


def stream_source(file_name: str) -> StreamSource:
    """The component that takes a file which a case names as its streams."""
    sources: tuple[StreamSource, ...] = _every("sources", ())
    claimants = [each for each in sources if file_name.lower().endswith(each.suffixes)]
    claimants = claimants or [each for each in sources if not each.suffixes]
    if len(claimants) != 1:
        names = listing([each.name for each in claimants]) or "none"
        raise InputError(f"{file_name}: one stream source must take it, but {names} would.")
    return claimants[0]


def notebook_picture(design: Design) -> str | None:
    """A design's grid diagram, if the report that draws it is installed."""
    config = attrs.evolve(design.config, reports=Selection(), plugins=())
    for report in build_reports(config):
        if report.name == "svg":
            return report.render(design, None)["grid.svg"].decode()
    return None


def _every(kind: str, local_files: Iterable[Path]) -> tuple[Any, ...]:
    builder = _Builder(Registry(local_files, kinds=[kind]))
    components = builder.several(kind, Selection(), builder.registry.names(kind))
    refuse("plugins", builder.faults)
    return components


def with_unit_types(config: Config, network: Network, origin: str = "design") -> Config:
    """The config with every installed unit type that a network uses and it does not name."""
    named = {*STANDARD_UNITS, *(config.units.use or ()), *config.units.options}
    users: dict[str, list[str]] = {}
    for unit in network.units:
        if unit.type is not None and unit.type not in named:
            users.setdefault(unit.type, []).append(unit.name)
    if not users:
        return config
    registry = Registry(config.plugins)
    causes = "".join(f" It may be because {failure}." for failure in registry.failures)
    if missing := [name for name in users if name not in registry.names("units")]:
        raise InputError(
            *(
                f"{origin}: unit {listing(users[name])}: the plugin that provides the unit type "
                f"{name!r} is missing. Install it, or list its file under `plugins` in a config."
                f" The types here are {listing(registry.names('units'))}.{causes}"
                for name in missing
            )
        )
    units = attrs.evolve(config.units, use=(*(config.units.use or ()), *users))
    return attrs.evolve(config, units=units)


@attrs.define
class _Builder:
    """Builds components, and collects the faults of those that it cannot build."""

    registry: Registry
    faults: list[Fault] = attrs.Factory(list)

    def method(self, config: Config) -> dict[str, Any]:
        parts: dict[str, Any] = {}
        for kind in CHOICES:
            choice: Choice = getattr(config, kind)
            parts[kind] = self.one(kind, choice.use, choice.options, Place().table(kind))
        standard_moves = getattr(parts["representation"], "default_moves", ())
        moves = self.several("moves", config.moves, standard_moves)
        parts["moves"] = tuple(move for move in moves if move.weight > 0)
        if not parts["moves"] and (moves or config.moves.use == ()) and not self.faults:
            cause = "no move has a positive weight, so a search could change nothing."
            self.faults.append(Place().table("moves").fault(cause))
        units = attrs.evolve(config.units, use=(*STANDARD_UNITS, *(config.units.use or ())))
        parts["units"] = self.several("units", units, ())
        rules = (*STANDARD_CONSTRAINTS, *(config.constraints.use or ()))
        parts["constraints"] = self.several(
            "constraints", attrs.evolve(config.constraints, use=rules), ()
        )
        return parts

    def reports(self, config: Config) -> tuple[Report, ...]:
        # A standard report that failed to load must not stand between a user and a design.
        available = self.registry.names("reports")
        standard = [name for name in STANDARD_REPORTS if name in available]
        reports: tuple[Report, ...] = self.several("reports", config.reports, standard)
        writers = {"design.json": "henforge itself", "run.json": "henforge itself"}
        for report in reports:
            for file in getattr(report, "files", ()):
                if (other := writers.setdefault(file, report.name)) != report.name:
                    cause = f"{report.name} and {other} both write {file}. Use one of them."
                    self.faults.append(Place().table("reports").fault(cause))
        return reports

    def several(self, kind: str, selection: Selection, standard: Iterable[str]) -> tuple[Any, ...]:
        names = [*(standard if selection.use is None else selection.use), *selection.options]
        built = (
            self.one(kind, name, selection.options.get(name, {}), Place().table(kind).table(name))
            for name in dict.fromkeys(names)
        )
        return tuple(component for component in built if component is not None)

    def one(
        self, kind: str, name: str, options: Mapping[str, Any], place: Place
    ) -> Component | None:
        try:
            cls = self.registry.find(kind, name)
        except LookupError as error:
            self.faults.append(Place().table(kind).fault(error.args[0]))
            return None
        if place.keys == (kind,):
            place = Place(place.keys, (f"[{kind}] {name}",))
        self.faults += [place.fault(cause) for cause in misspellings(cls)]
        reader = Reader()
        arguments = reader.arguments(options, cls, place, noun="option")
        reader.add(_not_numbers(arguments, place))
        self.faults += reader.faults
        if reader.faults:
            return None
        try:
            return cls(**arguments)
        except (ValueError, TypeError) as error:
            self.faults += [place.fault(cause) for cause in _refusals(cls, arguments, error)]
            return None
        except Exception as error:
            raise PluginError(f"[{kind}] {name} could not be built: {error!r}") from error


def _not_numbers(arguments: Mapping[str, Any], place: Place) -> Iterator[Fault]:
    for key, value in arguments.items():
        if value != value:
            yield place.fault(f"{key} is NaN, but must be a number.", key)


def _refusals(cls: type, arguments: Mapping[str, Any], first: Exception) -> list[str]:
    """What each validator says. A constructor stops at the first, so they are asked again."""

    def sentence(error: Exception) -> str:
        return str(error.args[0] if error.args else error).rstrip(".") + "."

    causes = [sentence(first)]
    remaining = dict(arguments)
    for key, field in keys_of(cls).items():
        if key not in remaining or field.default is attrs.NOTHING:
            continue
        del remaining[key]
        try:
            cls(**remaining)
        except (ValueError, TypeError) as error:
            if any(other in sentence(error) for other in remaining):
                causes.append(sentence(error))
    return list(dict.fromkeys(causes))


def _laws_of_nothing(method: Method, registry: Registry) -> Iterator[Fault]:
    """A cost law for a unit type that is not in use is idle, but a misspelt one is a fault."""
    known = [name for name in registry.names("units") if name not in ("splitter", "bypass")]
    for name in method.case.costs.units if method.case.costs else ():
        if name not in known:
            cause = f"no plugin provides a unit type {name!r} that a law could price."
            yield Place().table("costs").table("units").fault(f"{cause} {suggest(name, known)}")


def _bad_variables(component: Component, method: Method) -> list[str]:
    variables = component.variables(method.case) if isinstance(component, UnitType) else ()
    if isinstance(variables, Iterable) and all(isinstance(each, Variable) for each in variables):
        return []
    return [f"the variables of {component.name} must be a list of Variable, not {variables!r}."]


def _objections(method: Method, reports: Iterable[Report]) -> Iterator[Fault]:
    chosen = [getattr(method, kind) for kind in CHOICES]
    for component in (*chosen, *method.moves, *method.units, *method.constraints, *reports):
        if lacking := [
            f"{component.name} {fault}"
            for wanted in extra_fields(type(component)).values()
            for fault in wanted.faults(method.case)
        ]:
            yield from map(Place().table(component.kind).fault, lacking)
            continue
        try:
            reasons = list(component.objections(method)) or _bad_variables(component, method)
        except HenforgeError:
            raise
        except Exception as error:
            label = f"[{component.kind}] {component.name}"
            raise PluginError(f"{label} failed while stating its objections: {error!r}") from error
        yield from (Place().table(component.kind).fault(reason) for reason in reasons)
