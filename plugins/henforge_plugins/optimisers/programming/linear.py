"""A mixed-integer linear programme, written row by row and solved by SciPy's HiGHS."""

from __future__ import annotations

import contextlib
import math
import os
import re
import tempfile
from collections.abc import Iterator, Mapping
from typing import IO

import attrs
import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from henforge_plugins.optimisers.programming.link import Link
from henforge_plugins.optimisers.programming.plant import Floats

Terms = Mapping[int, float]
"""A linear expression: a coefficient for each variable, by its index."""


@attrs.frozen(eq=False)
class Solution:
    """The variables' values, and whether they are proved best."""

    values: Floats
    optimal: bool


@attrs.define
class Programme:
    """Variables with their bounds, and rows with theirs."""

    bounds: list[tuple[float, float]] = attrs.field(factory=list)
    binaries: set[int] = attrs.field(factory=set)
    rows: list[tuple[float, Terms, float]] = attrs.field(factory=list)

    def variable(self, lower: float = 0.0, upper: float = math.inf) -> int:
        """Add a continuous variable, and give its index."""
        self.bounds.append((float(lower), float(upper)))
        return len(self.bounds) - 1

    def binary(self) -> int:
        """Add a variable that is 0 or 1, and give its index."""
        self.binaries.add(len(self.bounds))
        return self.variable(0.0, 1.0)

    def require(self, terms: Terms, *, least: float = -math.inf, most: float = math.inf) -> None:
        """Hold an expression between two values."""
        self.rows.append((float(least), terms, float(most)))

    def minimise(
        self, costs: Terms, link: Link, *, share: float, most_nodes: int, gap: float = 1e-4
    ) -> Solution | None:
        """The best solution found within a share of the budget, or None."""
        if link.exhausted:
            return None
        if not self.bounds:
            holds = all(least <= 0 <= most for least, _, most in self.rows)
            return Solution(np.zeros(0), True) if holds else None
        objective = np.zeros(len(self.bounds))
        objective[list(costs)] = list(costs.values())
        matrix = sparse.csr_array(
            (
                np.array([value for _, terms, _ in self.rows for value in terms.values()], float),
                np.array([column for _, terms, _ in self.rows for column in terms], np.int32),
                np.cumsum([0, *(len(terms) for _, terms, _ in self.rows)], dtype=np.int32),
            ),
            shape=(len(self.rows), len(self.bounds)),
        )
        least, most = ([row[end] for row in self.rows] for end in (0, 2))
        nodes, seconds = link.allowance(share, most_nodes)
        with _printed_to_a_file() as log:
            result = milp(
                objective * (1e3 / (np.abs(objective).max() or 1.0)),
                integrality=np.isin(np.arange(len(self.bounds)), list(self.binaries)).astype(int),
                bounds=Bounds(*np.array(self.bounds).T),
                constraints=LinearConstraint(matrix, np.array(least), np.array(most)),
                options={
                    "node_limit": nodes,
                    "time_limit": seconds,
                    "mip_rel_gap": gap,
                    "disp": True,
                },
            )
            searched = result.mip_node_count if self.binaries else 1
            if searched is None:
                searched = _logged_nodes(log, otherwise=nodes)
        link.count(min(max(searched, 1), nodes))
        return None if result.x is None else Solution(result.x, result.success)


@contextlib.contextmanager
def _printed_to_a_file() -> Iterator[IO[bytes]]:
    """HiGHS prints past Python. This is the solver's own process, so nothing else is caught."""
    with tempfile.TemporaryFile() as log:
        before = os.dup(1)
        os.dup2(log.fileno(), 1)
        try:
            yield log
        finally:
            os.dup2(before, 1)
            os.close(before)


def _logged_nodes(log: IO[bytes], otherwise: int) -> int:
    """SciPy gives a node count only with a solution, but the report of HiGHS always has one."""
    log.seek(0)
    counts = re.findall(rb"^ +Nodes +(\d+)\s*$", log.read(), re.MULTILINE)
    return int(counts[-1]) if counts else otherwise
