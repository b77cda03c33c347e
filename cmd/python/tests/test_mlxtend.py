"""The stand-in agrees with mlxtend itself."""

import inspect
import random
from typing import Any

import numpy as np
import pandas as pd
import pytest
from mlxtend import frequent_patterns as theirs
from support import GROCERIES, one_hot, random_baskets

from taut_rules import mlxtend as ours

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore::RuntimeWarning")  # mlxtend's own
MINERS = ("apriori", "fpgrowth", "fpmax")


def frame(seed: int) -> pd.DataFrame:
    df = one_hot(random_baskets(seed, count=random.Random(seed).choice([7, 61, 307])))
    if seed % 3 == 0:
        df["everywhere"], df["nowhere"] = True, False
    return [df, df.astype(int), df.astype(pd.SparseDtype(bool, False))][seed // 2 % 3]


def assert_same(got: pd.DataFrame, want: pd.DataFrame, keys: list[str]) -> None:
    def ordered(df: pd.DataFrame) -> pd.DataFrame:
        return df.sort_values(keys, key=lambda sets: sets.map(lambda items: repr(sorted(items)))).reset_index(drop=True)

    assert len(want) > 0
    pd.testing.assert_frame_equal(ordered(got), ordered(want), rtol=1e-12, atol=1e-14)


@pytest.mark.parametrize("name", [*MINERS, "association_rules"])
def test_the_arguments_are_mlxtends(name: str) -> None:
    def arguments(module: Any) -> list[tuple[str, Any]]:
        parameters = inspect.signature(getattr(module, name)).parameters.values()
        return [(p.name, list(p.default) if isinstance(p.default, tuple) else p.default) for p in parameters]

    assert arguments(ours) == arguments(theirs)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("name", MINERS)
def test_itemsets(name: str, seed: int) -> None:
    asked = {"min_support": [0.03, 0.11][seed % 2], "use_colnames": seed % 4 > 0, "max_len": [None, 3][seed // 4]}
    if name == "fpmax":  # With max_len, mlxtend's also gives sets that are not maximal.
        asked["max_len"] = None
    got, want = (getattr(module, name)(frame(seed), **asked) for module in (ours, theirs))
    assert_same(got, want, ["itemsets"])
    if name == "apriori":
        assert got["itemsets"].tolist() == want["itemsets"].tolist()


@pytest.mark.parametrize(("seed", "metric"), list(enumerate(ours._METRICS)))
def test_rules(seed: int, metric: str) -> None:
    itemsets = theirs.fpgrowth(frame(seed), 0.06, use_colnames=True)
    every = theirs.association_rules(itemsets, min_threshold=0)
    threshold = every[metric][np.isfinite(every[metric])].median() - 1e-7  # Clear of any rounding.
    want = theirs.association_rules(itemsets, metric=metric, min_threshold=threshold)
    for table in (itemsets, ours.fpgrowth(frame(seed), 0.06, use_colnames=True)):
        assert_same(ours.association_rules(table, metric=metric, min_threshold=threshold), want, ["antecedents", "consequents"])


def test_max_len_leaves_out_the_longer_maximal_sets() -> None:
    every = theirs.fpmax(frame(5), 0.11)
    short = every[every["itemsets"].map(len) <= 3]
    assert len(short) < len(every)
    assert_same(ours.fpmax(frame(5), 0.11, max_len=3), short, ["itemsets"])


def test_a_table_that_lacks_subsets() -> None:
    maximal = theirs.fpmax(frame(1), 0.1, use_colnames=True)
    got, want = (module.association_rules(maximal, support_only=True, min_threshold=0.1) for module in (ours, theirs))
    assert_same(got, want, ["antecedents", "consequents"])
    with pytest.raises(KeyError, match="support_only=True"):
        ours.association_rules(maximal)


def test_empty_results_have_the_columns() -> None:
    df = one_hot(random_baskets(1))
    assert ours.fpgrowth(df, 0.99).shape == (0, 2)
    itemsets = ours.fpgrowth(df, 0.2)
    got, want = (module.association_rules(itemsets, min_threshold=2, return_metrics=["lift"]) for module in (ours, theirs))
    assert (len(got), list(got.columns)) == (0, list(want.columns))


def test_thresholds_are_inclusive_where_mlxtend_rounds() -> None:
    df = pd.DataFrame({"a": np.arange(100) < 7, "b": np.arange(100) < 50, "c": np.arange(100) >= 50})
    assert (len(ours.fpgrowth(df, 0.07)), len(theirs.fpgrowth(df, 0.07))) == (4, 3)  # 0.07 * 100 is just above 7.
    itemsets = ours.fpgrowth(pd.DataFrame({"a": np.arange(5) < 4, "b": np.arange(5) < 3}), 0.1)
    assert [len(module.association_rules(itemsets, min_threshold=0.75)) for module in (ours, theirs)] == [2, 1]


@pytest.mark.parametrize(
    ("df", "asked", "words"),
    [
        (pd.DataFrame({"a": [0, 2]}), {}, "Found value 2"),
        (pd.DataFrame({"a": GROCERIES}), {}, "Found value bun"),
        (pd.DataFrame({"a": [1, np.nan]}), {}, "fillna"),
        (pd.DataFrame({"a": [1, np.nan]}), {"null_values": True}, "fillna"),
        (pd.DataFrame({"a": [True]}), {"min_support": 0}, "min_support"),
    ],
)
def test_bad_frames_are_value_errors(df: pd.DataFrame, asked: dict[str, Any], words: str) -> None:
    with pytest.raises(ValueError, match=words):
        ours.fpgrowth(df, **asked)
