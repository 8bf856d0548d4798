"""Moves."""

from henforge.plugin import Move, hookimpl
from henforge_plugins.moves.levelling import AddLevelExchanger, LevelAreas
from henforge_plugins.moves.loads import ChangeDuty, ChangeVariable, ShiftLoop, ShiftPath
from henforge_plugins.moves.matches import (
    AddExchanger,
    RemoveExchanger,
    Repipe,
    Resequence,
    SwapPartners,
)
from henforge_plugins.moves.series import DivideMatch, JoinMatches
from henforge_plugins.moves.splitters import AddSplitter, ChangeSplit, RemoveSplitter
from henforge_plugins.moves.storing import ChargeStore
from henforge_plugins.moves.streams import SwapStreams
from henforge_plugins.moves.utilities import AddUtility, ChangeUtility


@hookimpl
def henforge_moves() -> list[type[Move]]:
    return [
        ChangeDuty,
        ShiftPath,
        ShiftLoop,
        ChangeVariable,
        LevelAreas,
        AddLevelExchanger,
        ChargeStore,
        AddExchanger,
        RemoveExchanger,
        Repipe,
        Resequence,
        SwapPartners,
        SwapStreams,
        DivideMatch,
        JoinMatches,
        AddSplitter,
        RemoveSplitter,
        ChangeSplit,
        AddUtility,
        ChangeUtility,
    ]
