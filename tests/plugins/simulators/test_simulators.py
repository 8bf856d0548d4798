"""The two simulators, against the paper's example and against each other."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from henforge import Case, Costs, Network, Period, Search, Splitter, Stream, Unit, Utility
from henforge._engine.assembly.conversion import load_network
from henforge._engine.assembly.drafts import Capacity, build_draft
from henforge._engine.assembly.plants import build_plant
from henforge._engine.chance import seeded
from henforge.testing import cases, networks
from henforge.testing._samples import PLAIN
from henforge.testing._trial import Trial
from henforge_plugins.simulators.nodal import Nodal, node_equations
from henforge_plugins.simulators.sequential import Sequential

# The paper's figure 6 and table 2. It gives no numbers, so these are chosen to be easy.
FIGURE_6 = Case(
    temperature_unit="K",
    dt_min=10,
    overall_u=1,
    costs=Costs(0, 1, 1, annualisation=1),
    periods=[Period("first"), Period("second")],
    streams=[
        Stream("H1", 450, 400, cp=[10, 8]),
        Stream("H2", [500, 520], 350, cp=10),
        Stream("C1", 300, [375, 380], cp=20),
    ],
    utilities=[Utility("CU", "cold", 280, 290, 1)],
)
NETWORK = Network(
    [
        Unit("E1", "H1", "C1", [500, 400]),
        Unit("E2", "H2", "C1", [1000, 1200]),
        Unit("U1", "H2", "CU", [500, 500]),
    ],
    {"H1": ["E1"], "H2": ["E2", "U1"], "C1": [Splitter([0.5, 0.25], [["E1"], []]), "E2"]},
)
TABLE_2 = [  # T1 to T11, by period
    (450, 450),
    (450 - 500 / 10, 450 - 400 / 8),
    (500, 520),
    (500 - 1000 / 10, 520 - 1200 / 10),
    (400 - 500 / 10, 400 - 500 / 10),
    (300, 300),
    (300, 300),
    (300, 300),
    (300 + 500 / 10, 300 + 400 / 5),
    ((350 * 10 + 300 * 10) / 20, (380 * 5 + 300 * 15) / 20),
    (325 + 1000 / 20, 320 + 1200 / 20),
]


def simulated(simulator, case, network):
    _, method = Trial.of(simulator).composed(case)
    plant = build_plant(case, method.correction)
    net = build_draft(method, plant, Capacity.for_network(network), seeded(0))
    slots = load_network(net, method, network, closers=False)
    net.simulate(net)
    return net, slots


@pytest.mark.parametrize("simulator", [Nodal, Sequential])
def test_the_temperatures_of_the_paper_s_table_2(simulator):
    net, slots = simulated(simulator, FIGURE_6, NETWORK)
    nodes = {
        ("E1", "hot"): (1, 2),
        ("E2", "hot"): (3, 4),
        ("U1", "hot"): (4, 5),
        ("E1", "cold"): (7, 9),
        ("E2", "cold"): (10, 11),
    }
    for (unit, side), (inlet, outlet) in nodes.items():
        port = net.states[slots[unit]][side]
        assert port["inlet"] == pytest.approx(TABLE_2[inlet - 1])
        assert port["outlet"] == pytest.approx(TABLE_2[outlet - 1])


def test_the_paper_s_network_has_its_eleven_nodes():
    net, _ = simulated(Nodal, FIGURE_6, NETWORK)
    found = []
    for stream in range(3):
        net.paths[stream].length -= 1  # leave out the idle closer, which is no part of the figure
        condition = net.plant.conditions[stream]
        found += list(
            condition["supply"] + condition["slope"] * node_equations(net, [stream]).solve()
        )
    assert len(found) == 11
    found[7], found[8] = found[8], found[7]  # the paper numbers both branches before E1's outlet
    assert np.array(found) == pytest.approx(np.array(TABLE_2))


@given(st.data(), cases(limits=False))
def test_the_two_simulators_agree(data, case):
    network = data.draw(networks(case))
    (nodal, slots), (sequential, _) = (
        simulated(each, case, network) for each in (Nodal, Sequential)
    )
    units = list(slots.values())
    for side in ("hot", "cold"):
        for figure in ("inlet", "outlet", "share", "entry"):
            expected = nodal.states[units][side][figure]
            assert sequential.states[units][side][figure] == pytest.approx(expected, abs=1e-8)


def test_a_search_goes_the_same_way_with_either():
    search = Search(evaluations=200, workers=1)
    nodal, sequential = (Trial.of(each).design(PLAIN, search) for each in (Nodal, Sequential))
    assert any(unit.type == "exchanger" for unit in nodal.equipment)
    assert nodal.tac == pytest.approx(sequential.tac)
