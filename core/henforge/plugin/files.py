"""For an application that reads or writes henforge's files, or builds a config's components."""

from henforge._composition.building import compose, table_readers
from henforge._files.atomic import already_exists, write_atomically
from henforge._files.case import structure_case, unstructure_case
from henforge._files.config import read_config, unstructure_config
from henforge._files.design import design_json, json_bytes, run_json
from henforge._files.examples import example_file
from henforge._files.network import unstructure_network
from henforge._files.overrides import apply_settings, settings_of
from henforge._files.results import DESIGN_FILE, RUN_FILE
from henforge._files.text import FORMAT, FilePath, check_format, read_toml
from henforge._model.validation import validate_network

__all__ = [
    "DESIGN_FILE",
    "FORMAT",
    "RUN_FILE",
    "FilePath",
    "already_exists",
    "apply_settings",
    "check_format",
    "compose",
    "design_json",
    "example_file",
    "json_bytes",
    "read_config",
    "read_toml",
    "run_json",
    "settings_of",
    "structure_case",
    "table_readers",
    "unstructure_case",
    "unstructure_config",
    "unstructure_network",
    "validate_network",
    "write_atomically",
]
