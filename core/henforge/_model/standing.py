"""Equipment that a search finds already there."""

from __future__ import annotations

import math

import attrs

from henforge._model.network import Unit


@attrs.frozen
class Standing:
    """A unit that is installed when a search begins. It keeps its name wherever it is taken.

    Between its own two sides it may come as close as `approach` (K), where dt_min asks for more.
    Its shells are enough while it needs at most the share `spare_area` more than its area.
    """

    unit: Unit
    approach: float = math.inf
    spare_area: float = 0.0
