"""Faults in the input: where they are, and how they are told."""

from __future__ import annotations

import difflib
from collections.abc import Iterable, Mapping, Sequence

import attrs

from henforge._model.errors import InputError

Keys = tuple[str | int, ...]
"""The way to a value through tables and lists, such as ("streams", 2, "cp")."""

_LONGEST_LIST = 12


@attrs.frozen
class Fault:
    """One thing that is wrong. `text` names the place, but not the file."""

    keys: Keys
    text: str


@attrs.frozen
class Place:
    """A table of a file, both by its keys and in words.

    >>> Place().entry("streams", 0, "H1").during("winter").fault("cp is negative.").text
    'stream H1, period winter: cp is negative.'
    """

    keys: Keys = ()
    words: tuple[str, ...] = ()

    def table(self, key: str) -> Place:
        """A table within this one."""
        keys = (*self.keys, key)
        if any(isinstance(each, int) for each in keys):  # within an entry, which has a name
            return Place(keys, (*self.words, key))
        return Place(keys, (f"[{'.'.join(map(str, keys))}]",))

    def entry(self, key: str, index: int, name: object = None) -> Place:
        """An entry of one of this table's lists, by its name if it has one."""
        noun = "utility" if key == "utilities" else key.removesuffix("s")
        label = shorten(name) if isinstance(name, str) and name.strip() else f"no. {index + 1}"
        return Place((*self.keys, key, index), (*self.words, f"{noun} {label}"))

    def during(self, period: str | None) -> Place:
        """The same place in one period."""
        return self if period is None else Place(self.keys, (*self.words, f"period {period}"))

    def fault(self, cause: str, key: str | None = None) -> Fault:
        """A fault of one key, or of the table as a whole."""
        keys = self.keys if key is None else (*self.keys, key)
        return Fault(keys, f"{', '.join(self.words)}: {cause}" if self.words else cause)


def refuse(origin: str, faults: Iterable[Fault], set_by: Mapping[Keys, str] | None = None) -> None:
    """Raise InputError if there are faults. Those in values that `set_by` lists say so."""

    def tell(fault: Fault) -> str:
        overrides = [key for keys, key in (set_by or {}).items() if fault.keys[: len(keys)] == keys]
        return f"{origin}{f' with --set {overrides[0]}' if overrides else ''}: {fault.text}"

    if messages := dict.fromkeys(map(tell, faults)):
        raise InputError(*messages)


def nearest(word: str, known: Iterable[str]) -> str | None:
    """The known word that this one is probably a misspelling of.

    >>> nearest("Suply", ["supply", "target"]), nearest("colour", ["supply", "target"])
    ('supply', None)
    """
    by_folded = {name.casefold(): name for name in known}
    matches = difflib.get_close_matches(shorten(word).casefold(), by_folded, n=1, cutoff=0.65)
    return by_folded[matches[0]] if matches else None


def suggest(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or else lists them.

    >>> suggest("anealing", ["annealing", "tabu"]), suggest("x", ["annealing", "tabu"])
    ("Did you mean 'annealing'?", 'Choose from annealing and tabu.')
    """
    names = list(known)
    if (match := nearest(word, names)) is not None:
        return f"Did you mean {match!r}?"
    return f"Choose from {listing(names, longest=30)}." if names else "There is none to choose."


def listing(words: Sequence[str], longest: int = _LONGEST_LIST) -> str:
    """Words joined as in a sentence, cut short if there are many.

    >>> listing(["a", "b", "c"]), listing(["a", "b", "c"], longest=2)
    ('a, b and c', 'a, b and 1 more')
    """
    shown = [*words[:longest], f"{len(words) - longest} more"] if len(words) > longest else words
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def shorten(text: str, longest: int = 80) -> str:
    """Text cut to a length that a message can hold."""
    return text if len(text) <= longest else text[: longest - 1] + "…"
