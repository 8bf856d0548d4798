"""For constraints and objectives: a whole network, and the figures of its units."""

from henforge._engine.components.rules import Constraint, Objective
from henforge._engine.figures import inner_outlet, investment_in, utility_use

__all__ = ["Constraint", "Objective", "inner_outlet", "investment_in", "utility_use"]
