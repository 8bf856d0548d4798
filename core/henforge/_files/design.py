"""The content of design.json, which is the same for the same design, and of run.json."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping
from typing import Any

import attrs

from henforge._files.config import unstructure_config
from henforge._files.network import unstructure_network
from henforge._files.text import FORMAT
from henforge._model.design import Design, Run
from henforge._model.equipment import Equipment
from henforge._model.repeating import why_unrepeatable
from henforge._model.validation.values import converter

_OPEN_LEVELS = {"units": 2, "paths": 1, "history": 1, "violations": 1, "warnings": 1}
"""How deep these keys are laid out over several lines. Within that, a value takes one line."""


def design_json(design: Design) -> bytes:
    """The content of design.json."""
    case, paths = design.case, unstructure_network(design.network)["paths"]
    return json_bytes(
        {
            "format": FORMAT,
            "tac": design.tac,
            "feasible": design.feasible,
            "verdict": design.verdict,
            "investment": design.investment,
            "emissions": design.emissions,
            "objective": {"name": design.config.objective.use, "value": design.objective},
            **({"flexibility": attrs.asdict(design.flexibility)} if design.flexibility else {}),
            "case": case.name,
            "currency": case.currency,
            "temperature_unit": case.temperature_unit,
            "periods": [period.name for period in case.periods],
            "costs": converter.unstructure(design.costs),
            "utility_loads": design.utility_loads,
            "outlets": design.outlets,
            "violations": [attrs.asdict(violation) for violation in design.violations],
            "warnings": [attrs.asdict(warning) for warning in design.warnings],
            "checked": design.checked,
            "unchecked": design.unchecked,
            "units": [_unit(equipment) for equipment in design.equipment],
            "paths": {stream.name: paths[stream.name] for stream in case.streams},
        }
    )


def run_json(run: Run, command: str | None = None) -> bytes:
    """The content of run.json."""
    return json_bytes(
        {
            "format": FORMAT,
            "command": command,
            "search_repeats": why_unrepeatable(run) is None,
            "evaluations": run.evaluations,
            "seconds": run.seconds,
            "setup_seconds": run.setup_seconds,
            "started": run.started,
            "interrupted": run.interrupted,
            **({"islands": run.islands} if run.islands else {}),
            "notes": run.notes,
            "versions": run.versions,
            "config": unstructure_config(run.config),
            "history": [
                {"seconds": point.seconds, "evaluations": point.evaluations, "best": point.best}
                for point in run.history
            ],
        }
    )


def json_bytes(content: object) -> bytes:
    """Strict JSON in UTF-8, laid out to be read. What is not a finite number becomes null.

    >>> print(json_bytes({"duty": (1.5, math.inf)}).decode(), end="")
    {
      "duty": [1.5, null]
    }
    """
    return f"{_laid_out(_plain(content), math.inf, '')}\n".encode(errors="backslashreplace")


def _unit(equipment: Equipment) -> dict[str, Any]:
    unit: dict[str, Any] = converter.unstructure(equipment)
    if not equipment.is_custom:
        del unit["cold_duty"], unit["power"]
    return unit


def _plain(value: object) -> Any:
    if isinstance(value, float):
        return float(value) + 0.0 if math.isfinite(value) else None  # adding 0 turns -0 into 0
    if isinstance(value, Mapping):
        return {str(key): _plain(part) for key, part in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    if value is None or isinstance(value, str | int):
        return value
    return _plain(value.tolist()) if hasattr(value, "tolist") else str(value)


def _laid_out(value: Any, levels: float, indent: str) -> str:
    inner = indent + "  "
    if levels > 0 and isinstance(value, dict) and value:
        lines = []
        for key, part in value.items():
            left = levels - 1 if indent else _OPEN_LEVELS.get(key, levels)
            lines.append(f"{inner}{_one_line(key)}: {_laid_out(part, left, inner)}")
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if levels > 0 and isinstance(value, list) and any(map(_wants_a_line, value)):
        lines = [inner + _laid_out(part, levels - 1, inner) for part in value]
        return "[\n" + ",\n".join(lines) + f"\n{indent}]"
    return _one_line(value)


def _wants_a_line(value: object) -> bool:
    return isinstance(value, dict) or (isinstance(value, str) and value.endswith("."))


def _one_line(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False)
