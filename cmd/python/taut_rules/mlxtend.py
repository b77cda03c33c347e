"""Stands in for mlxtend.frequent_patterns: change the import, and nothing else.

    from taut_rules.mlxtend import apriori, association_rules, fpgrowth, fpmax

The arguments and the columns of the results are mlxtend's. Both thresholds are inclusive, whatever the rounding.
"""

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from . import _command, _results
from ._call import execute, prepare
from ._columns import by_row, lists, pandas_columns, python_lists
from ._errors import InputError, TautWarning, UsageError
from ._names import Names

__all__ = ["apriori", "association_rules", "fpgrowth", "fpmax"]

_METRICS = (
    "antecedent support",
    "consequent support",
    "support",
    "confidence",
    "lift",
    "representativity",
    "leverage",
    "conviction",
    "zhangs_metric",
    "jaccard",
    "certainty",
    "kulczynski",
)


def apriori(
    df: pd.DataFrame,
    min_support: float = 0.5,
    use_colnames: bool = False,
    max_len: int | None = None,
    verbose: int = 0,
    low_memory: bool = False,
    n_jobs: int = 1,
) -> pd.DataFrame:
    """Returns the frequent itemsets of a one-hot frame, as fpgrowth does. low_memory and n_jobs have nothing to change."""
    return _itemsets("frequent", df, min_support, False, use_colnames, max_len, verbose)


def fpgrowth(
    df: pd.DataFrame,
    min_support: float = 0.5,
    null_values: bool = False,
    use_colnames: bool = False,
    max_len: int | None = None,
    verbose: int = 0,
) -> pd.DataFrame:
    """Returns the frequent itemsets of a one-hot frame, the shortest first.

    Args:
        df: A row for each transaction and a column for each item: bool, 0 and 1, or sparse.
        min_support: The least share of the rows.
        null_values: Accepted only for a frame that has no NaN.
        use_colnames: Know items by their columns' names, rather than their positions.
        max_len: The most items in a set.
        verbose: Show the summary and the progress.

    Returns:
        A frame of support, and itemsets as frozensets.
    """
    return _itemsets("frequent", df, min_support, null_values, use_colnames, max_len, verbose)


def fpmax(
    df: pd.DataFrame,
    min_support: float = 0.5,
    null_values: bool = False,
    use_colnames: bool = False,
    max_len: int | None = None,
    verbose: int = 0,
) -> pd.DataFrame:
    """Is fpgrowth for the frequent itemsets that have no frequent superset. max_len leaves out those that are longer."""
    return _itemsets("maximal", df, min_support, null_values, use_colnames, max_len, verbose)


def _refuse_unknown_values(null_values: bool) -> None:
    if null_values:
        raise UsageError("taut has no unknown values, so null_values=True cannot apply; df.fillna(False) counts NaN as absent")
    raise InputError("the frame holds NaN; df.fillna(False) counts that as absent")


def _baskets(df: pd.DataFrame, null_values: bool) -> pa.Array:
    """Returns the positions of the columns that each row has."""
    marked = []
    if not all(dtype.kind == "b" and isinstance(dtype, np.dtype | pd.SparseDtype) for dtype in df.dtypes):
        if df.isna().any(axis=None):
            _refuse_unknown_values(null_values)
        df = df.infer_objects()
    for i, column in enumerate(pandas_columns(df)):
        marks = column.marks()
        if marks is None or (marks[1] != 1).any():
            found = df.iloc[0, i] if marks is None else marks[1][marks[1] != 1][0]
            allowed = "The allowed values for a DataFrame are True, False, 0, 1"
            raise InputError(f"{allowed}. Found value {found!s} in column {column.label!r}")
        marked.append(marks[0])
    rows = np.concatenate(marked)
    items = np.repeat(np.arange(len(marked)), [len(present) for present in marked])
    lengths, members = by_row(rows, items, len(df))
    return lists(lengths, pa.array(members))


