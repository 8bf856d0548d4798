"""The hybrid's fixed choices, and the reason for each.

A heat is a temperature as a share of the worker's cost scale, so that it suits any case. A length
is a multiple of a reheat's moves, and a size in regions is a multiple of the `region` option.
"""

# The survey
SURVEY_LENGTH, SURVEY_REGIONS = 2.0, 2
"""Enough to show what kind of plant it is, at a cost that does not grow with the plant."""
SMALL_UNIT = 0.03
"""Of the median unit's capital: the price of one more unit where there is no fixed charge."""
MELTING_RANGE = (3e-4, 0.1)
"""Bounds on the melting heat, for cost laws that make a unit look free or priceless."""
FIRST_DESCENT = 0.05
"""While nothing is feasible, descents end at this share of the budget, then at twice the spent."""

# The choice of a way
KNIT = 1.0
"""With more matches than this for each stream, a network is too knit to fall apart by itself."""
BREEDING_REGIONS = 4
"""In a larger plant each member would improve in other places, and only one could win."""
FEW_RESTARTS = 30
"""With room in the budget for fewer, one slow descent beats a population."""

# The heat
LEAST_HEAT, MOST_HEAT = 1e-6, 0.2
"""The bounds of learning: from moving only duties to melting any network."""
HOTTEST_RESTART = 0.1
"""Under a limit on units or changes, one that earns much must go before a better one can come."""
FIRST_REHEAT = 2.0
"""Learning starts this many times below the melting heat, since a reheat should keep something."""
UNHARMED = 0.3
"""The share of reheats that should end no worse than they began. Fewer destroys, more is idle."""
SAME = 3e-5
"""Of the cost scale. Closer costs are one network, tuned twice."""
LEAST_LEARNING = 0.1
"""Steps of the heat's logarithm shrink to this, not to 0, since the right heat drifts."""
HEAT_SPREAD = 0.5
"""The deviation of a walk's heat, in its logarithm, so that heats near the learnt one are tried."""
MENDING = 3.0
"""How much colder a crossed network is annealed, so that it keeps what it inherited."""
COOLING_SPAN = 8.0
"""A walk ends this many times below the heat. The matches are frozen, and tuning does the rest."""

# Walks
RESTART_LENGTH, MENDING_LENGTH = 4.0, 0.5
"""The less of a network is there already, the longer its walk."""
QUENCH = 10
"""After a walk, one move in so many more goes downhill only, to shed the units that do not pay."""
REGION_RANGE = (1 / 2, 4 / 3)
"""A region's size varies about the option, so that its edge falls in different places."""
COOLING_STEP = 2000
"""The moves between two looks at the budget: far more work than the look."""

# The population
ROUNDS = 25
"""Workers share their finds this often: soon enough to help, and seldom enough to wait little."""
FEEDING = 8
"""A member is worth keeping only if the budget has the work of so many restarts for it."""
NARROWING = 1.6
"""The population is whole until 1 / 1.6 of the budget is left, then shrinks to its leader."""
CONTESTANTS = 2
"""The mildest tournament, so that the weaker lineages still breed."""
COVER_SHARE = 0.05
"""The most of the time left that one set partition may take."""
COVER_GAIN = 1e-6
"""Of the cost scale. A cover that gains less is the leader again, to rounding."""

# Territories
TERRITORY_REGIONS = 3
"""The smallest territory of a descent, so that each stream has a choice of partners in it."""
LONG_DESCENT = 0.85
"""The share of the budget at which the descent ends, leaving some for regions."""
DESCENT_SPAN, DESCENT_ROUNDS = 20.0, 60
"""How far it cools, and how often it deals: any two streams should meet at every heat."""
APART = 0.85
"""The share of the budget for trains by themselves. The rest may join them."""
FIRST_SHARE = 0.2
"""The most of the budget for their first networks, so that every train gets one."""
GROUP_ROUNDS = 4
"""Each train is visited so often, so that the last profit from the heat learnt on the first."""
