"""How units, money and multipliers are spelt."""

from __future__ import annotations

import re
import unicodedata

_SPELLINGS = {
    "delta_degC": "c oc degc celsius centigrade 摄氏度",
    "kelvin": "k degk kelvin",
    "delta_degF": "f of degf fahrenheit",
    "W": "w watt watts 瓦",
    "kW": "kw kwth 千瓦",
    "MW": "mw mwth",
    "GW": "gw",
    "J": "j",
    "kJ": "kj",
    "MJ": "mj",
    "GJ": "gj",
    "kWh": "kwh",
    "MWh": "mwh",
    "GWh": "gwh",
    "cal_it": "cal",
    "kcal_it": "kcal",
    "Mcal_it": "mcal",
    "Gcal_it": "gcal mmkcal",
    "Btu_it": "btu",
    "kBtu_it": "kbtu",
    "MBtu_it": "mmbtu",  # "MBtu" is a thousand to some and a million to others, so it is refused
    "second": "s sec",
    "minute": "min",
    "hour": "h hr hrs hour hours std 小时",
    "day": "d day days",
    "week": "week weeks",
    "month": "month months",
    "year": "y a yr yrs year years annum jahr jahre an ans año años ano anos 年",
    "gram": "g gm",
    "kg": "kg",
    "tonne": "t te tonne tonnes 吨",
    "lb": "lb lbs lbm",
    "klb": "klb",
    "meter": "m",
    "foot": "ft",
    "percent": "%",
    "dimensionless": "fraction",
    "therm": "therm therms",
    "mole": "mol mole gmol gmole",
    "kmol": "kmol kmole kgmol kgmole",
    "lbmol": "lbmol lbmole",
    "normal_cubic_meter": "nm3",
    "stere": "cum cbm",
    "cubic_foot": "cuft",
    "cubic_centimeter": "cc cm3 ml",
    "liter": "l litre litres liter liters dm3",
    "gallon": "gal usgal",
    "oil_barrel": "bbl",
}
NAMES = {word: name for name, words in _SPELLINGS.items() for word in words.split()}
"""pint's name for each spelling."""

DEFINITIONS = ("lbmol = 453.59237 mole", "normal_cubic_meter = kmol / 22.41397")
"""What pint lacks. A normal cubic metre is an amount of ideal gas, at 0 °C and 1 atm."""

_SHORTHAND = {"btuh": "btu/h", "gpm": "gal/min", "bpd": "bbl/d", "tph": "t/h", "lpm": "l/min"}
_CODES = "usd|eur|gbp|jpy|cny|rmb|inr|chf|sek|nok|dkk|pln|cad|aud|nzd|brl|rub|krw|zar|euro"
_MONEY = re.compile(
    rf"(k|mm?)? ?((?:us|nz|a|c|r)?[$€£¥₹₩₽元]|(?:{_CODES})(?![a-z]))", re.IGNORECASE
)
_CENTS = re.compile(
    r"(us|eur|euro|[$€])?[ -]?(?:¢|cents?|cts?|c(?= ?(?:/|per) ?kwh)|(p|pence)(?= ?(?:/|per )))"
    r"(?![a-z])",
    re.IGNORECASE,
)
_SUPERSCRIPT = re.compile("(?<=10)[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_WORDS = {"mm": 1e6, "million": 1e6, "mio": 1e6, "thousand": 1e3, "万": 1e4}
_POWER = r"(?:10 ?(?:\^|\*\*) ?|1?e)(?P<power>[-+]?\d{1,2})(?!\d)|1(?P<zeros>(?:[, ]?000)+)"
_LEADING = re.compile(
    rf"(?P<times>[x×*] ?)?(?:{_POWER}|(?P<word>millions?|mio|thousands?|万|mm(?= ?[bckjl]\w*/)))"
    r"\.? ?(?:[x×*·]|of )? ?",
    re.IGNORECASE,
)
_TRAILING = re.compile(rf" ?(?P<times>[x×*]) ?(?:{_POWER})(?P<word>)$", re.IGNORECASE)


def normalised(text: str) -> str:
    """Text with one form of each sign. NFKC alone would make 10⁶ into 106."""
    text = _SUPERSCRIPT.sub(lambda power: f"^{power[0]}", re.sub("[º˚]", "°", text))
    return unicodedata.normalize("NFKC", text).replace("−", "-")


def take_multiplier(text: str) -> tuple[float, str]:
    """The multiplier before or after a unit, and the rest.

    "× 10^-3" is left where it is: some mean thousandths by it, and others thousands.

    >>> take_multiplier("10^6 kJ/h"), take_multiplier("kW x 1000"), take_multiplier("MM kcal/h")
    ((1000000.0, 'kJ/h'), (1000.0, 'kW'), (1000000.0, 'kcal/h'))
    """
    found = _LEADING.match(text) or _TRAILING.search(text)
    if found is None or (found["times"] and int(found["power"] or 0) < 0):
        return 1.0, text
    power = int(found["power"] or (found["zeros"] or "").count("0"))
    multiple = _WORDS.get((found["word"] or "").lower().removesuffix("s"), 10.0**power)
    return multiple, text[: found.start()] + text[found.end() :]


def take_money(text: str) -> tuple[str, float, str]:
    """The currency that starts a unit, its multiple, and the rest.

    >>> take_money("k€/y"), take_money("cents/kWh")
    (('€', 1000.0, '/y'), ('', 0.01, '/kWh'))
    """
    if cents := _CENTS.match(text):
        currency = "£" if cents[2] else (cents[1] or "").upper()
        return "USD" if currency == "US" else currency, 0.01, text[cents.end() :]
    if money := _MONEY.match(text):
        multiple = {"": 1.0, "k": 1e3}.get((money[1] or "").lower(), 1e6)
        return money[2].upper(), multiple, text[money.end() :]
    return "", 1.0, text


def in_symbols(text: str) -> str:
    """A unit in lower case, with symbols for its words."""
    text = re.sub(r"°|\bdeg(?:rees?|\.)? |co2(?:[- ]?eq?)?", " ", text.lower())
    text = re.sub(r"\bsq\.? ?(ft|m)", r"\g<1>2", text.replace(" per ", "/"))
    text = re.sub("|".join(_SHORTHAND), lambda word: _SHORTHAND[word[0]], text)
    return re.sub(r"^(?:per |1/)", "/", re.sub(r"\b(kg|lb)[- ]mol", r"\1mol", text))
