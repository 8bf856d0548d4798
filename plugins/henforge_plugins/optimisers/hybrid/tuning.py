"""The hybrid's fixed choices, and the reason for each.

A heat is a temperature as a share of the worker's cost scale, so that it suits any case. A length
is a multiple of the `moves` option.
"""

# Rounds and the population
ROUNDS = 40
"""Workers share their finds this often: soon enough to help, and seldom enough to wait little."""
RESTART_SHARE = 0.3
"""Of the budget, for restarts. How many fit in it says how large a population can be fed."""
RESTARTS_A_MEMBER = 4
"""A member is worth keeping only if the budget could improve it several times over."""
NARROWING = 1.6
"""The population is whole until 1 / 1.6 of the budget is left, then shrinks to its leader."""
CONTESTANTS = 2
"""The mildest tournament, so that the weaker lineages still breed."""

# The heat
FIRST_HEAT, LEAST_HEAT, MOST_HEAT = 0.008, 1e-6, 0.2
"""Where learning starts, and its bounds: from moving only duties to melting any network."""
RETURNS = 0.3
"""The share of reheats that should fall back to their matches. Fewer destroys, more is idle."""
LEAST_LEARNING = 0.1
"""Steps of the heat's logarithm shrink to this, not to 0, since the right heat drifts."""
HEAT_SPREAD = 0.5
"""The deviation of a walk's heat, in its logarithm, so that heats near the learnt one are tried."""
TRIAL_REHEATS = 8
"""Reheats that learn the heat before long restarts are spent on it."""
MELTING = 4.0
"""How much hotter than a reheat a restart begins, since it has no structure to keep."""
MENDING = 3.0
"""How much colder a crossed network is annealed, so that it keeps what it inherited."""
COOLING_SPAN = 20.0
"""A walk ends this many times colder than the heat, where the matches have long been frozen."""

# Walks
RESTART_LENGTH, REHEAT_LENGTH, MENDING_LENGTH = 2.0, 1.0, 0.5
"""The less of a network is there already, the longer its walk."""
FIRST_MOVES = 300
"""For each stream. Walks start this short, so that a fair network is there at once."""
GROWTH = 4
"""A walk takes at most one in so many of the evaluations made so far, for the same reason."""
QUENCH = 10
"""After a walk, one move in so many more goes downhill only, so that costs compare fairly."""
REGION_RANGE = (1 / 2, 4 / 3)
"""A region's size varies about the option, so that its edge falls in different places."""

# Small budgets
FEW_RESTARTS = 8
"""With room for fewer, one slow descent beats a population."""
LONG_DESCENT = 0.8
"""The share of the budget at which that descent ends, leaving some for reheats."""
FIRST_DESCENT = 0.05
"""While nothing is feasible, descents end at this share of the budget, then at twice the spent."""
DESCENT_STEP = 2000
"""The moves between two looks at the budget: far more work than the look."""

# The polish
WORTH_POLISHING = 0.01
"""How far above the leader's cost. The polish seldom gains more."""
POLISH_AGAIN = 0.3
"""How often a network with its parent's matches is polished, though that was done before."""
POLISH_ITERATIONS = 30
"""About what SLSQP takes, for judging beforehand whether a polish can be afforded."""
POLISH_TOLL, POLISH_DOUBLING, POLISH_VARIABLES = 4.0, 20.0, 160.0
"""One of its evaluations takes as long as toll + (variables / doubling)² moves, for SLSQP's own
algebra. It tunes no more variables than the last figure at once."""
HOPE = 2.0
"""A polish is tried if so many times the usual gain would earn the network a place."""
GAIN_MEMORY = 0.8
"""The weight of the past in that usual gain: about the last five polishes."""

# Recombination
COVER_SHARE = 0.05
"""The most of the time left that one set partition may take."""
COVER_GAIN = 1e-6
"""Of the cost scale. A cover that gains less is the leader again, to rounding."""
SAME = 3e-5
KICK_RANGE = (10.0, 150.0)
KICK_MOVES = 2
HOP_ROOM = 32
HOP_LEARNING = 0.1
CLIMBS = 0.06
