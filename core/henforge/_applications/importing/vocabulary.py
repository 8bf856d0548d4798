"""Titles and labels, matched to what they mean."""

from __future__ import annotations

import re
import unicodedata
from functools import cache, lru_cache

from henforge._applications.importing import languages
from henforge._applications.importing.meanings import MEANINGS, SETTINGS, Meaning

_MAX_TITLE = 60

_NAME_RANKS = (
    "^(?!utilit).*(?:name|nom|名[称稱])",
    "stream|strom|flux|courant|corri?ente|物流|流股",
    "utili[td]|betriebsmittel|公用工程",
    "tag|label|descri|service|designation|fluid|bezeichnung",
    "",
)
_KINDS = {
    "hot": "h|hs|hot|hot(?:process)?streams?|processhot|hotprocess|(?:heat)?source",
    "cold": "c|cs|cold|cold(?:process)?streams?|processcold|coldprocess|(?:heat)?sink",
    "hot utility": "hu|uh|(?:hot|heating)utilit(?:y|ies)|utilityhot",
    "cold utility": "cu|uc|(?:cold|cooling)utilit(?:y|ies)|utilitycold",
    "both": "both|hotcold|hotandcold|hotorcold",
    "utility": "u|utilit(?:y|ies)(?:data|streams?|table)?",
    "process": "p|process|(?:process)?streams?(?:data|table)?",
    "power": "electricity|electric(?:al)?|power|(?:shaft)?work",
}
_LEVEL = (
    r"(?:v?[hmli]p|(?:high|medium|low)pressure|[hmn]d|[ahmb]p|sat(?:urated)?|\d+(?:bar|psi)?g?)?"
)
_UTILITY_NAMES = {
    "hot": re.compile(
        rf"{_LEVEL}(?:steam|(?:heiz)?dampf|vapeur|[高中低]?压?蒸汽){_LEVEL}\d*|"
        r"(?:hu|v?[hml]ps|hotutility|heatingutility|(?:hot|thermal)oil|thermool|firedheater|"
        r"furnace|vapor(?:de)?(?:agua|alta|media|baja|baixa)\w*|导热油)\d*"
    ),
    "cold": re.compile(
        r"(?:cu|cw|chw|coldutility|coolingutility|(?:cooling|chilled|tower)(?:tower)?water|"
        r"refrigerant|refrigeration|coolant|aircool(?:er|ing)|kue?hlwasser|kae?ltemittel|"
        r"eaude?refroidissement|aguade(?:enfriamiento|refrigeracion|resfriamento)|循?环?冷却水)\d*"
    ),
}
_COUNT = re.compile(
    "^(?:no|nr|num|number|n|#)of|^(?:#|n|no|num)?(?:units|trains|lines|copies)$|qty|quantity|"
    "count$|parallel|multipli|anzahl|nombrede|cantidad|quantidade|数量|台数"
)
_TOTAL = re.compile(
    "(?:hot|cold)?(?:(?:grand|sub)?totals?|sum|summe|somme|suma|soma|总计|gesamt|σ|∑|net|合計|合计|итого)"
    "(?:of|hot|cold|heat|heating|cooling|streams?|duty|duties|loads?){0,3}"
)


@lru_cache(maxsize=4096)
def squash(text: str) -> str:
    """A title without case, spaces or punctuation.

    >>> squash("ΔT_min "), squash("Supply Temp.")
    ('dtmin', 'supplytemp')
    """
    folded = unicodedata.normalize("NFKC", text).casefold()
    return re.sub(r"[^\w#∑]|_", "", re.sub("[δ∆△]", "d", folded).replace("ṁ", "mdot"))


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """A squashed text without accents, which people often leave out."""
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", squash(text)))


@cache
def _pattern(name: str, meaning: Meaning) -> re.Pattern[str]:
    own = meaning.words.split()
    foreign = languages.WORDS.get(name, "").split()
    fillers = "|".join([*meaning.fillers.split(), *languages.FILLERS.get(name, "").split()])
    fillers = fillers or "(?!)"
    words = "|".join(own)
    # A symbol may follow the words, as in "Heat transfer coefficient h". Single letters
    # stand only there or alone, or any short word could be spelt from them.
    long_words = "|".join(word for word in own + foreign if len(word) > 1)
    of = f"(?:{'|'.join(languages.JOINING.split())})?" * bool(foreign)
    return re.compile(
        f"(?:(?:{fillers}){of}){{0,3}}(?:{long_words})"
        f"(?:{of}(?:{fillers}|{long_words})){{0,4}}(?:{words})?"
        f"|(?:{words})(?:{fillers}){{0,2}}"
    )


@lru_cache(maxsize=4096)
def meanings_of(title: str) -> tuple[str, ...]:
    """All that a column with this title could hold.

    >>> meanings_of("Supply Temperature T_in"), meanings_of("Cp"), meanings_of("Inlet pressure")
    (('supply',), ('cp', 'specific_heat'), ())
    """
    return _matching(title, MEANINGS)


@lru_cache(maxsize=4096)
def setting_of(label: str) -> str | None:
    return next(iter(_matching(label, SETTINGS)), None)


def _matching(title: str, meanings: dict[str, Meaning]) -> tuple[str, ...]:
    key = plain(title)
    if len(key) > _MAX_TITLE:
        return ()
    return tuple(name for name, m in meanings.items() if _pattern(name, m).fullmatch(key))


NUMBERING = len(_NAME_RANKS)
"""The rank from which a column only numbers the rows."""


def name_rank(title: str) -> int:
    """Of several columns that could name the streams, the lowest rank does."""
    key = plain(title)
    numbering = re.search("(?:number|nummer|numero|nr|no|#|id|号)$", key) is not None
    rank = next(rank for rank, word in enumerate(_NAME_RANKS) if re.search(word, key))
    return rank + numbering * NUMBERING


@lru_cache(maxsize=4096)
def kind_of(text: str) -> str | None:
    """What a cell or a heading such as "HU" or "Cold streams" says that a row is."""
    key, kinds = plain(text), (*_KINDS.items(), *languages.KINDS.items())
    return next((kind for kind, words in kinds if re.fullmatch(words, key)), None)


def has_utility_name(name: str, kind: str | None) -> bool:
    """Whether a name is that of a usual hot, or cold, utility."""
    return kind in _UTILITY_NAMES and bool(_UTILITY_NAMES[kind].fullmatch(plain(name)))


def counts_copies(title: str) -> bool:
    """Whether a title such as "No. of units" says how many there are of each row."""
    return _COUNT.search(plain(title)) is not None


@lru_cache(maxsize=4096)
def is_total(text: str) -> bool:
    """Whether a label marks a row of sums. A "Total condenser" is a stream."""
    return _TOTAL.fullmatch(squash(text.partition("(")[0])) is not None
