"""HTML in which text stays text: a `str` is escaped, and only `Html` is taken as it is."""

from __future__ import annotations

import re
from collections.abc import Iterable
from html import escape
from typing import TypeAlias

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class Html(str):
    """Markup that is safe to set in a page. Whatever is made from it by `+` or `format` is text."""

    __slots__ = ()


Content: TypeAlias = str | Iterable["Content"] | None
"""Text, markup, nothing, or any nesting of them."""


def join(*content: Content) -> Html:
    """All of it as markup.

    >>> print(join("1 < 2", [None, Html("<br>")]))
    1 &lt; 2<br>
    """
    return Html("".join(map(_markup, content)))


def tag(name: str, *content: Content, **attributes: str | None) -> Html:
    """An element. Write `class_` for class and `data_x` for data-x; None leaves one out.

    >>> print(tag("p", "a & b", class_="note", id=None))
    <p class="note">a &amp; b</p>
    """
    written = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{escape(value)}"'
        for key, value in attributes.items()
        if value is not None
    )
    return Html(f"<{name}{written}>{join(*content)}</{name}>")


def printable(text: str) -> str:
    """The text, with a mark in place of each character that no XML file may hold."""
    return _NOT_IN_XML.sub("\ufffd", text)


def _markup(content: Content) -> str:
    if content is None or isinstance(content, Html):
        return content or ""
    return escape(content) if isinstance(content, str) else join(*content)
