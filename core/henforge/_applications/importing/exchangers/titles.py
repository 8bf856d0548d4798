"""What the titles of an exchanger sheet mean."""

from __future__ import annotations

import re
from functools import lru_cache

from henforge._applications.importing.units import Quantity
from henforge._applications.importing.vocabulary import meanings_of, plain

SIDES = ("hot", "cold")
TEMPERATURES = ("hot_in", "hot_out", "cold_in", "cold_out")

QUANTITIES = {
    "area": Quantity.AREA,
    "shell_area": Quantity.AREA,
    "ua": Quantity.CAPACITY_FLOW,
    "u": Quantity.COEFFICIENT,
    "fouling": Quantity.FOULING,
    "shells": Quantity.NUMBER,
    "duty": Quantity.POWER,
    **dict.fromkeys(TEMPERATURES, Quantity.TEMPERATURE),
    "hot_share": Quantity.NUMBER,
    "cold_share": Quantity.NUMBER,
}
HARDWARE = ("area", "shell_area", "ua", "u", "fouling", "shells")
"""The numbers that are the same in every period."""

WORDS = ("hot", "cold", "type", "hot_position", "cold_position")
COLUMNS = ("tag", *WORDS, "period", "in_service", "bypass", *QUANTITIES)

_UNIT = "(?:heat)?exchanger|hx|hex|he|unit|equipment|item|match|apparat|echangeur|intercambiador"
_SIZE = "(?:installed|existing|total|effective|actual|heat|transfer|exchanger?|ht)*"
_WHOLE = {
    "tag": f"(?:{_UNIT})?(?:tag|name|id|no|number)(?:no|number)?|{_UNIT}|换热器|位号",
    "type": f"(?:{_UNIT}|tema)?(?:type|kind|typ|tipo)",
    "area": f"{_SIZE}(?:area|surface(?:area)?|a|flae?che|superficie|面积)(?:a|installed|total)?",
    "shell_area": f"{_SIZE}(?:area|surface)(?:per|each|ofeach)?shell",
    "ua": "(?:overall|design|actual)?(?:ua|ka)(?:value)?",
    "u": "(?:overall|design|service|actual)?(?:u|htc|(?:heattransfer)?coefficientu?)(?:value)?",
    "shells": "(?:no|number|n|#)?(?:of)?shells(?:inseries|series)?|seriesshells|shellcount",
    "duty": "(?:measured|actual|operating)?(?:heat)?(?:duty|load|q)q?",
    "in_service": "inservice|status|active|online|inuse",
    "bypass": "bypass(?:ed|open|fraction)?",
}
_SIDE = {
    "hot": "hot|heiss(?:er)?|warm(?:er)?|chaud|caliente|quente|热|shell(?=.)",
    "cold": "cold|kalt(?:er)?|froid|fri[oa]|冷|tube(?=.)",
}
_FILLER = "side|stream|fluid|medium|utility|process|strom|seite|flux|fluide|corri?ente|物流|流股"
_DEGREES = "(?:t|temp|temperature?)?"
_OF_A_SIDE = {
    "": "(?:name|id|tag|no|or)?",
    "_in": f"{_DEGREES}(?:in|i|inlet|entry|supply|ein|entree|entrada|入口|进口){_DEGREES}",
    "_out": f"{_DEGREES}(?:out|o|outlet|exit|target|aus|sortie|salida|saida|出口){_DEGREES}",
    "_position": "(?:position|pos|order|sequence|seq)(?:on|in|along)?(?:the)?(?:no)?",
    "_share": "(?:branch|split|flow)*(?:share|fraction|split)(?:on|of)?",
}
_SYMBOL = re.compile("t?([hc])t?(in|out|i|o)")
_NO_BEARING = re.compile(
    "no|nr|#|row|item|.*(?:pressure|year|date|built|material|drawing|length|diameter|weight|"
    "baffle|pitch|tubes|manufacturer|vendor|serial).*"
)

NAMES_A_SIDE = re.compile("|".join(_SIDE.values()) + "|^t?[hc]t?[io]")


@lru_cache(maxsize=4096)
def meaning_of(words: str) -> str | None:
    """What a column with this title holds.

    >>> [meaning_of(t) for t in ("Hot stream", "T cold, out", "Position on hot", "Thi", "Notes")]
    ['hot', 'cold_out', 'hot_position', 'hot_in', None]
    """
    key = plain(words)[:60]
    for meaning, pattern in _WHOLE.items():
        if re.fullmatch(pattern, key):
            return meaning
    if symbol := _SYMBOL.fullmatch(key):
        return f"{SIDES[symbol[1] == 'c']}_{'in' if symbol[2][0] == 'i' else 'out'}"
    for side, pattern in _SIDE.items():
        rest, count = re.subn(pattern, "", key, count=1)
        for ending, what in _OF_A_SIDE.items():
            if count and re.fullmatch(what, re.sub(_FILLER, "", rest)):
                return side + ending
    return next((m for m in meanings_of(words) if m in ("period", "duty", "fouling")), None)


def is_by_construction(title: str) -> bool:
    """Whether a title says shell or tube, either of which may be the hot side."""
    return re.search("shell|tube", plain(title)) is not None


def has_no_bearing(words: str) -> bool:
    """Whether the numbers under a title cannot change the network."""
    return _NO_BEARING.fullmatch(plain(words)) is not None
