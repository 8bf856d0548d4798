"""For an application that asks how far a network's conditions may drift, or designs for that.

`DriftModel` answers for one network. `Rounds` turns any search into one that keeps the case's
`limits.flexibility`, and `with_index` gives a finished design its index.
"""

from henforge._model.drifts import LARGEST_INDEX, Drift, drifts_of
from henforge._running.flexibility.confirming import with_index
from henforge._running.flexibility.model import Critical, DriftModel
from henforge._running.flexibility.rounds import Rounds
from henforge._running.flexibility.wording import cause_of, limits_in_words

__all__ = [
    "LARGEST_INDEX",
    "Critical",
    "Drift",
    "DriftModel",
    "Rounds",
    "cause_of",
    "drifts_of",
    "limits_in_words",
    "with_index",
]
