"""Data for the tests, and the plain definitions that results are held to."""

import itertools
import json
import random
import subprocess
import sys
from collections.abc import Hashable, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

Baskets = list[list[Any]]
COMMAND = str(Path(sys.executable).with_name("taut"))
REPOSITORY = Path(__file__).resolve().parents[3]
GROCERIES = ("bun", "egg", "fig", "ham", "jam", "oil", "rye", "tea")


def random_baskets(seed: int, items: Sequence[Hashable] = GROCERIES, count: int = 120) -> Baskets:
    """Each item is likelier beside the one before it, so that there are rules to find."""
    rng, baskets = random.Random(seed), []
    for _ in range(count):
        basket, present = [], False
        for item in items:
            if present := rng.random() < (0.75 if present else 0.2):
                basket.append(item)
        baskets.append(basket)
    return baskets


def long_frame(baskets: Baskets) -> pd.DataFrame:
    return pd.DataFrame([(100 + i, item) for i, basket in enumerate(baskets) for item in basket], columns=["order", "sku"])


def one_hot(baskets: Baskets, items: Sequence[Hashable] = GROCERIES) -> pd.DataFrame:
    return pd.DataFrame([[item in basket for item in items] for basket in baskets], columns=list(items))


def plain_closed(baskets: Baskets, support: int) -> dict[frozenset[Any], int]:
    rows = [frozenset(basket) for basket in baskets]
    items, found = list(frozenset().union(*rows)), {}
    for size in range(len(items) + 1):
        for some in itertools.combinations(items, size):
            cover = [row for row in rows if row.issuperset(some)]
            if len(cover) >= support:
                found[frozenset.intersection(*cover)] = len(cover)
    return found


def records(frame: Any) -> list[dict[str, Any]]:
    """Returns the rows of any kind of frame, with sets of items as lists."""
    if isinstance(frame, pd.DataFrame):
        rows = frame.astype(object).where(frame.notna(), None).to_dict("records")
    elif hasattr(frame, "sparkSession"):
        rows = [row.asDict() for row in frame.collect()]
    else:
        rows = frame.to_pylist() if isinstance(frame, pa.Table) else frame.to_dicts()
    return [{key: list(cell) if isinstance(cell, tuple) else cell for key, cell in row.items()} for row in rows]


def counts(frame: Any) -> dict[frozenset[Any], int]:
    return {frozenset(row["items"]): row["count"] for row in records(frame)}


def command(*args: object) -> str:
    return subprocess.run([COMMAND, *map(str, args)], check=True, capture_output=True, text=True).stdout


def command_rows(*args: object) -> list[dict[str, Any]]:
    return [json.loads(line) for line in command(*args, "-f", "jsonl").splitlines()]
