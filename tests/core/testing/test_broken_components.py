"""Each contract fails for a component that is broken on purpose, and for the right reason.

Most kernels here are plain Python, which spares their compilation.
"""

import itertools
import math
import threading
from fractions import Fraction

import attrs
import pytest

from henforge import InputError, Network, Unit, plugin, testing
from henforge.plugin import MATCH, NOWHERE, Sheet, interpreted, pick_unit
from henforge.plugin.commands import Command
from henforge.testing._samples import PLAIN, Booster
from henforge_plugins.representations.nodes import Nodes
from henforge_plugins.simulators.nodal import Nodal

BROKEN = {}


def breaks(reason):
    """Makes a component of a class, and notes what its contract must say."""

    def register(cls):
        cls.name, cls.__doc__ = getattr(cls, "name", "broken"), reason
        component = attrs.frozen(cls)
        BROKEN[component] = reason
        return component

    return register


@breaks("exactly once")
class PlacesNowhere(Nodes):
    @interpreted
    def place(self, net, unit, stream):
        return True


@breaks("never placed an exchanger")
class HasNoPlace(Nodes):
    default_moves = ("add-exchanger",)

    def place(self, net, unit, stream):
        return False


@breaks("calls a network feasible|without being touched|left a trace")
class LeavesBalancesOpen(Nodes):
    @interpreted
    def repair(self, net):
        return True


@breaks("and the node equations from")
class RunsWarm(Nodal):
    @interpreted
    def simulate(self, net):
        Nodal.simulate(self, net)
        net.states[0, 0].hot.outlet += 0.01


@breaks("left a trace|without being touched")
class ForgetsToTouch(plugin.Move):
    @interpreted
    def propose(self, net):
        if (index := pick_unit(net, MATCH)) != NOWHERE:
            net.states[index, 0].duty *= 0.9
        return index != NOWHERE


@breaks("exactly once")
class LeavesAStep(plugin.Move):
    @interpreted
    def propose(self, net):
        if (index := pick_unit(net, MATCH)) != NOWHERE:
            net.units[index].active = False
            plugin.touch_loads(net, index)
        return index != NOWHERE


@breaks("never proposed")
class NeverMoves(plugin.Move):
    def propose(self, net):
        return False


@breaks("energy does not balance")
class MakesHeatFromNothing(Booster):
    def delivered(self, state):
        return state.duty * (1.01 + state.variables[0])


@breaks("capital of a unit .* is -")
class PaysForArea(plugin.CostModel):
    @interpreted
    def capital(self, plant, unit, states):
        return -unit.area


@breaks("the search costs a network at")
class Remembers(plugin.CostModel):
    calls: object = attrs.field(init=False, factory=itertools.count)

    @interpreted
    def capital(self, plant, unit, states):
        return unit.area + next(self.calls)


@breaks("ZeroDivisionError|jumps")
class SingularAtEqualFlows(plugin.Correction):
    def factor(self, hot_in, hot_out, cold_in, cold_out, shells):
        if hot_in == hot_out or cold_in == cold_out:
            return 1.0
        excess = (hot_in - hot_out) / (cold_out - cold_in) - 1
        return min(1.0, 0.9 * abs(math.log(1 + excess) / excess))


@breaks("not 1, with an isothermal side")
class IgnoresPhaseChange(plugin.Correction):
    def factor(self, hot_in, hot_out, cold_in, cold_out, shells):
        return 0.9


@breaks("F_T is 0.0")
class ZeroAtACross(plugin.Correction):
    def factor(self, hot_in, hot_out, cold_in, cold_out, shells):
        return float(hot_out > cold_out)


@breaks("accepted a vast loss")
class AcceptsAll(plugin.AcceptanceRule):
    def accept(self, current, candidate, temperature, random):
        return True


DRAWS = itertools.count()


@breaks("the same seed gave other decisions")
class HasItsOwnDice(plugin.AcceptanceRule):
    def accept(self, current, candidate, temperature, random):
        return candidate < current + temperature * math.sin(next(DRAWS))


@breaks("runs as plain Python")
class Uncompilable(plugin.AcceptanceRule):
    def accept(self, current, candidate, temperature, random):
        return Fraction(candidate) < Fraction(current)


@breaks("no colder")
class NeverCools(plugin.CoolingSchedule):
    def cool(self, state):
        return state.temperature


@breaks("a temperature of inf")
class DividesByTheSpread(plugin.CoolingSchedule):
    def cool(self, state):
        return state.temperature**2 / state.spread


