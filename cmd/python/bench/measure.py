"""What the benchmarks share."""

import gc
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from taut_rules._command import program

DATA = Path(__file__).resolve().parents[4] / "shared" / "data"


@dataclass
class Timing:
    seconds: float  # the median, by the clock
    rows: int


def in_turn(*calls: Callable[[], int], runs: int, enough: float) -> list[Timing]:
    """Times calls that return a number of rows. One that has taken enough seconds in all is not run again."""
    taken: list[list[float]] = [[] for _ in calls]
    rows = [0] * len(calls)
    for _ in range(runs):
        for i, call in enumerate(calls):
            if sum(taken[i]) < enough:
                gc.collect()
                start = time.perf_counter()
                rows[i] = call()
                taken[i].append(time.perf_counter() - start)
    return [Timing(statistics.median(seconds), count) for seconds, count in zip(taken, rows, strict=True)]


def command(*args: object) -> str:
    """Runs the command that came with the package."""
    return subprocess.run([program(), *map(str, args), "--quiet"], check=True, stdout=subprocess.PIPE, text=True).stdout


def head(*titles: str) -> None:
    print()
    row(*titles)
    print("|---|" + "--:|" * (len(titles) - 1))


def row(*cells: object) -> None:
    print("| " + " | ".join(f"{cell:,}" if isinstance(cell, int) else str(cell) for cell in cells) + " |", flush=True)


def versions(modules: Sequence[str]) -> None:
    print(", ".join([f"Python {sys.version.split()[0]}", *(f"{name} {sys.modules[name].__version__}" for name in modules)]))
