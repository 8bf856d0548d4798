"""For an application that asks how installed equipment can be run: the model of one period.

With constant CPs and fixed splits, a bypassed exchanger passes any duty up to ε × C_min × (hot
inlet − cold inlet), and both inlets are linear in the duties upstream. So a period is a linear
program. Free splits, segments and custom units make it a sequence of them.

`PeriodModel` answers with a `Setting`. `network_with` turns one setting for each period into a
network, and `henforge.evaluate_installed` turns that into a checked design.
"""

from henforge._model.network import splitters_of
from henforge._running.operation.model import PeriodModel
from henforge._running.operation.results import Limit, Setting, network_with

__all__ = ["Limit", "PeriodModel", "Setting", "network_with", "splitters_of"]
