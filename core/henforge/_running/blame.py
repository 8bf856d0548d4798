"""An exception in a component, as a message that says where."""

from __future__ import annotations

import contextlib
import traceback
from collections.abc import Iterator

from henforge._model.errors import HenforgeError, PluginError


@contextlib.contextmanager
def blaming() -> Iterator[None]:
    try:
        yield
    except HenforgeError:
        raise
    except Exception as error:
        raise blame(error) from error


def blame(error: BaseException) -> PluginError:
    frames = traceback.extract_tb(error.__traceback__)
    frame = next(each for each in reversed(frames) if each.name != "__setattr__")
    place = f"{frame.name} ({frame.filename}, line {frame.lineno})"
    return PluginError(f"A component failed in {place}: {type(error).__name__}: {error}")
