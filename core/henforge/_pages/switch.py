"""A choice between panels, made of radio buttons and CSS alone."""

from __future__ import annotations

from collections.abc import Sequence

import attrs

from henforge._pages.markup import Content, Html, tag


@attrs.frozen
class Switch:
    """Shows the panels of one of its `labels`, at first those of number `chosen`, from 0.

    `key` is a lower-case word that no other switch of the page has. Paper shows every panel, or
    without `print_all` only those that are on the screen.
    """

    key: str = attrs.field(validator=attrs.validators.matches_re(r"[a-z]+"))
    title: str
    labels: Sequence[str]
    chosen: int = 0
    print_all: bool = True

    def controls(self) -> Html | None:
        """The buttons, to be set in the page once. A single choice needs none."""
        if len(self.labels) < 2:
            return None
        rules = "".join(self._rules(number) for number in range(len(self.labels)))
        buttons = (
            tag("label", self._button(number), label) for number, label in enumerate(self.labels)
        )
        style = tag("style", Html(rules))
        return tag("fieldset", style, tag("span", self.title), buttons, aria_label=self.title)

    def panel(self, number: int, *content: Content, print_all: bool = True) -> Html:
        """What one choice shows. A choice may have panels in several places.

        Without `print_all`, this one is printed only if it is chosen.
        """
        style = None if print_all and self.print_all else "if-chosen"
        return tag("div", *content, class_=style, **{f"data-{self.key}": str(number)})

    def spot(self, number: int, left: float, top: float) -> Html:
        """A place that makes a choice when clicked, in fractions of the picture that holds it."""
        return tag(
            "label",
            for_=f"{self.key}-{number}",
            class_="spot",
            title=self.labels[number],
            style=f"left: {left:.2%}; top: {top:.2%}",
        )

    def _rules(self, number: int) -> str:
        chosen, data = f"body:has(#{self.key}-{number}:checked)", f"data-{self.key}"
        others = f'{chosen} [{data}]:not([{data}="{number}"])'
        return (
            f"@media screen {{ {others} {{ display: none }} }}"
            f"{others}.if-chosen {{ display: none }}"
            f'{chosen} .spot[for="{self.key}-{number}"] {{ border-color: var(--ink) }}\n'
        )

    def _button(self, number: int) -> Html:
        checked = " checked" if number == self.chosen else ""
        return Html(f'<input type="radio" name="{self.key}" id="{self.key}-{number}"{checked}>')
