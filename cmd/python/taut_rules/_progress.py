"""Shows how a long run is going."""

import logging
import sys
from collections.abc import Callable
from typing import NamedTuple

log = logging.getLogger("taut_rules")


class Progress(NamedTuple):
    """Where a run is. total is 0 when it is not known."""

    stage: str
    done: int
    total: int
    unit: str

    def __str__(self) -> str:
        share = f" of {self.total:,} {self.unit} ({self.done / self.total:.0%})" if self.total else f" {self.unit}"
        return f"{self.stage}: {self.done:,}{share}"


def _watched() -> bool:
    """Reports whether a person is likely to see standard error: in a terminal, or a notebook."""
    return sys.stderr is not None and (sys.stderr.isatty() or "ipykernel" in sys.modules or "marimo" in sys.modules)


class Display:
    """Takes a run's notes and progress to the log, to standard error, or to a function."""

    def __init__(self, quiet: bool, progress: bool | Callable[[Progress], object] | None) -> None:
        self._talks = not quiet and _watched()
        self._progress = self._talks if progress is None else progress
        self._width = 0

    def note(self, text: str) -> None:
        log.info("%s", text)
        if self._talks:
            self.clear()
            print("".join(c if c.isprintable() else ascii(c)[1:-1] for c in text), file=sys.stderr)

    def advance(self, progress: Progress) -> None:
        if callable(self._progress):
            self._progress(progress)
        elif self._progress:
            line = str(progress).ljust(self._width)
            self._width = len(line)
            print("\r" + line, end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._width:
            print("\r" + " " * self._width + "\r", end="", file=sys.stderr, flush=True)
            self._width = 0
