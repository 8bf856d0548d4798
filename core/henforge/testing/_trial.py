"""A component on trial: composed with the standard ones, though it need not be installed."""

from __future__ import annotations

import contextlib
import functools
import time
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

import attrs
import hypothesis
import numpy as np
from hypothesis import strategies as st

from henforge._composition.building import compose, options_of
from henforge._composition.registry import Registry
from henforge._engine.components.base import Component
from henforge._engine.components.method import Method
from henforge._model.case import Case
from henforge._model.config import SELECTIONS, Choice, Config, Search, Selection
from henforge._model.design import Design, Progress
from henforge._model.errors import HenforgeError, InputError
from henforge._model.network import Network
from henforge._model.validation import validate_case
from henforge._running.checking import check_network
from henforge._running.designing import design_by

C = TypeVar("C", bound=Component)
T = TypeVar("T")

Companions = Iterable[Component | type[Component]]
Cases = st.SearchStrategy[Case] | None


def require(holds: object, breach: str) -> None:
    """Like `assert`, but Python's -O does not switch it off."""
    if not holds:
        raise AssertionError(breach)


def for_all(values: st.SearchStrategy[T], test: Callable[[T], None], examples: int) -> None:
    """Run a test on generated values, the same ones each time."""

    # Shrinking is left out: it would repeat a search hundreds of times.
    @hypothesis.seed(0)
    @hypothesis.settings(
        max_examples=examples,
        database=None,
        deadline=None,
        phases=[hypothesis.Phase.generate],
        report_multiple_bugs=False,
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    @hypothesis.given(values)
    def holds_for(value: T) -> None:
        test(value)

    holds_for()


def built(component: C | type[C]) -> C:
    """The instance, or one with the class's default options."""
    return component() if isinstance(component, type) else component


@contextlib.contextmanager
def on_trial(component: C | type[C], kind: str) -> Iterator[C]:
    """Check what every component owes, and lay any failure in the block at this one's door."""
    cls = component if isinstance(component, type) else type(component)
    if getattr(cls, "kind", None) != kind:
        raise TypeError(f"this check is for components of the kind {kind!r}, not for {cls!r}")
    try:
        name = getattr(cls, "name", None)
        require(isinstance(name, str) and name, 'it needs a name, without annotation: name = "..."')
        require(cls.__doc__, "it needs a docstring, which `henforge plugins` shows.")
        with np.errstate(all="ignore"):  # as in a run
            yield built(component)
    except Exception as error:
        told = isinstance(error, AssertionError | HenforgeError)
        cause = str(error) if told else f"it raised {type(error).__name__}: {error}"
        raise AssertionError(f"{cls.__name__} breaks its contract: {cause}") from error


def refuse_plain_python(notice: str) -> None:
    raise AssertionError(f"{notice}\nIf that is meant, mark it @interpreted.")


@attrs.frozen
class Trial:
    """Components that take the place of the standard ones. Of two for one place, the last wins."""

    components: tuple[Component, ...]
    registry: Registry

    @classmethod
    def of(cls, *components: Component | type[Component]) -> Trial:
        instances = tuple(map(built, components))
        classes = {(each.kind, each.name): type(each) for each in instances}
        registry = Registry(extra=classes.values())
        registry.entries[:] = [
            entry
            for entry in registry.entries
            if classes.get((entry.component.kind, entry.component.name)) in (None, entry.component)
        ]
        return cls(instances, registry)

    def on_each_representation(self) -> list[Trial]:
        """This trial on the representation that it names, or else on every installed one."""
        if any(component.kind == "representation" for component in self.components):
            return [self]
        installed = self.registry.of_kind("representation")
        return [Trial.of(entry.component, *self.components) for entry in installed]

    def composed(self, case: Case, search: Search | None = None) -> tuple[Config, Method]:
        """Through a config, as in a run. Raises InputError if a component objects."""
        validate_case(case)
        tables: dict[str, Any] = {"optimiser": Choice("annealing"), "reports": Selection(())}
        for component in self.components:
            options = options_of(component)
            if component.kind in SELECTIONS:
                others = tables.get(component.kind, Selection())
                chosen = {**others.options, component.name: options}
                tables[component.kind] = attrs.evolve(others, options=chosen)
            else:
                tables[component.kind] = Choice(component.name, options)
        config = Config(case=case, search=search or Search(), **tables)
        return config, compose(config, self.registry)

    def objection(self, case: Case) -> str | None:
        """Why the components cannot work together on a case, if they cannot."""
        try:
            self.composed(case)
        except InputError as error:
            return str(error)
        return None

    def evaluate(self, case: Case, network: Network) -> Design:
        return check_network(*self.composed(case), network)

    def design(
        self, case: Case, search: Search, progress: Callable[[Progress], None] | None = None
    ) -> Design:
        config, method = self.composed(case, search)
        run = functools.partial(design_by, config, method, time.perf_counter())
        return run(progress=progress, on_plain_python=refuse_plain_python)
