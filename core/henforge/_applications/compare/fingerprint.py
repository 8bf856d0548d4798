"""What a run depends on, in digests, so that a resumed study can say what has changed."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Mapping

import attrs

from henforge._api import Config
from henforge._applications.compare.model import Trial
from henforge.plugin.files import unstructure_config

_WITHOUT_EFFECT = ("format", "name", "source", "currency", "reports", "plugins")

# Saved journals have these tables even at their defaults. Any other counts only once it is set,
# so that a table which a later release adds is no change.
_ALWAYS_RECORDED = (
    *("optimiser", "acceptance", "cooling", "representation"),
    *("simulator", "cost", "correction"),
)


@attrs.frozen
class Fingerprint:
    """Digests of a run's inputs, by what a message calls them, and of its plugins' packages.

    `code` is None for a run from a release that did not record it.
    """

    inputs: Mapping[str, str]
    code: Mapping[str, str] | None


def fingerprint(trial: Trial) -> Fingerprint:
    """The digests of a trial's content. Comments, layout and where files lie do not count."""
    method = unstructure_config(trial.config)
    defaults = unstructure_config(Config(case=trial.config.case))
    case, search = method.pop("case"), method.pop("search")
    tables = {k: v for k, v in method.items() if k in _ALWAYS_RECORDED or v != defaults.get(k)}
    parts = {
        "the budget": [search.get("seconds"), search.get("evaluations")],
        "workers": search["workers"],
        "the local plugins": [source.splitlines() for source in trial.plugin_sources],
        **{f"[{key}]": table for key, table in tables.items() if key not in _WITHOUT_EFFECT},
        **{f"the case's {key}": part for key, part in case.items() if key not in _WITHOUT_EFFECT},
    }
    # An empty part is left out, so that one added by a later release is no change.
    inputs = {name: _digest(part) for name, part in parts.items() if part not in ({}, [])}
    return Fingerprint(inputs, trial.plugin_code)


def differences(before: Fingerprint, now: Fingerprint) -> list[str]:
    """The names of the parts that differ."""
    packages = [] if before.code is None else _differing(before.code, now.code or {})
    return [*_differing(before.inputs, now.inputs), *(f"the code of {name}" for name in packages)]


def _differing(before: Mapping[str, str], now: Mapping[str, str]) -> list[str]:
    return [name for name in {**now, **before} if before.get(name) != now.get(name)]


def _digest(part: object) -> str:
    return hashlib.sha256(json.dumps(part, sort_keys=True, default=str).encode()).hexdigest()[:16]
