"""For moves, representations and simulators: a network under edit."""

from henforge._engine.balancing import settle_touched
from henforge._engine.components.networks import Move, Representation, Simulator
from henforge._engine.draft import Draft, focus_on, touch_stream, touch_unit
from henforge._engine.editing import (
    add_unit,
    change_side,
    is_closer,
    is_stream,
    may_match,
    pick_partner,
    pick_stream,
    pick_type,
    pick_unit,
    remove_unit,
    set_duty,
    touch_loads,
)
from henforge._engine.grafting import graft
from henforge._engine.layout import BRANCH, MIX, PASS, SPLIT, Layout, is_feasible
from henforge._engine.paths import (
    add_splitter,
    claim_slot,
    insert_step,
    lift,
    position_of,
    remove_splitter,
)
from henforge._engine.routes import (
    ANY_UTILITY,
    DIRECT,
    IN_USE,
    LOOP,
    extend_route,
    find_route,
    room,
    shift_route,
)

__all__ = [
    "ANY_UTILITY",
    "BRANCH",
    "DIRECT",
    "IN_USE",
    "LOOP",
    "MIX",
    "PASS",
    "SPLIT",
    "Draft",
    "Layout",
    "Move",
    "Representation",
    "Simulator",
    "add_splitter",
    "add_unit",
    "change_side",
    "claim_slot",
    "extend_route",
    "find_route",
    "focus_on",
    "graft",
    "insert_step",
    "is_closer",
    "is_feasible",
    "is_stream",
    "lift",
    "may_match",
    "pick_partner",
    "pick_stream",
    "pick_type",
    "pick_unit",
    "position_of",
    "remove_splitter",
    "remove_unit",
    "room",
    "set_duty",
    "settle_touched",
    "shift_route",
    "touch_loads",
    "touch_stream",
    "touch_unit",
]
