"""The exceptions and the warning."""

import inspect
import warnings
from collections.abc import Iterable, Sequence


class Error(ValueError):
    """The data cannot be read, or the shape cannot be made. The message gives place and remedy."""

    __module__ = "loftsman"

    warnings: Sequence[str] = ()
    """The warnings that came before the error. They often hold its cause."""


class UsageError(Error, TypeError):
    """An argument is unknown or malformed, or does not go with the others."""

    __module__ = "loftsman"


class OutOfMemory(Error, MemoryError):
    """The work was refused because it would not fit in memory."""

    __module__ = "loftsman"


class ShapeWarning(UserWarning):
    """The result may not be what was wanted. The message says where, and what to do."""

    __module__ = "loftsman"


def warn(messages: Iterable[str]) -> None:
    """Issues warnings at the caller's line, however deep in the package they arise."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, ShapeWarning, stacklevel=level)
