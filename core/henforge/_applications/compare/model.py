"""A study's plan, and the record of each of its runs."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import Literal, NamedTuple

import attrs

from henforge._api import Config, Progress
from henforge._applications.compare.watchdog import Patience
from henforge.plugin.cluster import PluginCode

Status = Literal["feasible", "infeasible", "failed"]
ERROR_FILE = "error.txt"


class RunKey(NamedTuple):
    """What tells one run of a study from the others."""

    case: str
    contender: str
    seed: int

    def __str__(self) -> str:
        return f"{self.contender} on {self.case}, seed {self.seed}"


@attrs.frozen
class Budget:
    """What each run may spend: seconds or evaluations."""

    seconds: float | None = None
    evaluations: int | None = None

    def __str__(self) -> str:
        if self.evaluations is not None:
            return f"{self.evaluations:,} evaluations"
        return f"{self.seconds:g} s"


@attrs.frozen(kw_only=True)
class Trial:
    """A run to be made. It holds all that a worker needs, local plugins' source included."""

    key: RunKey
    config: Config
    plugin_sources: tuple[bytes, ...] = ()
    plugin_code: Mapping[str, str] = attrs.field(factory=dict)
    patience: Patience = attrs.field(factory=Patience)


@attrs.frozen(kw_only=True)
class StudyCase:
    """A case of a study, with the config under which each contender designs it."""

    label: str
    budget: Budget
    configs: Mapping[str, Config]
    best_known: float | None = None
    target: float | None = None


@attrs.frozen(kw_only=True)
class Study:
    """A study file, with everything that it points at read and checked."""

    name: str
    cases: tuple[StudyCase, ...]
    contenders: tuple[str, ...]
    seeds: tuple[int, ...]
    target_gap: float = 0.01
    patience: Patience = attrs.field(factory=Patience)

    def trials(self) -> Iterator[Trial]:
        """Every run, seed by seed, so that an unfinished study is still a balanced one."""
        configs = [config for case in self.cases for config in case.configs.values()]
        sources = {path: path.read_bytes() for config in configs for path in config.plugins}
        code = PluginCode()
        digests = {
            (case.label, contender): code.of(config)
            for case in self.cases
            for contender, config in case.configs.items()
        }
        for seed in self.seeds:
            for case in self.cases:
                for contender, config in case.configs.items():
                    search = attrs.evolve(config.search, seed=seed, **attrs.asdict(case.budget))
                    yield Trial(
                        key=RunKey(case.label, contender, seed),
                        config=attrs.evolve(config, search=search),
                        plugin_sources=tuple(sources[path] for path in config.plugins),
                        plugin_code=digests[case.label, contender],
                        patience=self.patience,
                    )


@attrs.frozen(kw_only=True)
class Result:
    """How one run of a study ended. Unless it is feasible, `message` says why it has no `tac`."""

    case: str
    contender: str
    seed: int
    status: Status
    tac: float | None = None
    units: int | None = None
    evaluations: int = 0
    seconds: float = 0.0
    setup_seconds: float = 0.0
    message: str = ""
    version: str = ""
    history: tuple[Progress, ...] = attrs.field(default=(), repr=False)

    @property
    def key(self) -> RunKey:
        """The run's case, contender and seed."""
        return RunKey(self.case, self.contender, self.seed)

    @property
    def cost(self) -> float:
        """The TAC, or infinity: a run without a design ranks last, and is never left out."""
        return math.inf if self.tac is None else self.tac


@attrs.frozen
class Outcome:
    """What a worker sends back: the result, the files to keep, by name, and the run's notices."""

    result: Result
    files: Mapping[str, bytes] = attrs.field(factory=dict)
    notices: tuple[str, ...] = ()

    @classmethod
    def failure(cls, key: RunKey, message: str, log: str = "") -> Outcome:
        """The outcome of a run that broke down. `log` is a traceback, or its process's output."""
        result = Result(**key._asdict(), status="failed", message=message)
        return cls(result, {ERROR_FILE: f"{message}\n\n{log}".encode(errors="replace")})
