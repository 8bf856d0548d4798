"""The part of `--seconds` that a large case needs for starting, the check and the reports."""

from __future__ import annotations

import math
import time

import attrs

from henforge._composition.building import build_reports
from henforge._model.config import Config
from henforge._model.design import Design

_LARGE = 1_000
"""Streams times periods. Up to this size the search has all of the time."""
_LEAST_SHARE = 0.5

# Seconds of CPU, measured on the benchmark's 400 streams and 12 periods: fixed, and then for each
# stream and period.
_START_AND_CHECKS = (2.0, 0.6e-3)
_REPORTS = {"html": (1.0, 0.62e-3), "svg": (0.0, 0.03e-3), "workbook": (0.1, 0.46e-3)}
_YARDSTICK = 0.0007
"""What `_slowness` timed on the same machine, in seconds."""


@attrs.frozen
class Reserve:
    """The config that the search is to have, and the note that says why, if it is cut short."""

    config: Config
    note: str | None = None

    @classmethod
    def of(cls, config: Config) -> Reserve:
        """A budget in evaluations is left alone, so that it repeats."""
        search, size = config.search, len(config.case.streams) * len(config.case.periods)
        if size <= _LARGE or search.seconds is None or search.evaluations is not None:
            return cls(config)
        reports = (_REPORTS.get(report.name, (0.0, 0.0)) for report in build_reports(config))
        needed = sum(fixed + each * size for fixed, each in (_START_AND_CHECKS, *reports))
        needed = math.ceil(needed * _slowness())
        seconds = max(search.seconds - needed, _LEAST_SHARE * search.seconds)
        return cls(
            attrs.evolve(config, search=attrs.evolve(search, seconds=seconds)),
            f"The search had {seconds:g} of the {search.seconds:g} s, because starting, checking "
            f"and reporting on a case of this size were estimated to take {needed} s.",
        )

    def noted(self, design: Design) -> Design:
        """The design, with the note in its run."""
        if self.note is None or design.run is None:
            return design
        run = attrs.evolve(design.run, notes=(*design.run.notes, self.note))
        return attrs.evolve(design, run=run)


def _slowness() -> float:
    """How many times as long plain Python takes here, which is what checks and reports run in."""
    times = []
    for _ in range(21):
        began = time.perf_counter()
        " ".join(f"{math.log1p(number):,.3f}" for number in range(1_000))
        times.append(time.perf_counter() - began)
    return min(times) / _YARDSTICK
