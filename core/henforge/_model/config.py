"""The method: which components design a case, and on what budget."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs

from henforge._model.case import NO_KEY, Case

DEFAULT_SECONDS = 20.0


@attrs.frozen(kw_only=True)
class Search:
    """The seed and the budget, which ends with whichever of its two limits comes first.

    With neither limit a run has 20 seconds. With `evaluations` alone it has no deadline.
    """

    seed: int = 1
    seconds: float | None = None
    evaluations: int | None = None
    workers: int = 2


@attrs.frozen
class Choice:
    """One component, by name, and its options."""

    use: str
    options: Mapping[str, Any] = attrs.field(factory=dict)


@attrs.frozen
class Selection:
    """Several components of one kind, and options by component name.

    Without `use` the standard ones are taken. A component that has options is taken too.
    """

    use: tuple[str, ...] | None = None
    options: Mapping[str, Mapping[str, Any]] = attrs.field(factory=dict)


@attrs.frozen(kw_only=True)
class Config:
    """A case and the components that design it. `plugins` lists local .py files to load."""

    case: Case
    search: Search = Search()
    optimiser: Choice = Choice("hybrid")
    acceptance: Choice = Choice("metropolis")
    cooling: Choice = Choice("geometric")
    representation: Choice = Choice("nodes")
    simulator: Choice = Choice("sequential")
    cost: Choice = Choice("power-law")
    correction: Choice = Choice("counter-current")
    objective: Choice = Choice("cost")
    moves: Selection = Selection()
    constraints: Selection = Selection()
    units: Selection = Selection()
    reports: Selection = Selection()
    plugins: tuple[Path, ...] = ()
    origin: str = attrs.field(default="config", eq=False, repr=False, metadata=NO_KEY)
    """The file that messages name. It is not a key of the config."""


CHOICES = tuple(each.name for each in attrs.fields(Config) if isinstance(each.default, Choice))
"""The kinds of which a config chooses one component."""

SELECTIONS = tuple(f.name for f in attrs.fields(Config) if isinstance(f.default, Selection))
"""The kinds of which it chooses several."""
