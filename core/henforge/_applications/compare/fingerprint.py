"""What a run depends on, in digests, so that a resumed study can say what has changed."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Mapping

from henforge._applications.compare.model import Trial
from henforge.plugin.files import unstructure_config

Fingerprint = Mapping[str, str]
"""A digest for each part of the input, under the name by which a message calls that part."""

_WITHOUT_EFFECT = ("format", "name", "source", "currency", "reports", "plugins")


def fingerprint(trial: Trial) -> Fingerprint:
    """The digests of a trial's content. Comments, layout and where files lie do not count."""
    method = unstructure_config(trial.config)
    case, search = method.pop("case"), method.pop("search")
    parts = {
        "the budget": [search.get("seconds"), search.get("evaluations")],
        "workers": search["workers"],
        "the local plugins": [source.splitlines() for source in trial.plugin_sources],
        **{f"[{key}]": table for key, table in method.items() if key not in _WITHOUT_EFFECT},
        **{f"the case's {key}": part for key, part in case.items() if key not in _WITHOUT_EFFECT},
    }
    # An empty part is left out, so that one added by a later release is no change.
    return {name: _digest(part) for name, part in parts.items() if part not in ({}, [])}


def differences(before: Fingerprint, now: Fingerprint) -> list[str]:
    """The names of the parts that differ."""
    return [name for name in {**now, **before} if before.get(name) != now.get(name)]


def _digest(part: object) -> str:
    return hashlib.sha256(json.dumps(part, sort_keys=True, default=str).encode()).hexdigest()[:16]
