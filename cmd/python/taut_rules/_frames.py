"""Lays a frame out for the command. Its types say what it is: lists, one-hot or long.

Where they do not, the frame crosses as it is, and the command finds its layout as it would a file's.
"""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from ._columns import ArrowColumn, Column, by_row, coded, distinct, is_a, lists, pandas_columns, python_lists
from ._errors import InputError, UsageError
from ._keywords import Keywords, several, without
from ._names import Names
from ._results import Kind, Numbers, usual_kind

# These keywords name columns that tell about a transaction, and hold none of its items.
ABOUT = ("id", "with_", "weight", "value", "within", "once_per", "where", "categories")


@dataclass
class Laid:
    """Data as the command is to read it."""

    table: pa.Table
    keywords: Keywords  # the caller's, with the layout settled
    layout: str | None = None  # the caller's, if that is not the table's

    def ids(self) -> Names:
        """Returns what gives an id its type again."""
        ids, columns = Names(), several(self.keywords.get("id"))
        if len(columns) == 1 and columns[0] in self.table.column_names:
            values = distinct(self.table[columns[0]])
            ids.candidates = [] if values is None else [values]
        return ids


def kind_of(data: object) -> Kind:
    if is_a(data, "polars", "DataFrame") or is_a(data, "polars", "LazyFrame") or is_a(data, "polars", "Series"):
        return "polars"
    if is_a(data, "pandas", "DataFrame") or is_a(data, "pandas", "Series"):
        return "pandas"
    return "arrow" if hasattr(data, "__arrow_c_stream__") or isinstance(data, pa.Array) else usual_kind()


def columns_of(data: Any, keywords: Keywords) -> tuple[list[Column], int] | None:
    """Returns the columns of a frame and its number of rows, or None for data that has no columns."""
    if is_a(data, "pandas", "Series"):
        data = data.to_frame("items" if data.name is None else data.name)
    if is_a(data, "pandas", "DataFrame"):
        columns: list[Column] = [*pandas_columns(data)]
        levels = [level for level in data.index.names if level is not None and level not in data.columns]
        for level in mentioned(levels, keywords, (*ABOUT, "item")):
            columns += pandas_columns(data.index.get_level_values(level).to_frame())
        return columns, len(data)
    if kind_of(data) == "polars" and hasattr(data, "__arrow_c_stream__") or is_a(data, "polars", "LazyFrame"):
        data = (data.to_frame(data.name or "items") if is_a(data, "polars", "Series") else data.lazy().collect()).to_arrow()
    if isinstance(data, pa.Array | pa.ChunkedArray):
        data = pa.table({"items": data})
    if not hasattr(data, "__arrow_c_stream__"):
        return None
    table = pa.table(data)
    return [ArrowColumn(*column) for column in zip(table.column_names, table.columns, strict=True)], table.num_rows


def _named_in(text: str, keyword: str, labels: Sequence[Hashable]) -> list[Hashable]:
    """Returns the labels that one value of a keyword names, as in "Date:weekend", "Quantity*UnitPrice" or "Quantity>0"."""
    for spell in (str, str.casefold):
        by_text = {spell(str(label)): label for label in labels}
        parts = [spell(text)]
        if keyword == "where":
            parts = sorted((name for name in by_text if parts[0].lstrip().startswith(name)), key=len)[-1:]
        elif parts[0] not in by_text and keyword in ("value", "columns", "drop"):
            parts = [part.strip() for part in parts[0].split("*" if keyword == "value" else ",")]
        elif parts[0] not in by_text:
            parts = [parts[0].rpartition(":")[0]]
        if parts and all(part in by_text for part in parts):
            return [by_text[part] for part in parts]
    return [labels[int(text) - 1]] if text.isdecimal() and 1 <= int(text) <= len(labels) else []


def mentioned(labels: Sequence[Hashable], keywords: Keywords, which: Iterable[str]) -> list[Hashable]:
    """Returns the labels that those keywords name."""
    found = [label for name in which for text in several(keywords.get(name)) for label in _named_in(str(text), name, labels)]
    return list(dict.fromkeys(found))


def _settle(labels: Sequence[Hashable], keywords: Keywords) -> Keywords:
    """Refuses a column that the frame lacks, and names those that were given by number, since not all columns cross."""
    settled = dict(keywords)
    for name in (*ABOUT, "item", "columns", "drop"):
        if name not in keywords or name == "categories":
            continue
        settled[name] = []
        for text in map(str, several(keywords[name])):
            found = _named_in(text, name, labels)
            if not found:
                known = ", ".join(map(repr, labels[:30])) + (", …" if len(labels) > 30 else "")
                raise UsageError(f"{name}={text!r} names no column of the frame; it has {known}")
            settled[name].append(str(found[0]) if text.isdecimal() else text)
    return settled


def lay_out(data: Any, keywords: Keywords, names: Names) -> Laid:
    """Returns the table for any data but a path, and adds its items to names."""
    keywords = {"verbatim": True, **keywords}
    frame = columns_of(data, keywords)
    if frame is not None:
        columns, rows = frame
        return _frame(columns, rows, _settle([column.label for column in columns], keywords), names)
    if is_matrix(data):
        return _matrix(data, keywords, names)
    if isinstance(data, Iterable) and not isinstance(data, bytes | dict):
        return _baskets(python_lists(data, names), [], keywords)
    raise TypeError(f"data is a {type(data).__name__}; give a data frame, a list of lists, a sparse matrix or a path")


