"""A raw case as a commented TOML file, with each gap marked where its key would stand."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import tomlkit

from henforge._applications.importing.cells import tidy
from henforge._applications.importing.meanings import COST_LAW
from henforge.plugin.files import FORMAT

_GAP = "# GAP:"
_ORDER = ("name", "source", "currency", "temperature_unit", "dt_min", "overall_u")
_COMMENTS = {
    "dt_min": "K, the least approach in any exchanger",
    "overall_u": "kW/m²K, for every match",
    "annualisation": "the share of capital charged each year",
    "fixed": "for each unit",
    "area_coefficient": "times area in m², raised to area_exponent",
    "area_exponent": "usually 0.6 to 1",
    "duration": "a weight: only the ratios matter",
    "cp": "kW/K",
    "duty": "kW",
    "h": "kW/m²K",
    "price": "per kW and year",
    "limit": "kW",
    "fouling": "m²K/kW",
    "emission_factor": "t CO2 per kW and year",
    "dt_contribution": "K",
}
_TABLES = ("costs", "periods", "streams", "utilities", "display", "limits")
_DEGREES = {"C": "°C", "K": "K", "F": "°F"}


def gaps_in(case: Mapping[str, Any]) -> Iterator[str]:
    """What a design needs and the case lacks, each with the key that gives it."""
    if "dt_min" not in case:
        yield "dt_min, the least approach in K: --set dt_min=10"
    if keys := _cost_gaps(case.get("costs", {})):
        yield f"costs: --set costs.{keys[0]}=NUMBER" + "".join(f", costs.{key}" for key in keys[1:])
    if not case.get("utilities"):
        yield "utilities: --set utilities.NAME.kind=hot, and its supply, target, price and h"
    if names := [side["name"] for side in case.get("utilities", ()) if "price" not in side]:
        yield f"the price of {_some(names)}: --set utilities.NAME.price=NUMBER"
    sides = [*case["streams"], *case.get("utilities", ())]
    if names := [side["name"] for side in sides if _lacks_h(case, side)]:
        yield f"the film coefficient h of {_some(names)}, or one U for all: --set overall_u=NUMBER"


def case_text(case: Mapping[str, Any], files: Sequence[str]) -> str:
    """The file's text."""
    return "\n".join(_lines(case, files)) + "\n"


def _some(names: list[str]) -> str:
    return ", ".join(names[:4]) + (f" and {len(names) - 4} more" if len(names) > 4 else "")


def _cost_gaps(costs: Mapping[str, Any]) -> list[str]:
    financed = {"interest_rate", "lifetime"} <= costs.keys()
    return [key for key in (*["annualisation"] * (not financed), *COST_LAW) if key not in costs]


def _lacks_h(case: Mapping[str, Any], side: Mapping[str, Any]) -> bool:
    return "overall_u" not in case and "h" not in side


def _lines(case: Mapping[str, Any], files: Sequence[str]) -> Iterator[str]:
    degrees = _DEGREES[case.get("temperature_unit", "C")]
    comments = _COMMENTS | {"supply": degrees, "target": degrees}
    sides = [*case["streams"], *case.get("utilities", ())]
    no_h_at_all = all(_lacks_h(case, side) for side in sides)

    def keys(table: Mapping[str, Any], gaps: Sequence[str] = ()) -> Iterator[str]:
        for key, value in table.items():
            if key == "segments":
                yield "segments = [  # each up to its target, with a cp in kW/K or a duty in kW"
                yield from (f"    {_spelt(segment)}," for segment in value)
                yield "]"
            else:
                line = f"{tomlkit.key(key).as_string()} = {_spelt(value)}"
                yield f"{line:<24}  # {comments[key]}" if key in comments else line
        for key in gaps:
            yield f"{_GAP} {key} = ?" + (f"  ({comments[key]})" if key in comments else "")

    yield from _comment(f"Imported from {', '.join(files)}.")
    if any(gaps_in(case)):
        yield from _comment(
            "Each line marked GAP is a value that the table lacks: make it a line of its own, "
            "with a number for the question mark. Pinch targets need only dt_min of these."
        )
    yield f"format = {FORMAT}"
    top = {key: case[key] for key in (*_ORDER, *case) if key in case and key not in _TABLES}
    yield from keys(top, ["dt_min"] * ("dt_min" not in case) + ["overall_u"] * no_h_at_all)

    if case.get("display"):
        yield "\n[display]  # the units that results are shown in; this file stays in kW and m²"
        yield from keys(case["display"])

    costs = case.get("costs", {})
    yield "\n# A unit costs annualisation × (fixed + area_coefficient × area^area_exponent) a year."
    yield "[costs]" if costs else f"{_GAP} [costs]"
    yield from keys(
        {k: v for k, v in costs.items() if not isinstance(v, Mapping)}, _cost_gaps(costs)
    )
    for service, law in costs.items():
        if isinstance(law, Mapping):
            yield f"\n[costs.{service}]"
            yield from keys(law)

    periods = case.get("periods", ())
    if len(periods) > 1:
        yield "\n# A list of numbers below has one value for each period, in this order."
    for number, period in enumerate(periods):
        yield "\n" * (number > 0 or len(periods) == 1) + "[[periods]]"
        yield from keys({**period, "duration": period.get("duration", 1.0)})
    for group in ("streams", "utilities"):
        for side in case.get(group, ()):
            yield f"\n[[{group}]]"
            gaps = ["price"] * (group == "utilities" and "price" not in side)
            yield from keys(side, gaps + ["h"] * (_lacks_h(case, side) and not no_h_at_all))
    if not case.get("utilities"):
        for kind in ("hot", "cold"):
            yield f"\n{_GAP} [[utilities]]"
            yield from (
                f"{_GAP} {line}" for line in keys({"name": f"{kind} utility", "kind": kind})
            )
            yield from keys(
                {},
                [
                    "supply",
                    "target",
                    "price",
                    *["h"] * (not no_h_at_all and "overall_u" not in case),
                ],
            )
    if case.get("limits"):
        yield "\n[limits]"
        yield from keys(case["limits"])


def _comment(text: str) -> Iterator[str]:
    return (f"# {line}" for line in textwrap.wrap(tidy(text), 98))


def _spelt(value: Any) -> str:
    if isinstance(value, list):  # tomlkit's arrays are slow for hundreds of periods
        return f"[{', '.join(map(_spelt, value))}]"
    if isinstance(value, Mapping):
        pairs = (f"{tomlkit.key(key).as_string()} = {_spelt(part)}" for key, part in value.items())
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, float):
        return repr(value)
    if isinstance(value, str):
        # tomlkit writes the escape character as \e, which is not TOML 1.0.
        return re.sub(r"\\(.)", _in_toml_1_0, tomlkit.string(value).as_string())
    array = tomlkit.array()
    array.append(value)
    return array.as_string()[1:-1]


def _in_toml_1_0(escape: re.Match[str]) -> str:
    return r"\u001b" if escape[1] == "e" else escape[0]
