"""A config's plugins on their way to another machine, which need not share a disk."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Mapping, Sequence
from pathlib import Path

import attrs
import platformdirs

from henforge._files.atomic import write_atomically
from henforge._model.config import Config
from henforge._model.errors import HenforgeError
from henforge._model.validation.faults import listing
from henforge._running.cluster.plugin_code import PluginCode


def received(
    config: Config, sources: Sequence[bytes], digests: Mapping[str, str], code: PluginCode, by: str
) -> Config:
    """A config from another machine, with its local plugins as files on this one.

    `sources` are their contents, and `digests` what `PluginCode.of` gave for the sender, whom
    messages call `by`. Raises HenforgeError if a plugin is missing here, or has other code.
    """
    config = attrs.evolve(config, plugins=tuple(map(_plugin_here, config.plugins, sources)))
    here = code.of(config)
    if other := [name for name in here if name in digests and here[name] != digests[name]]:
        raise HenforgeError(
            f"The code of {listing(other)} is not what {by} began with: it has been "
            "edited since, or this machine has another version."
        )
    return config


def _plugin_here(path: Path, source: bytes) -> Path:
    """The plugin's own file if it is here and unedited, or else a copy of what was sent.

    A copy is named by its content, so that its compiled kernels are found again.
    """
    digest = hashlib.sha256(source).hexdigest()[:16]
    cache = Path(os.environ.get("HENFORGE_CACHE") or platformdirs.user_cache_path("henforge"))
    copy = cache / "plugins" / digest / path.name
    for candidate in (path, copy):
        try:
            if candidate.read_bytes() == source:
                return candidate
        except OSError:
            continue
    write_atomically(copy, source, force=True)
    return copy
