"""What the reports work out about a design, once for all three of them."""

from __future__ import annotations

from functools import cached_property

from henforge import Design, Violation
from henforge.plugin.documents import Saving, saving_of
from henforge.plugin.pages import Measures
from henforge_plugins.reports.pinch import Analysis, analyse


class Review:
    """A design, with its pinch analysis and its saving when they are first wanted."""

    _latest: Review | None = None

    def __init__(self, design: Design) -> None:
        self.design, self.measures = design, Measures(design.case)

    @classmethod
    def of(cls, design: Design) -> Review:
        """The review of a design. Reports come one after another, so the latest is kept."""
        latest = cls._latest
        if latest is None or latest.design is not design:
            latest = cls._latest = cls(design)
        return latest

    @cached_property
    def analysis(self) -> Analysis:
        return analyse(self.design)

    @cached_property
    def saving(self) -> Saving | None:
        return saving_of(self.design)

    def in_words(self, fault: Violation) -> str:
        """A violation or a warning as a sentence, in the case's display units."""
        words = self.measures.sentence(fault.message, fault.amount, [fault.subject])
        opens_with_a_kind = words.startswith(("unit ", "stream ", "utility "))
        return words[0].upper() + words[1:] if opens_with_a_kind else words
