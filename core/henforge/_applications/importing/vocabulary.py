"""The words that stream tables use."""

from __future__ import annotations

import re
import unicodedata
from functools import cache, lru_cache

import attrs

from henforge._applications.importing.units import Quantity

_MAX_TITLE = 60


@attrs.frozen
class Meaning:
    """What a column can hold. Its title has one of `words`, perhaps among some `fillers`.

    Both are regular expressions over squashed titles, parted by spaces. Text has no quantity.
    """

    label: str
    words: str
    quantity: Quantity | None = None
    fillers: str = ""


_TEMPERATURE = "temperatures? temperatur temp t stream utility process spec"
_COST = "hx hex heatexchanger exchanger unit cost costs capital annual law of"

MEANINGS = {
    "name": Meaning(
        "name",
        "names? streams? utility utilities description tag id label service number nr no # item "
        "fluid designation",
        fillers="process hot cold",
    ),
    "kind": Meaning(
        "kind",
        "type kind category class designation hotcold hotorcold coldhot hc horc",
        fillers="stream utility",
    ),
    "period": Meaning(
        "period", "periods? season scenario case mode campaign", fillers="operating name id no"
    ),
    "supply": Meaning(
        "supply temperature",
        "supply sup inlet in initial start source from entry ts ti t1 tsupp",
        Quantity.TEMPERATURE,
        _TEMPERATURE,
    ),
    "target": Meaning(
        "target temperature",
        "target targ tar tgt outlet out final end exit return to tt tf t2",
        Quantity.TEMPERATURE,
        _TEMPERATURE,
    ),
    "cp": Meaning(
        "heat capacity flow",
        "[mfw]?cp mdotcp mxcp mc heatcapacity capacityflow capacityrate f c w",
        Quantity.CAPACITY_FLOW,
        "flow rate stream heat total",
    ),
    "duty": Meaning(
        "duty",
        "duty load q dh deltah enthalpy heatflow heat power",
        Quantity.POWER,
        "change flow rate stream total thermal delta dot",
    ),
    "mass_flow": Meaning(
        "mass flow", "massflow massrate flow mdot m f w", Quantity.MASS_FLOW, "rate stream"
    ),
    "specific_heat": Meaning(
        "specific heat",
        "specificheat specheat spheat cp heatcapacity c",
        Quantity.SPECIFIC_HEAT,
        "capacity mass average avg mean",
    ),
    "latent_heat": Meaning(
        "heat per mass",
        "latent specificenthalpy enthalpy dh deltah hvap hfg vapori[sz]ation",
        Quantity.SPECIFIC_ENTHALPY,
        "heat of change vap",
    ),
    "h": Meaning(
        "film coefficient",
        "h htc film heattransfer alpha α",
        Quantity.COEFFICIENT,
        "coefficients? coeff? value stream utility",
    ),
    "dt_contribution": Meaning(
        "approach contribution",
        "(?:d|delta)?t(?:min)?cont(?:rib(?:ution)?)? contribution (?:d|delta)tmin2",
        Quantity.DIFFERENCE,
        "approach temperature temp dt dtmin",
    ),
    "price": Meaning(
        "price",
        "price costs? tariff",
        Quantity.PRICE,
        "stream utility unit energy annual operating",
    ),
    "limit": Meaning(
        "limit", "limit max(?:imum)?(?:load|duty) availability available", Quantity.POWER, "utility"
    ),
    "duration": Meaning(
        "duration",
        "duration hours weight share dop length days months fraction",
        Quantity.TIME,
        "period operating annual of per year time",
    ),
    "soft": Meaning("soft target", "soft", fillers="stream target"),
    "forbidden": Meaning("forbidden matches", "forbidden", fillers="match(?:es)? with"),
    "fixed": Meaning(
        "fixed cost of a unit",
        "fixed (?:hx|hex|exchanger)unitcost installation",
        Quantity.MONEY,
        f"{_COST} charge",
    ),
    "area_coefficient": Meaning(
        "area cost coefficient",
        "area(?:cost)?coeff?(?:icient)? areacost variablecost costperarea",
        Quantity.AREA_PRICE,
        _COST,
    ),
    "area_exponent": Meaning("area exponent", "exponent exp", Quantity.NUMBER, f"{_COST} area a"),
    "annualisation": Meaning(
        "annualisation factor",
        "annuali[sz]ation annuali[sz]ing annuity capitalrecovery crf",
        Quantity.NUMBER,
        "factor",
    ),
    "interest_rate": Meaning("interest rate", "interest discount", Quantity.NUMBER, "rate of"),
    "lifetime": Meaning(
        "lifetime", "lifetime life", Quantity.TIME, "plant project service serv equipment"
    ),
}
"""In order of preference: a title with two meanings takes the first that fits its unit."""

