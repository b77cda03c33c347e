"""What can go wrong, by kind."""

import inspect
import warnings


class TautError(Exception):
    """The base of taut's errors. Raised itself only if the command is missing, or dies."""


class InputError(TautError, ValueError):
    """The data cannot be read, or a result cannot be written."""


class UsageError(TautError, ValueError):
    """A keyword has a value that cannot be used."""


class LimitError(TautError):
    """The work would pass max_memory or timeout. The message says what would fit."""


class TautWarning(UserWarning):
    """Something in the data may be a mistake."""


def warn(message: str) -> None:
    """Warns at the line that called into the package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, TautWarning, stacklevel=level)
