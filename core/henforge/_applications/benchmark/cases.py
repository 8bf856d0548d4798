"""The cases that the benchmark runs on."""

from __future__ import annotations

import attrs
import numpy as np

from henforge._api import Case, Costs, Period, Stream, Utility, load_case
from henforge.plugin import in_period
from henforge.plugin.files import example_file


def shipped(name: str) -> Case:
    """One of the shipped cases."""
    return load_case(example_file(f"cases/{name}"))


def with_periods(case: Case, count: int) -> Case:
    """A case's periods in turn until there are so many, each with its flows varied by up to 2 %."""
    random = np.random.default_rng(0)
    originals = [period % len(case.periods) for period in range(count)]
    streams = [
        attrs.evolve(
            stream,
            supply=[in_period(stream.supply, period) for period in originals],
            target=[in_period(stream.target, period) for period in originals],
            cp=[in_period(stream.cp, period) * random.uniform(0.98, 1.02) for period in originals],
        )
        for stream in case.streams
    ]
    return attrs.evolve(case, streams=streams, periods=[Period(str(p + 1)) for p in range(count)])


def synthetic(streams: int, periods: int) -> Case:
    """A random plant, half of its streams hot, with flows that vary by up to 20 % by period."""
    random = np.random.default_rng(0)

    def stream(index: int) -> Stream:
        low = random.uniform(45.0, 180.0)
        high = low + random.uniform(40.0, 110.0)
        supply, target = (high, low) if index % 2 else (low, high)
        return Stream(
            f"{'H' if index % 2 else 'C'}{index // 2 + 1}",
            supply + random.uniform(-5.0, 5.0, periods),
            target,
            cp=random.uniform(10.0, 70.0) * random.uniform(0.8, 1.2, periods),
            h=random.uniform(0.5, 2.5),
        )

    return Case(
        name=f"Synthetic: {streams} streams, {periods} periods",
        dt_min=5.0,
        costs=Costs(fixed=8000.0, area_coefficient=800.0, area_exponent=0.8, annualisation=1.0),
        periods=[Period(str(period + 1)) for period in range(periods)],
        streams=[stream(index) for index in range(streams)],
        utilities=[
            Utility("steam", "hot", 325.0, 325.0, price=70.0, h=1.0),
            Utility("water", "cold", 20.0, 30.0, price=10.0, h=2.0),
        ],
    )


def generated(seed: int) -> Case:
    """A random plant of 8 to 40 streams in up to four periods, with a random cost law."""
    random = np.random.default_rng([1, seed])
    periods = int(random.choice([1, 1, 2, 3, 4]))
    count = round(8 * (5 / periods**0.7) ** random.random())

    def stream(index: int) -> Stream:
        low = random.uniform(40.0, 220.0)
        high = low + random.uniform(25.0, 180.0)
        supply, target = (high, low) if index % 2 else (low, high)
        return Stream(
            f"{'H' if index % 2 else 'C'}{index // 2 + 1}",
            supply + random.uniform(-5.0, 5.0, periods),
            target,
            cp=10 ** random.uniform(1.0, 2.2) * random.uniform(0.85, 1.15, periods),
            h=10 ** random.uniform(-0.7, 0.3),
        )

    exponent = random.uniform(0.65, 1.0)
    coefficient = random.uniform(60.0, 200.0) * 300.0 ** (1 - exponent)  # a m² costs so at 300 m²
    return Case(
        name=f"Generated plant {seed}",
        dt_min=float(random.choice([1.0, 5.0, 10.0])),
        costs=Costs(10 ** random.uniform(3.0, 4.0), coefficient, exponent, annualisation=1.0),
        periods=[Period(str(period + 1)) for period in range(periods)],
        streams=[stream(index) for index in range(count)],
        utilities=[
            Utility("oil", "hot", 450.0, 420.0, price=random.uniform(60.0, 140.0), h=1.0),
            Utility("water", "cold", 15.0, 25.0, price=random.uniform(5.0, 15.0), h=2.0),
        ],
    )
