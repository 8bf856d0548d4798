"""What a Period cell says: one period, several, all of them, or all but some."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator

import attrs

from henforge._applications.importing.account import Account
from henforge._applications.importing.entries import Entry
from henforge._applications.importing.vocabulary import plain

REST = "rest of the year"
SEASON = re.compile(
    "s[uo]mmer|winter|spring|autumn|fall|fruhling|herbst|ete|hiver|verano|invierno|verao|inverno|"
    "[春夏秋冬]季?|day|night|[sme]or|(?:start|middle|end)ofrun"
)
_EVERY = re.compile(
    "(?:all|both|every|each|any)(?:the)?(?:year(?:round|long)?|(?:period|season|case|mode|time)s?)?|"
    "(?:whole|full|entire|throughout)(?:the)?year|yearround|always|247|"
    "alle|beide|immer|ganzjae?hrig|tou(?:te)?s|toujours|toutelannee|lesdeux|"
    "tod[oa]s|amb[oa]s|si?empre|todo(?:el|o)ano|oanotodo|全年|全部|常年"
)
_MOSTLY_EVERY = re.compile("annual|yearly|year|continuous(?:ly)?|constant|permanent|common")
"""These may also name a period, such as a year's average beside its peak."""

_ONLY = re.compile(r"^(?:only|nur|solo)(?: in| im| en)? |[ ,(-]+(?:only|seulement)\)?$", re.I)
_EXCEPT = re.compile(r"(?:all (?:year )?)?(?:not|except|but|excluding)(?: in)? (.+)", re.I)
_AND = re.compile(r" ?[,;/+&、] ?(?:and )?| (?:and|or|und|et|y|e) ", re.I)
_TO = re.compile(r" ?[-–] ?| to ")


def is_every(label: str) -> bool:
    return _EVERY.fullmatch(plain(label)) is not None


def bare(label: str) -> str:
    """The period in a label.

    >>> bare("Winter only"), bare("only in summer")
    ('Winter', 'summer')
    """
    return _ONLY.sub("", label)


def spread(entries: list[Entry], account: Account) -> list[Entry]:
    """An entry for each period that a row names. One that runs in all is left without a period."""
    listed: defaultdict[str, set[str]] = defaultdict(set)
    labels: dict[str, str] = {}
    for entry in entries:
        entry.period = bare(entry.period)
        if entry.period and not entry.is_utility:
            labels.setdefault(entry.period.casefold(), entry.period)
            listed[entry.period.casefold()].add(entry.name.casefold())
    written = dict.fromkeys(entry.period for entry in entries if entry.period)
    meant = {label: _periods_in(label, listed) for label in written}
    named = [p for label in labels.values() if not _left_out(label) for p in meant[label] if p]
    for label in written:
        if left_out := _left_out(label):
            others = {p.casefold(): p for p in named if p.casefold() not in left_out}
            meant[label] = list(others.values()) or [REST]
            if not left_out <= {period.casefold() for period in named}:
                place = next(entry.cell.place for entry in entries if entry.period == label)
                account.fault(
                    f"{place}: “{label}” leaves out a period that no row names. Write the periods "
                    "in which it runs, and give every period a row in a table of durations."
                )
    return [each for entry in entries for each in _copies(entry, meant, account)]


def _left_out(label: str) -> set[str]:
    found = _EXCEPT.fullmatch(label)
    return set(_AND.split(found[1].casefold())) if found else set()


def _periods_in(label: str, listed: dict[str, set[str]]) -> list[str]:
    """A label that lists the same streams as another, as "Base + fouling" does, is one period."""
    key = label.casefold()
    own = listed.get(key, set())
    others = {other for other, names in listed.items() if other != key and names & own}
    if is_every(label) or (
        _MOSTLY_EVERY.fullmatch(plain(label)) and not others and listed.keys() - {key}
    ):
        return [""]
    parts = list(dict.fromkeys(filter(None, _AND.split(label))))
    known = {part.casefold() for part in parts} & listed.keys()
    return parts if known and not known & others else [label]


def _copies(entry: Entry, meant: dict[str, list[str]], account: Account) -> Iterator[Entry]:
    periods = meant.get(entry.period, [""])
    if periods != [entry.period] and plain(entry.period) != "all":
        told = " and ".join(periods) or "every period"
        account.note(
            f"{entry.cell.place}: “{entry.period}” is read as {told}.", topic=f"in {entry.period}"
        )
    for period in periods:
        yield attrs.evolve(entry, period=period, numbers=dict(entry.numbers))


def question_labels(entries: list[Entry], account: Account) -> None:
    """Ask about a label that lists no stream of any other period, and is no plant by itself."""
    streams: defaultdict[str, list[Entry]] = defaultdict(list)
    periods_of: defaultdict[str, set[str]] = defaultdict(set)
    for entry in entries:
        if not entry.is_utility:
            streams[entry.period].append(entry)
            periods_of[entry.name.casefold()].add(entry.period)
    always = streams.pop("", [])
    none_recurs = not always and all(len(periods) == 1 for periods in periods_of.values())
    known = {period.casefold() for period in streams}
    seasons = {period for period in streams if SEASON.fullmatch(plain(period)) or period == REST}
    for period, own in streams.items():
        if period in seasons or "period" not in own[0].view:
            continue
        ends = _TO.split(period.casefold())
        is_range = len(ends) == 2 and known.issuperset(ends)
        is_apart = all(len(periods_of[entry.name.casefold()]) == 1 for entry in own)
        is_one_sided = none_recurs and len({entry.kind for entry in own}) == 1
        if len(streams) > 1 and is_apart and (seasons or is_range or is_one_sided):
            account.fault(
                f"{own[0].cell.place}: “{period}” is read as a period of its own, so "
                f"{own[0].name} would be idle in all the others. If it runs in those, list them "
                "in its cell with commas, or write all. If not, use --set table.periods=true."
            )