def is_matrix(data: Any) -> bool:
    if isinstance(data, np.ndarray):
        return data.ndim == 2 and data.dtype.kind in "biuf"
    return is_a(data, "scipy.sparse", "spmatrix") or is_a(data, "scipy.sparse", "sparray")


def _matrix(data: Any, keywords: Keywords, names: Names) -> Laid:
    if isinstance(data, np.ndarray):
        if keywords.get("layout") == "basket":
            return _baskets(python_lists(data.tolist(), names), [], keywords)
        rows, items = np.nonzero(np.nan_to_num(data))
        marks = np.asarray(data)[rows, items]
        if keywords.get("layout") != "onehot" and (marks != 1).any():
            raise InputError(
                "the array has numbers other than 0 and 1; give layout='onehot' for quantities, or 'basket' for items"
            )
    else:
        entries = data.tocoo(copy=True)
        entries.sum_duplicates()
        rows, items, marks = entries.row, entries.col, entries.data
    return _one_hot(rows[marks > 0], items[marks > 0], range(data.shape[0]), range(data.shape[1]), [], keywords, names)


def _one_hot(
    rows: Numbers,
    items: Numbers,
    heads: Sequence[Any],
    labels: Sequence[Any],
    about: list[Column],
    keywords: Keywords,
    names: Names,
) -> Laid:
    """Turns the marked cells of a matrix into lists, which cost nothing for what is absent."""
    if keywords.get("transpose"):
        rows, items, heads, labels, about, keywords = items, rows, labels, heads, [], without(keywords, ["id"])
    lengths, members = by_row(rows, items, len(heads))
    baskets = lists(lengths, coded(members, labels, names))
    laid = _baskets(baskets, about, without(keywords, ["item", "columns", "drop", "transpose", "layout"]))
    laid.layout = "onehot"
    return laid


def _baskets(baskets: pa.Array, about: list[Column], keywords: Keywords) -> Laid:
    title = "items"
    while title in [str(column.label).casefold() for column in about]:
        title += "_"
    if not about and (extra := [name for name in (*ABOUT, "item") if name in keywords and name != "categories"]):
        raise UsageError(f"{extra[0]}= names a column, and this data has none; leave it out, or give a data frame")
    return _with_items({title: baskets}, about, {**keywords, "item": title, "layout": "long" if "id" in keywords else "basket"})


def _with_items(items: dict[str, pa.Array], about: list[Column], keywords: Keywords) -> Laid:
    return Laid(pa.table({str(column.label): column.plain() for column in about} | items), keywords)


def _frame(columns: list[Column], rows: int, keywords: Keywords, names: Names) -> Laid:
    labels = [column.label for column in columns]

    def chosen(*which: str) -> list[Column]:
        wanted = set(mentioned(labels, keywords, which))
        return [column for column in columns if column.label in wanted]

    if len(set(map(str, labels))) < len(labels):
        twice = next(label for i, label in enumerate(labels) if str(label) in map(str, labels[:i]))
        raise InputError(f"the frame has two columns named {str(twice)!r}; rename or drop one")
    about, layout = chosen(*ABOUT), keywords.get("layout")
    unused = set(chosen(*(name for name in ABOUT if name != "where"), "drop"))
    unused |= {column for column in chosen("where") if not column.is_bool()}  # After where="milk=true", milk is an item still.
    free = chosen("item") or chosen("columns") or [column for column in columns if column not in unused]
    listed = [column for column in free if column.is_list()]
    if len(listed) > 1 and "item" not in keywords:
        raise InputError(f"the columns {listed[0].label!r} and {listed[1].label!r} both hold lists; give item= the one to use")
    if listed and "item" not in keywords:
        free = listed
    if len(free) == 1 and layout in (None, "long", "basket") and "split" not in keywords:
        item = free[0]
        if listed or "id" in keywords and ("item" in keywords or not item.is_bool()):
            # The command warns of returns, if it sees a quantity.
            about += [c for c in columns if c not in about and str(c.label).lower().startswith(("quant", "qty")) and not listed]
            settled = {"item": str(item.label), "layout": "long" if "id" in keywords else "basket"}
            others = [column for column in about if column is not item]
            named = {str(column.label): column.named(names) for column in [item, *chosen("categories")]}
            return _with_items(named, others, without(keywords, ["columns", "drop"]) | settled)
    if layout == "onehot" or layout is None and "item" not in keywords:
        marked = _marked(free, any_number=layout == "onehot")
        if marked is not None:
            heads: Sequence[Any] = range(rows)
            if keywords.get("transpose"):
                heads = chosen("id")[0].plain().to_pylist() if "id" in keywords else columns[0].index()
            items = np.repeat(np.arange(len(free)), [len(present) for present in marked])
            return _one_hot(np.concatenate(marked), items, heads, [column.label for column in free], about, keywords, names)
    return _as_it_is(columns, free, keywords, names)


def _marked(columns: list[Column], any_number: bool) -> list[Numbers] | None:
    """Returns the rows in which each column is marked, if all are one-hot: bool, 0 and 1, or sparse."""
    marked = []
    for column in columns:
        marks = column.marks()
        if marks is None or not (any_number or column.is_sparse() or (marks[1] == 1).all()):
            return None
        marked.append(marks[0][marks[1] > 0])
    return marked or None


def _as_it_is(columns: list[Column], free: list[Column], keywords: Keywords, names: Names) -> Laid:
    laid = _with_items({}, columns, keywords)
    found = [distinct(laid.table[str(column.label)]) for column in free]
    if all(isinstance(column.label, int) for column in free):
        found.append(pa.array([column.label for column in free], pa.int64()))
    names.candidates = names.candidates + [values for values in found if values is not None]
    return laid
