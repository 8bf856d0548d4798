"""Fixed cases and a custom unit, so that a contract meets every feature however few it draws."""

from __future__ import annotations

from collections.abc import Sequence

import attrs

from henforge._compiler.records import Table
from henforge._engine.components.equipment import UnitType, Variable
from henforge._engine.layout import Slot, State
from henforge._engine.plant import Plant
from henforge._model.case import Case, Period, Segment, Stream, Utility
from henforge._model.costs import Costs
from henforge._model.limits import Limits

PLAIN = Case(
    name="Four streams",
    dt_min=10.0,
    overall_u=0.5,
    costs=Costs(fixed=2000.0, area_coefficient=100.0, area_exponent=1.0, annualisation=1.0),
    periods=(Period("summer", 3.0), Period("winter", 1.0)),
    streams=(
        Stream("H1", (180.0, 170.0), 60.0, cp=(30.0, 33.0)),
        Stream("H2", 150.0, 40.0, cp=15.0),
        Stream("C1", 25.0, 135.0, cp=(20.0, 24.0)),
        Stream("C2", 80.0, (140.0, 150.0), cp=40.0),
    ),
    utilities=(
        Utility("steam", "hot", 220.0, 220.0, price=100.0),
        Utility("water", "cold", 10.0, 20.0, price=15.0),
    ),
)

RICH = Case(
    name="Every kind of stream and limit",
    dt_min=10.0,
    costs=Costs(1000.0, 300.0, 0.8, interest_rate=0.1, lifetime=5.0, splitter=400.0, bypass=200.0),
    periods=(Period("day", 2.0), Period("night", 1.0)),
    streams=(
        Stream("flue gas", 320.0, 140.0, cp=(6.0, 4.0), h=0.1, soft=True, dt_contribution=15.0),
        Stream("vapour", 110.0, 110.0, duty=(900.0, 700.0), h=3.0, kind="hot"),
        Stream("product", 210.0, 45.0, cp=(14.0, 0.0), h=0.8),
        Stream("residue", 190.0, 70.0, cp=9.0, h=0.4),
        Stream(
            "feed",
            30.0,
            190.0,
            h=0.6,
            segments=(
                Segment(130.0, cp=10.0),
                Segment(130.0, duty=(800.0, 600.0), h=2.5),
                Segment(190.0, cp=5.0),
            ),
        ),
        Stream("reboiler", 95.0, 95.0, duty=700.0, h=2.0, kind="cold"),
        Stream("wash", 20.0, 85.0, cp=(12.0, 16.0), h=1.0),
    ),
    utilities=(
        Utility("HP steam", "hot", 250.0, 250.0, price=140.0, h=5.0),
        Utility("LP steam", "hot", 150.0, 150.0, price=70.0, h=5.0, limit=800.0),
        Utility("boiler", "cold", 125.0, 125.0, price=-30.0, h=4.0),
        Utility("water", "cold", 15.0, 25.0, price=10.0, h=1.5),
    ),
    limits=Limits(forbidden=(("product", "wash"),), max_units=16, max_area=600.0),
)

LIMITED = attrs.evolve(
    PLAIN,
    name="Every limit on what is built",
    streams=(
        attrs.evolve(PLAIN.streams[0], splits=False, min_temperature=55.0, tags=("dirty",)),
        *PLAIN.streams[1:3],
        attrs.evolve(PLAIN.streams[3], max_temperature=152.0, fouling=0.2),
    ),
    utilities=(attrs.evolve(PLAIN.utilities[0], emission_factor=1.8), PLAIN.utilities[1]),
    limits=Limits(
        required=(("dirty", "water"),),
        min_area=2.0,
        max_splitters=1,
        max_bypasses=3,
        fixed_splits=True,
    ),
)


@attrs.frozen
class Booster(UnitType):
    """A crude heat pump. It adds `boost` times its duty as power, and lifts 100 K for each 1."""

    name = "sample-booster"

    def variables(self, case: Case) -> Sequence[Variable]:
        return (Variable("boost", 0.05, 0.5),)

    def delivered(self, state: State) -> float:
        return float(state.duty * (1.0 + state.variables[0]))

    def size(self, plant: Plant, unit: Slot, states: Table[State]) -> None:
        for period in range(len(states)):
            state = states[period]
            state.power = state.duty * state.variables[0]
            state.running_cost = 200.0 * state.power
            state.area = 0.05 * state.duty
            unit.area = max(unit.area, state.area)
            if state.duty > 0.0:
                state.margin = 100.0 * state.variables[0] - (state.cold.outlet - state.hot.outlet)
