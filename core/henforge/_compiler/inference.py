"""Type inference that asks Numba each question once."""
# mypy: allow-untyped-defs, allow-untyped-calls, disable-error-code="attr-defined"

from __future__ import annotations

from typing import Any

from numba.core import types

answers: dict[tuple[Any, ...], Any] = {}
"""To be cleared when a helper goes out of date."""


class Remembering:
    """A typing context. Numba's own tries every overload of `+` again at every `+`.

    It would also compile a helper again for a caller that has other flags.
    """

    def __init__(self, context):
        self._context = context

    def __getattr__(self, name):
        return getattr(self._context, name)

    def resolve_function_type(self, function, args, kws):
        key = (function, tuple(args), tuple(dict(kws).items()))
        return _once(key, self._context.resolve_function_type, function, args, kws)

    def resolve_setitem(self, *kinds):
        return _once(("setitem", *kinds), self._context.resolve_setitem, *kinds)

    def resolve_getattr(self, owner, name):
        if isinstance(owner, types.Module):  # its names may be bound afresh
            return self._context.resolve_getattr(owner, name)
        return _once((owner, name), self._context.resolve_getattr, owner, name)


def _once(key, ask, *question):
    answer = answers.get(key)
    if answer is None:
        answer = answers[key] = ask(*question)
    return answer