LOADS = ("cp", "duty", "mass_flow")
COST_LAW = ("fixed", "area_coefficient", "area_exponent")
COST_KEYS = (*COST_LAW, "annualisation", "interest_rate", "lifetime")

SETTINGS = {
    "dt_min": Meaning(
        "dt_min",
        "(?:d|delta)tmin(?:imum)? min(?:imum)?(?:temp(?:erature)?)?(?:approach|difference) "
        "min(?:imum)?(?:d|delta)t emat",
        Quantity.DIFFERENCE,
        "temperature temp global",
    ),
    "overall_u": Meaning(
        "overall_u",
        "u overall(?:heattransfer|htc)",
        Quantity.COEFFICIENT,
        "overall coefficient coeff value",
    ),
    "hours": Meaning(
        "operating hours",
        "op(?:erating|eration)?(?:hours|time) hours(?:peryear|ofoperation) annualhours",
        Quantity.TIME,
        "annual per year",
    ),
} | {key: MEANINGS[key] for key in COST_KEYS}
"""Single values that stand beside their label, outside any table."""

_NAME_RANKS = ("name", "stream|utilit", "tag|label|description|service|designation|fluid", "")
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
_TOTAL = re.compile(
    "(?:hot|cold)?(?:(?:grand|sub)?totals?|sum|summe|gesamt|σ|∑|net|合計|合计|итого)"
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


@cache
def _pattern(meaning: Meaning) -> re.Pattern[str]:
    words = "|".join(meaning.words.split())
    fillers = "|".join(meaning.fillers.split()) or "(?!)"
    # A symbol may follow the words, as in "Heat transfer coefficient h". Single letters
    # stand only there or alone, or any short word could be spelt from them.
    long_words = "|".join(word for word in meaning.words.split() if len(word) > 1)
    return re.compile(
        f"(?:{fillers}){{0,3}}(?:{long_words})(?:{fillers}|{long_words}){{0,4}}(?:{words})?"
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
    key = squash(title)
    if len(key) > _MAX_TITLE:
        return ()
    return tuple(name for name, meaning in meanings.items() if _pattern(meaning).fullmatch(key))


def name_rank(title: str) -> int:
    """Of several columns that could name the streams, the lowest rank does."""
    key = squash(title)
    numbering = re.search("(?:number|nr|no|#|id)$", key) is not None
    rank = next(rank for rank, word in enumerate(_NAME_RANKS) if re.search(word, key))
    return rank + numbering * len(_NAME_RANKS)


@lru_cache(maxsize=4096)
def kind_of(text: str) -> str | None:
    """What a cell or a heading such as "HU" or "Cold streams" says that a row is."""
    key = squash(text)
    return next((kind for kind, words in _KINDS.items() if re.fullmatch(words, key)), None)


@lru_cache(maxsize=4096)
def is_total(text: str) -> bool:
    """Whether a label marks a row of sums. A "Total condenser" is a stream."""
    return _TOTAL.fullmatch(squash(text.partition("(")[0])) is not None
