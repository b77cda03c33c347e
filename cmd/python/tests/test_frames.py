"""Every kind of data gives what the definition does, and every name comes back as it went."""

import datetime
import decimal
import subprocess
import sys
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse
from support import GROCERIES, Baskets, counts, long_frame, one_hot, plain_closed, random_baskets, records

import taut_rules as taut

LONG = {"id": "order", "item": "sku"}


def chunked(table: pa.Table) -> pa.Table:
    """Gives each half a dictionary of its own."""
    halves = table.slice(0, 50), table.slice(50)
    return pa.concat_tables(half.set_column(1, "sku", half["sku"].combine_chunks().dictionary_encode()) for half in halves)


FORMS: dict[str, tuple[Callable[[Baskets], Any], dict[str, Any], type]] = {
    "lists": (lambda b: b, {}, pd.DataFrame),
    "sets": (lambda b: (set(row) for row in b), {}, pd.DataFrame),
    "series": (pd.Series, {}, pd.DataFrame),
    "list column": (lambda b: pd.DataFrame({"n": range(len(b)), "cart": b}), {}, pd.DataFrame),
    "arrays in a column": (lambda b: pa.table({"cart": b}).to_pandas(), {}, pd.DataFrame),
    "arrow-backed lists": (lambda b: pa.table({"cart": b}).to_pandas(types_mapper=pd.ArrowDtype), {}, pd.DataFrame),
    "long": (long_frame, LONG, pd.DataFrame),
    "long, shuffled": (lambda b: long_frame(b).sample(frac=1, random_state=1), LONG, pd.DataFrame),
    "long, by number": (long_frame, {"id": 1, "item": 2}, pd.DataFrame),
    "long, id alone": (long_frame, {"id": "order"}, pd.DataFrame),
    "long, unnamed": (long_frame, {}, pd.DataFrame),
    "long, objects": (lambda b: long_frame(b).astype(object), LONG, pd.DataFrame),
    "long, categorical": (lambda b: long_frame(b).astype("category"), LONG, pd.DataFrame),
    "long, id in the index": (lambda b: long_frame(b).set_index("order"), LONG, pd.DataFrame),
    "one-hot": (one_hot, {}, pd.DataFrame),
    "one-hot, by rows": (
        lambda b: pd.DataFrame(one_hot(b).to_numpy().copy("C"), columns=GROCERIES, copy=False),
        {},
        pd.DataFrame,
    ),
    "one-hot, 0 and 1": (lambda b: one_hot(b).astype("int8"), {}, pd.DataFrame),
    "one-hot, floats": (lambda b: one_hot(b).astype(float).replace(0, np.nan), {}, pd.DataFrame),
    "one-hot, nullable": (lambda b: one_hot(b).astype("boolean").mask(~one_hot(b)), {}, pd.DataFrame),
    "one-hot, sparse": (lambda b: one_hot(b).astype(pd.SparseDtype(bool, False)), {}, pd.DataFrame),
    "one-hot, quantities": (lambda b: one_hot(b) * 3, {"layout": "onehot"}, pd.DataFrame),
    "one-hot, with an id": (lambda b: one_hot(b).reset_index(), {"id": "index"}, pd.DataFrame),
    "one-hot, transposed": (lambda b: one_hot(b).T, {"transpose": True}, pd.DataFrame),
    "joined text": (lambda b: pd.DataFrame({"cart": map("|".join, b)}), {"item": "cart", "split": "|"}, pd.DataFrame),
    "polars lists": (lambda b: pl.DataFrame({"cart": b}), {}, pl.DataFrame),
    "polars series": (pl.Series, {}, pl.DataFrame),
    "polars long": (lambda b: pl.from_pandas(long_frame(b)), LONG, pl.DataFrame),
    "polars lazy": (lambda b: pl.from_pandas(long_frame(b)).lazy(), LONG, pl.DataFrame),
    "polars categorical": (lambda b: pl.from_pandas(long_frame(b)).cast({"sku": pl.Categorical}), LONG, pl.DataFrame),
    "polars enum": (lambda b: pl.from_pandas(long_frame(b)).cast({"sku": pl.Enum(GROCERIES[::-1])}), LONG, pl.DataFrame),
    "polars one-hot": (lambda b: pl.from_pandas(one_hot(b)), {}, pl.DataFrame),
    "arrow lists": (lambda b: pa.table({"cart": [["x"], *b]}).slice(1), {}, pa.Table),
    "arrow long": (lambda b: chunked(pa.table(long_frame(b))), LONG, pa.Table),
    "arrow one-hot": (lambda b: pa.table(one_hot(b)), {}, pa.Table),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_closed_sets(form: str, baskets: Baskets) -> None:
    make, keywords, kind = FORMS[form]
    got = taut.closed(make(baskets), support=3, **keywords)
    assert isinstance(got, kind)
    assert counts(got) == plain_closed(baskets, 3)


@pytest.mark.parametrize("make", [np.asarray, scipy.sparse.csr_matrix, scipy.sparse.csc_array, scipy.sparse.coo_array])
def test_the_items_of_a_matrix_are_its_column_numbers(make: Callable[[Any], Any]) -> None:
    baskets = random_baskets(2, range(12))
    assert counts(taut.closed(make(one_hot(baskets, range(12)).to_numpy()), support=9)) == plain_closed(baskets, 9)


NAMES: dict[str, list[Any]] = {
    "punctuation": ["a,b", " a", "a ", "a", 'say "b"', "[c]", "x=0", "d:1"],
    "null words": ["NA", "nan", "null", "None", "?", "-", "", " "],
    "controls": ["a\nb", "a\tb", "a\rb", "a\0b", "a\0c", "\x1b[0m", "\ufeffa", "a"],
    "unicode": ["\u00e9", "e\u0301", "É", "茶", "🍵", "a\u00a0", "a"],
    "numerals": ["0", "1", "-1", "-2", "007", "7", "7.0", "1e3"],
    "integers": [0, 1, -1, -2, 7, 10, 2**53 + 1, 2**53],
    "floats": [0.5, 1.0, 0.1 + 0.2, 0.3, 1e300, float("inf")],
    "dates": [datetime.date(2024, 3, day) for day in range(1, 6)],
    "decimals": [decimal.Decimal(n) / 4 for n in range(5)],
    "bytes": [b"a", b"\xff", b""],
}
NAMED_FORMS = ["lists", "list column", "long", "long, categorical", "one-hot", "polars lists", "polars long", "arrow lists"]


@pytest.mark.parametrize("form", NAMED_FORMS)
@pytest.mark.parametrize("family", NAMES)
def test_any_name_survives(family: str, form: str) -> None:
    items = NAMES[family]
    baskets = [basket for basket in random_baskets(3, items) if basket]
    make, keywords, _ = FORMS[form]
    if form == "long, categorical":
        codes = long_frame([[items.index(item) for item in basket] for basket in baskets])
        data = codes.assign(sku=pd.Categorical.from_codes(codes["sku"], items))
    else:
        data = one_hot(baskets, items) if form == "one-hot" else pa.table({"cart": baskets}) if "arrow" in form else make(baskets)
    got = counts(taut.closed(data, support=2, **keywords))
    assert got == plain_closed(baskets, 2)
    assert {type(item) for itemset in got for item in itemset} == {type(items[0])}


def test_items_of_several_types_stay_apart() -> None:
    baskets = random_baskets(4, [7, "7", 7.5, ("a", 1), "('a', 1)", "\ud800"])
    assert counts(taut.closed(baskets, support=2)) == plain_closed(baskets, 2)


def test_keywords_take_items_of_any_type() -> None:
    baskets = random_baskets(5, [7, 10, "a,b", " c"])
    for item in (7, "a,b", " c"):
        assert set(taut.rules(baskets, support=2, confidence=0.1, target=item)["consequent"]) == {(item,)}
    assert all(7 not in items for items in taut.closed(baskets, support=2, exclude=7)["items"])


def test_the_type_of_a_column_is_kept() -> None:
    frame = pl.DataFrame({"order": [1, 1, 2, 2], "sku": pl.Series([10, 9, 10, 9], dtype=pl.Int16)})
    got = taut.closed(frame, support=1, **LONG)
    assert got.schema["items"] == pl.List(pl.Int16)
    assert got["items"].to_list() == [[9, 10]]
    empty = taut.closed(frame, support=1, min_length=3, **LONG)
    assert (empty.height, empty.schema) == (0, got.schema)
    assert taut.closed(frame.cast({"sku": pl.String}).cast({"sku": pl.Categorical}), support=1, **LONG).schema[
        "items"
    ] == pl.List(pl.Categorical)


@pytest.mark.parametrize(
    ("data", "keywords"),
    [
        ([["a", None], [], None, ["a", "b", float("nan"), pd.NA]], {}),
        (pd.Series([["a", None], [], np.nan, ["a", "b"]]), {}),
        (pl.DataFrame({"cart": [["a", None], [], None, ["a", "b"]]}), {}),
        (pd.DataFrame({"order": [1, 1, 2, 3, 4, 4], "sku": ["a", None, None, None, "a", "b"]}), LONG),
        (pl.DataFrame({"order": [1, 1, 2, 3, 4, 4], "sku": ["a", None, None, None, "a", "b"]}), LONG),
        (pd.DataFrame({"a": [1, 0, None, 1], "b": [0, 0, 0, 1], "c": [0, 0, 0, 0]}), {}),
    ],
)
def test_an_empty_basket_counts_and_a_null_is_no_item(data: Any, keywords: dict[str, Any]) -> None:
    assert counts(taut.closed(data, support=1, **keywords)) == {frozenset(): 4, frozenset("a"): 2, frozenset("ab"): 1}


def test_integers_that_a_null_made_floats_are_equal_to_them() -> None:
    frame = pd.DataFrame({"order": [1, 1, 2], "sku": [7, None, 7]})
    assert counts(taut.closed(frame, support=1, **LONG)) == {frozenset([7]): 2}


def test_a_table_of_attributes_gives_named_items() -> None:
    frame = pd.DataFrame({"colour": ["red", "red", "blue", "blue"] * 5, "size": ["S", "S", "L", "S"] * 5})
    assert counts(taut.closed(frame, support=10, layout="table"))[frozenset(["colour=red", "size=S"])] == 10


def test_columns_of_a_transaction(baskets: Baskets, sales: pd.DataFrame) -> None:
    sales["day"] = pd.Timestamp("2024-03-01") + pd.to_timedelta(sales["order"] % 7, "D")
    sales["times"] = sales["order"] % 3 + 1
    tagged = [
        [*basket, "day:weekend=" + ("weekend" if (100 + i) % 7 in (1, 2) else "weekday")] for i, basket in enumerate(baskets)
    ]
    assert counts(taut.closed(sales, support=5, with_="day:weekend", **LONG)) == plain_closed(tagged, 5)
    repeated = [basket for i, basket in enumerate(baskets) for _ in range((100 + i) % 3 + 1)]
    assert counts(taut.closed(sales, support=5, weight="times", **LONG)) == plain_closed(repeated, 5)
    assert counts(taut.closed(sales, support=5, where="order<150", **LONG)) == plain_closed(baskets[:50], 5)
    aisle = {item: 1 + i // 3 for i, item in enumerate(GROCERIES)}
    by_aisle = plain_closed([[aisle[item] for item in basket] for basket in baskets], 5)
    assert counts(taut.closed(sales, support=5, categories=aisle, **LONG)) == by_aisle
    assert counts(taut.closed(sales.assign(aisle=sales["sku"].map(aisle)), support=5, categories="aisle", **LONG)) == by_aisle


def test_the_frame_is_left_as_it_was_and_the_result_can_be_changed(sales: pd.DataFrame) -> None:
    before = sales.copy()
    got = taut.rules(sales, support=5, **LONG)
    got.loc[0, "count"] = -1
    assert records(got)[0]["count"] == -1
    pd.testing.assert_frame_equal(sales, before)


@pytest.mark.parametrize(("have", "lack"), [("pandas", "polars"), ("polars", "pandas")])
def test_neither_library_needs_the_other(have: str, lack: str) -> None:
    script = f"""
import sys
from importlib.machinery import PathFinder
class Without(PathFinder):
    @classmethod
    def find_spec(cls, name, *rest):
        return None if name in ("{lack}", "scipy", "pyspark") else super().find_spec(name, *rest)
sys.meta_path[sys.meta_path.index(PathFinder)] = Without
import {have} as library, taut_rules
frame = library.DataFrame({{"order": [1, 1, 2, 2, 3], "sku": ["a", "b", "a", "b", "c"]}})
rules = taut_rules.rules(frame, id="order", item="sku", support=2)
assert isinstance(rules, library.DataFrame) and len(rules) == 2
assert isinstance(taut_rules.closed([["a"]], support=1), library.DataFrame)
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_frames_of_many_rows(baskets: Baskets) -> None:
    """They are named by several threads, and their rows take more than 16 bits."""
    times = 1 + 600_000 // sum(map(len, baskets))
    want = {items: count * times for items, count in plain_closed(baskets, 3).items()}
    assert counts(taut.closed(long_frame(baskets * times).sort_values("sku"), support=3 * times, **LONG)) == want
    assert counts(taut.closed(pd.concat([one_hot(baskets)] * times), support=3 * times)) == want
