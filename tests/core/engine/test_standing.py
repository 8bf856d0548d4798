"""An installed unit stays one unit, with its tag, whatever is done to the network."""

import attrs
import numpy as np

import henforge
from henforge import Network
from henforge._engine.assembly.conversion import load_network, to_network
from henforge._engine.assembly.drafts import Capacity, build_draft, layout_like
from henforge._engine.assembly.plants import build_plant
from henforge._engine.chance import seeded
from henforge._engine.draft import commit
from henforge._engine.layout import copy_layout
from henforge.plugin import graft
from henforge.plugin.files import compose
from henforge.plugin.standing import Standing


def test_a_graft_takes_a_unit_from_where_the_draft_has_it_at_work(configs):
    config = henforge.load_config(configs / "plants" / "hallberg-5.toml")
    existing = henforge.load_network(configs / "plants" / "hallberg-5-existing.json")
    method = attrs.evolve(compose(config), standing=tuple(map(Standing, existing.units)))
    plant = build_plant(config.case, method.correction, method.units)
    net = build_draft(method, plant, Capacity.for_search(method, existing), seeded(1))
    donor, swap = layout_like(net.live, plant), {"E3": "E4", "E4": "E3"}
    load_network(net, method, existing, closers=True)
    copy_layout(net.live, donor)
    swapped = Network(
        [attrs.evolve(unit, name=swap.get(unit.name, unit.name)) for unit in existing.units],
        {
            stream: [swap.get(name, name) for name in path]
            for stream, path in existing.paths.items()
        },
    )
    load_network(net, method, swapped, closers=True)
    commit(net)

    assert graft(net, donor, np.array([1, 0, 0, 1, 0]))  # H1 and C1, which E3 joins today
    paths = to_network(net.live, method).paths
    assert (paths["H1"], paths["H2"]) == (("E3", "E5"), ("E8", "E6"))
