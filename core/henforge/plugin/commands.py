"""For a command: the options, messages and exit statuses that all of them share.

This loads Typer and Rich, so import it only from within `henforge_commands`.
"""

from henforge._engine.components.commands import Command
from henforge._terminal.common import (
    FAILED,
    INTERRUPTED,
    ForceOption,
    JsonOption,
    SetOption,
    parse_overrides,
    print_bytes,
    printable,
    say,
    stderr,
    stdout,
    warn,
)
from henforge._terminal.progress import watching
from henforge._terminal.searching import (
    EvaluationsOption,
    NoSplitsOption,
    OptimiserOption,
    OutOption,
    SchedulerOption,
    SearchFlags,
    SecondsOption,
    SeedOption,
    WorkersOption,
    results_folder,
)
from henforge._terminal.steps import check_out, command_line, read_inputs
from henforge._terminal.summary import show_line, show_table

__all__ = [
    "FAILED",
    "INTERRUPTED",
    "Command",
    "EvaluationsOption",
    "ForceOption",
    "JsonOption",
    "NoSplitsOption",
    "OptimiserOption",
    "OutOption",
    "SchedulerOption",
    "SearchFlags",
    "SecondsOption",
    "SeedOption",
    "SetOption",
    "WorkersOption",
    "check_out",
    "command_line",
    "parse_overrides",
    "print_bytes",
    "printable",
    "read_inputs",
    "results_folder",
    "say",
    "show_line",
    "show_table",
    "stderr",
    "stdout",
    "warn",
    "watching",
]
