"""A whole page: one file, with no script and no outside resource."""

from __future__ import annotations

from collections.abc import Sequence
from importlib import resources

import attrs

from henforge._pages.markup import Content, Html, join, printable, tag

_HEAD = Html(
    """<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
"""
)


@attrs.frozen
class Section:
    """A part of a page, with a link in its menu. `key` is the anchor: "costs" for #costs."""

    key: str
    title: str
    content: Content


def page(
    title: str,
    sections: Sequence[Section],
    *,
    kicker: str = "",
    summary: Content = None,
    controls: Content = None,
) -> str:
    """The page. `kicker` says above the title what kind it is, and `summary` follows the title.

    `controls`, such as a switch's, stay in sight beside the menu.
    """
    style = resources.files(__package__).joinpath("page.css").read_text("utf-8")
    links = ((tag("a", each.title, href=f"#{each.key}"), " ") for each in sections)
    body = join(
        tag("header", tag("p", kicker, class_="kicker"), tag("h1", title), summary),
        tag("nav", controls, tag("p", links)),
        tag(
            "main",
            (tag("section", tag("h2", s.title), s.content, "\n", id=s.key) for s in sections),
        ),
    )
    head = tag("head", _HEAD, tag("title", title), tag("style", Html(style)))
    return printable(f"<!DOCTYPE html>\n{tag('html', head, tag('body', body), lang='en')}\n")