def _itemsets(
    kind: str, df: pd.DataFrame, min_support: float, null_values: bool, use_colnames: bool, max_len: int | None, verbose: int
) -> pd.DataFrame:
    if not 0 < min_support <= 1:
        raise UsageError(f"`min_support` must be a positive number within the interval `(0, 1]`. Got {min_support}.")
    baskets = _baskets(df, null_values) if df.size else None
    if baskets is None or len(baskets.values) == 0:
        return pd.DataFrame({"support": np.zeros(0), "itemsets": np.zeros(0, object)})
    keywords = {"kind": kind, "support": float(min_support), "min_length": 1, "sort": "none", "quiet": not verbose}
    source = prepare(baskets, keywords | ({"max_length": max_len} if max_len else {}))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", TautWarning)  # They are doubts about the reading, which is certain here.
        result = _results.parse(execute("closed", source).output)
    positions = np.array(source.origin.names.values(result.items), np.int64)
    labels = df.columns[positions].tolist() if use_colnames else positions.tolist()
    table = result.table.take(_order(result.table["items"], positions))
    itemsets = _results.python_sets(table["items"], labels, frozenset)
    return pd.DataFrame({"support": _results.numbers(table["support"]), "itemsets": itemsets}, copy=False)


def _order(sets: pa.ChunkedArray, positions: _results.Numbers) -> _results.Numbers:
    """Returns the order that mlxtend's apriori gives: by length, and then by the columns' positions."""
    starts, items = _results.unpack(sets.cast(pa.large_binary()).combine_chunks())
    lengths, order = np.diff(starts), [np.zeros(0, np.int64)]
    for length in np.unique(lengths):
        rows = np.flatnonzero(lengths == length)
        members = np.sort(positions[items[starts[rows, None] + np.arange(length)]])
        order.append(rows[np.lexsort(members.T[::-1])])
    return np.concatenate(order)


def association_rules(
    df: pd.DataFrame,
    num_itemsets: int | None = 1,
    df_orig: pd.DataFrame | None = None,
    null_values: bool = False,
    metric: str = "confidence",
    min_threshold: float = 0.8,
    support_only: bool = False,
    return_metrics: Sequence[str] = _METRICS,
) -> pd.DataFrame:
    """Returns every rule that splits an itemset of the table in two, and reaches the threshold.

    Args:
        df: A frame of support and itemsets, from this module, from mlxtend, or cut down from either.
        num_itemsets, df_orig, null_values: Accepted only if df_orig has no NaN; they then change nothing.
        metric, min_threshold: Keep the rules with at least this value of this column.
        support_only: For a table that lacks subsets, as fpmax's does: filter by support, and leave the other columns NaN.
        return_metrics: The columns to give.

    Returns:
        A frame of antecedents and consequents as frozensets, and the metrics.

    Raises:
        KeyError: If the table lacks a subset of one of its itemsets.
    """
    if null_values and df_orig is None:
        raise TypeError("If null values exist, df_orig must be provided.")
    if df_orig is not None and df_orig.isna().any(axis=None):
        _refuse_unknown_values(null_values)
    if len(df) == 0:
        raise InputError("The input DataFrame `df` containing the frequent itemsets is empty.")
    if "support" not in df or "itemsets" not in df:
        raise InputError("the frame needs the columns 'support' and 'itemsets', as fpgrowth gives them")
    itemsets: Any = _results.objects(list(map(frozenset, df["itemsets"])))
    names = Names()
    coded = python_lists(itemsets, names)
    lengths, items = np.diff(coded.offsets.to_numpy()), coded.values.indices.to_numpy()
    table = [np.array(len(df), "<u4"), df["support"].to_numpy("<f8"), lengths.astype("<u4"), items.astype("<u4")]
    shown = ["support"] if support_only else return_metrics
    args = ["--metric", "support" if support_only else metric, "--threshold", repr(float(min_threshold))]
    args += [f"--show={name}" for name in dict.fromkeys(shown)] + ["--support-only"] * support_only
    try:
        outcome = _command.run(["itemset-rules", *args], {}, stdin=[part.tobytes() for part in table])
    except InputError as error:
        raise (KeyError(str(error)) if "lacks a subset" in str(error) else error) from None
    rules = _results.parse(outcome.output).table
    columns: dict[str, Any] = {}
    for side in ("antecedents", "consequents"):
        if support_only:
            columns[side] = _results.python_sets(rules[side], names.values(coded.values.dictionary.to_pylist()), frozenset)
        else:
            columns[side] = itemsets[_results.numbers(rules[side])]
    for name in dict.fromkeys([*return_metrics, *shown]):
        columns[name] = _results.numbers(rules[name]) if name in shown else np.full(len(rules), np.nan)
    return pd.DataFrame(columns, copy=False)
