"""The steps that commands share: reading the input, and keeping the result."""

from __future__ import annotations

import contextlib
import shlex
import signal
import tempfile
import threading
from collections.abc import Callable, Iterator
from pathlib import Path

from henforge._composition.building import build_reports, component_faults, with_unit_types
from henforge._composition.registry import Registry
from henforge._files.config import read_config
from henforge._files.network import load_network
from henforge._files.overrides import Overrides
from henforge._files.results import DESIGN_FILE, check_destination, save
from henforge._files.text import read_toml
from henforge._model.config import Config
from henforge._model.design import Design
from henforge._model.errors import InputError, PluginError
from henforge._model.network import Network
from henforge._model.validation import validate_network
from henforge._terminal.common import say, warn


def read_inputs(
    file: Path, overrides: Overrides, design_file: Path | None, *, settled: bool = True
) -> tuple[Config, Network | None]:
    """The config and, if one is named, a network for it. The faults of both are told at once.

    A network that need not be `settled` may leave out its duties and its split fractions.
    """
    config, faults = read_config(read_toml(file), file, overrides)
    registry = Registry(config.plugins)
    for failure in registry.failures:
        warn(f"{failure}.")
    for note in config.case.notes:
        say(note)
    case_is_sound = bool(config.case.streams)
    faults += component_faults(config, registry)
    network = None
    if design_file is not None:
        try:
            network = load_network(design_file)
            config = with_unit_types(config, network, str(design_file))
            if case_is_sound:
                validate_network(config.case, network, str(design_file), settled=settled)
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(*faults)
    return config, network


def check_out(config: Config, out: Path, force: bool) -> None:
    """Refuse now what could not be saved later."""
    check_destination(out, build_reports(config), force=force)


def keep(design: Design, out: Path, force: bool, command: str | Callable[[Path], str]) -> None:
    """Save a design, elsewhere if its folder has become unusable since it was checked.

    `command` is the command line for the record, or makes it from the folder.
    """
    try:
        _save(design, out, force, command)
    except InputError as error:
        if design.run is None:
            raise
        warn(str(error))
        out = Path(tempfile.mkdtemp(prefix="henforge-"))
        _save(design, out, force, command)
    say(f"Saved in {out}: {', '.join(_results_in(out, design))}")


def command_line(*words: object, settings: list[str] | None) -> str:
    """A command as it would be typed."""
    sets = [word for setting in settings or () for word in ("--set", setting)]
    return shlex.join(["henforge", *map(str, words), *sets])


def _save(design: Design, out: Path, force: bool, command: str | Callable[[Path], str]) -> None:
    try:
        with _patient_until(out / DESIGN_FILE):
            save(design, out, force=force, command=command(out) if callable(command) else command)
    except PluginError as error:
        warn(str(error))


def _results_in(out: Path, design: Design) -> list[str]:
    reports = [name for report in build_reports(design.config) for name in report.files]
    names = [DESIGN_FILE, *(["run.json"] if design.run else []), *reports]
    return [name for name in names if (out / name).exists()]


@contextlib.contextmanager
def _patient_until(design_file: Path) -> Iterator[None]:
    """Let Ctrl-C cut the reports short, but not the writing of the design."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return

    def identity() -> int | None:
        return design_file.stat().st_ino if design_file.exists() else None

    def interrupt(*_: object) -> None:
        if identity() != before:
            say(f"The design is safe in {design_file}.")
            raise KeyboardInterrupt

    before = identity()
    previous = signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
