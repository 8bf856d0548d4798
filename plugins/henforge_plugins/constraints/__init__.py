"""The constraints that keep a search to the limits of its case, and caps that a config may add."""

from henforge.plugin import Constraint, hookimpl
from henforge_plugins.constraints.caps import MaxEmissions, MaxInvestment
from henforge_plugins.constraints.counts import MaxBypasses, MaxSplitters, MaxUnits
from henforge_plugins.constraints.matches import Forbidden, Required
from henforge_plugins.constraints.operation import TemperatureLimits, UtilityLimits
from henforge_plugins.constraints.sizes import MaxArea, MinArea
from henforge_plugins.constraints.splitting import FixedSplits, Splits


@hookimpl
def henforge_constraints() -> list[type[Constraint]]:
    return [
        Forbidden,
        Required,
        MaxUnits,
        MinArea,
        MaxArea,
        Splits,
        MaxSplitters,
        FixedSplits,
        MaxBypasses,
        TemperatureLimits,
        UtilityLimits,
        MaxEmissions,
        MaxInvestment,
    ]
