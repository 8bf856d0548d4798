"""Compiled code calls kernels of any origin, and reads their objects' fields."""

from collections.abc import Callable
from fractions import Fraction

import attrs
import numpy as np
import pytest

from henforge._compiler.linker import COMPILING, Linker
from henforge.plugin import Floats, Grid, Record, Table, grid, interpreted, record, table


class Cell(Record):
    flag: bool
    value: float


@attrs.frozen(eq=False)
class Loop:
    step: Callable[[float, Table[Cell]], float]
    cells: Table[Cell] = attrs.field(factory=lambda: table(Cell, 2))


def repeat(loop, times):
    value = 1.0
    for _ in range(times):
        value = loop.step(value, loop.cells)
    return value


@attrs.frozen
class Scaling:
    factor: float = 2.0

    def compilable(self, value, cells):
        cells[1].value += value
        return self.factor * value

    def refused(self, value, cells):
        cells[1].value += value
        return float(Fraction(self.factor) * Fraction(value))

    @interpreted
    def on_purpose(self, value, cells):
        return self.refused(value, cells)

    def raising(self, value, cells):
        raise ValueError("out of range")

    @interpreted
    def raising_in_python(self, value, cells):
        raise ValueError("out of range")


@pytest.mark.parametrize(
    ("kernel", "warnings"), [("compilable", 0), ("refused", 1), ("on_purpose", 0)]
)
def test_any_kernel_runs_and_one_that_numba_refuses_draws_one_notice(kernel, warnings):
    notices = []
    call = Linker(notices.append, notices.append).compiled(repeat)
    for factor, result, total in ((2.0, 8, 1 + 2 + 4), (3.0, 27, 1 + 3 + 9)):
        loop = Loop(getattr(Scaling(factor), kernel))
        assert (call(loop, 3), loop.cells[1].value) == (result, total)
    assert notices.count(COMPILING) == 1
    assert len(notices) == 1 + warnings
    assert all("Scaling.refused" in text and "Fraction" in text for text in notices[1:])


@pytest.mark.parametrize("kernel", ["raising", "raising_in_python"])
def test_a_kernel_s_exception_passes_through_compiled_code(kernel):
    call = Linker(print, print).compiled(repeat)
    with pytest.raises(ValueError, match="out of range"):
        call(Loop(getattr(Scaling(), kernel)), 3)
    assert call(Loop(Scaling().compilable), 3) == 8


@attrs.frozen(eq=False)
class Everything:
    label: str
    count: int
    enabled: bool
    series: tuple[float, ...]
    array: Floats
    cell: Cell
    cells: Grid[Cell]
    inner: Scaling

    @property
    def doubled(self) -> int:
        return 2 * self.count

    def total(self):
        self.cell.flag = self.enabled
        self.cells[1, 2].value = self.inner.factor
        self.array[0] = len(self.cells[0])
        return self.doubled + self.series[1] + self.cells[1][2].value


def test_compiled_code_reads_and_writes_every_kind_of_field():
    notices = []
    subject = Everything(
        "unseen", -4, True, (1.0, 0.5), np.zeros(1), record(Cell), grid(Cell, 2, 3), Scaling(7)
    )
    assert Linker(notices.append, notices.append).compiled(subject.total)() == -8 + 0.5 + 7
    assert (subject.cell.flag, subject.cells[1, 2].value, subject.array[0]) == (True, 7, 3)
    assert notices == [COMPILING]


def test_an_array_unlike_its_annotation_is_refused_and_not_misread():
    with pytest.raises(TypeError, match="cells does not hold"):
        Linker(print, print).compiled(repeat)(Loop(Scaling().compilable, np.zeros(2)), 1)


def counted(count):
    print("counting to", count)
    return np.ones(count).sum()


def calls_a_helper(count):
    return 24 * counted(count)


def test_a_helper_may_allocate_and_print(capsys):
    notices = []
    assert Linker(lambda _: None, notices.append).compiled(calls_a_helper)(5) == 120
    assert (notices, capsys.readouterr().out) == ([], "counting to 5\n")