def with_one_match(duty):
    units = [Unit("E", "H1", "C1", [duty, duty])]
    paths = {}
    for stream in PLAIN.streams:
        matched = stream.name in ("H1", "C1")
        left = [PLAIN.curve(stream, period).duty - duty * matched for period in (0, 1)]
        sides = (stream.name, "water") if stream.is_hot else ("steam", stream.name)
        units.append(Unit(f"U{stream.name}", *sides, left))
        paths[stream.name] = ["E"] * matched + [units[-1].name]
    return Network(units, paths)


@attrs.frozen
class Guessing(plugin.Optimiser):
    """Offers one network, and waits for any deadline."""

    name = "guessing"
    compiled = False

    def optimise(self, problem):
        problem.offer(with_one_match(self.duty()))
        while problem.seconds_left < math.inf and not problem.stopped:
            threading.Event().wait(0.01)

    def duty(self):
        return 500


@breaks("evaluations of a budget of")
class Overspends(Guessing):
    def optimise(self, problem):
        problem.count(problem.evaluations_left)
        problem.offer(with_one_match(500))


@breaks("the same seed gave two designs")
class IgnoresTheSeed(Guessing):
    def duty(self):
        return 500 + math.sin(next(DRAWS))


@breaks("no feasible network")
class CrossesTemperatures(Guessing):
    def duty(self):
        return 5000


@breaks("nothing better than utilities alone")
class StaysAtTheStart(plugin.Optimiser):
    def search(self, worker):
        pass


@breaks("takes the user's text for markup")
class DoesNotEscape(plugin.Report):
    files = ("page.html",)

    def render(self, design, command):
        return {"page.html": f"<h1>{design.case.name}</h1>".encode()}


@breaks("it declares")
class WritesAnotherFile(plugin.Report):
    files = ("cost.txt",)

    def render(self, design, command):
        return {"tac.txt": b"1"}


@breaks("raised ValueError")
class NeedsAUnit(plugin.Report):
    files = ("largest.txt",)

    def render(self, design, command):
        return {"largest.txt": str(max(unit.area for unit in design.equipment)).encode()}


@breaks("raised UnicodeDecodeError")
class TrustsTheEncoding(plugin.TableReader):
    suffixes = (".words",)

    def read(self, content, file_name):
        return [Sheet("", [content.decode().split()])]


@breaks("does not name the file")
class RefusesVaguely(plugin.TableReader):
    suffixes = (".words",)

    def read(self, content, file_name):
        raise InputError("bad file")


@breaks("it gave NaN")
class GivesNaN(plugin.Constraint):
    @plugin.interpreted
    def excess(self, plant, network):
        return math.nan


@breaks("the same for every network")
class Indifferent(plugin.Objective):
    @plugin.interpreted
    def of_network(self, plant, network):
        return 1.0


@breaks("Union types|it raised")
class TakesADict(Command):
    def run(self, table: complex | set):
        pass


@breaks("FileNotFoundError")
class TrustsThePath(plugin.StreamSource):
    def fill(self, case, path):
        return (path.parent / case["streams"]).read_text(), []


@pytest.mark.parametrize("component", BROKEN, ids=lambda component: component.__name__)
def test_the_contract_fails(component):
    few = {"examples": 1} if component in (HasNoPlace, NeverMoves, Indifferent) else {}
    expected = rf"(?s)^{component.__name__} breaks its contract: .*({BROKEN[component]})"
    with pytest.raises(AssertionError, match=expected):
        testing.check_component(component, **few)


def test_every_contract_is_seen_to_fail():
    assert {component.kind for component in BROKEN} == set(testing._dispatch.CONTRACTS)


def test_what_the_broken_ones_derive_from_passes_without_being_installed():
    testing.check_optimiser(Guessing, case=PLAIN)
    testing.check_unit_type(Booster, examples=3)


def test_an_instance_is_tried_with_its_options():
    @attrs.frozen
    class Stepping(plugin.CoolingSchedule):
        """Cools by a ratio."""

        name = "stepping"
        ratio: float = 0.9

        def cool(self, state):
            return self.ratio * state.temperature

    testing.check_cooling_schedule(Stepping)
    with pytest.raises(AssertionError, match="no colder"):
        testing.check_cooling_schedule(Stepping(ratio=1.1))


def test_a_check_refuses_a_component_of_another_kind():
    with pytest.raises(TypeError, match="kind 'moves'"):
        testing.check_move(Booster)
