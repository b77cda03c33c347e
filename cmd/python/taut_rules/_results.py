"""Turns the command's columns into a frame of the caller's kind. internal/output/arrays.go describes their format."""

import gc
import importlib.util
import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from ._names import Names

Kind = Literal["pandas", "polars", "arrow"]
Numbers = NDArray[np.integer[Any]]
Objects = NDArray[np.object_]

# A set of items is held as the bytes of their numbers, so that Arrow can tell equal sets.
SETS = pa.binary()
_TYPES = {"text": pa.string(), "items": SETS, "int64": pa.int64(), "float64": pa.float64(), "bool": pa.int64()}


def usual_kind() -> Kind:
    """Returns the kind of frame for data that is none: pandas, for whoever has it."""
    return "pandas" if importlib.util.find_spec("pandas") else "polars" if importlib.util.find_spec("polars") else "arrow"


@dataclass
class Result:
    table: pa.Table
    items: list[str]  # the name of each number in a set


def _buffers(output: pa.Buffer) -> Iterator[pa.Buffer]:
    at = 0
    while at < output.size:
        size = int.from_bytes(output.slice(at, 8), "little")
        yield output.slice(at + 8, size)
        at += 8 + size + -size % 8


def parse(output: pa.Buffer) -> Result:
    batches: list[pa.RecordBatch] = []
    items: list[str] = []
    buffers = _buffers(output)
    for first in buffers:
        head, columns = json.loads(first.to_pybytes()), []
        items = head.get("names", items)
        for kind in head["types"]:
            offsets, values = next(buffers), next(buffers)
            parts = [None, offsets, values] if kind in ("text", "items") else [None, values]
            column = pa.Array.from_buffers(_TYPES[kind], head["rows"], parts)
            columns.append(column.cast(pa.bool_()) if kind == "bool" else column)
        batches.append(pa.RecordBatch.from_arrays(columns, head["columns"]))
    return Result(pa.Table.from_batches(batches), items)


def unpack(sets: pa.Array) -> tuple[Numbers, Numbers]:
    """Returns where each set starts, with the end of the last, and the numbers of their items."""
    _, offsets, values = sets.buffers()
    if len(sets) == 0:
        return np.zeros(1, np.int64), np.zeros(0, np.uint32)
    starts = np.frombuffer(offsets, np.int64 if sets.type == pa.large_binary() else np.int32)[sets.offset :][: len(sets) + 1] // 4
    return starts - starts[0], np.frombuffer(values or b"", np.uint32, starts[-1])[starts[0] :]


def _in_order(starts: Numbers, items: Numbers, values: Sequence[Any]) -> Numbers:
    """Sorts each set by value where that is not the order of the names, in which 10 comes before 9."""
    try:
        order = np.array(sorted(range(len(values)), key=values.__getitem__), np.int64)
    except TypeError:
        return items
    if np.array_equal(order, np.arange(len(order))):
        return items
    base = np.repeat(np.arange(len(starts) - 1) * len(order), np.diff(starts))
    ordered: Numbers = order[np.sort(base + np.argsort(order)[items]) - base]
    return ordered


def objects(values: Sequence[Any]) -> Objects:
    return np.fromiter(values, object, len(values))


def _distinct(column: pa.ChunkedArray) -> tuple[pa.Array, Numbers]:
    coded = pc.dictionary_encode(column.cast(pa.large_binary() if column.type == SETS else pa.large_string()))
    if coded.num_chunks == 0:
        return pa.array([], coded.type.value_type), np.zeros(0, np.int32)
    return coded.chunks[-1].dictionary, np.concatenate([chunk.indices.to_numpy() for chunk in coded.chunks])


def python_sets(column: pa.ChunkedArray, values: Sequence[Any], make: Callable[[Any], object] | None = None) -> Objects:
    """Returns each set as a tuple, or what make makes of that. Equal sets are made once, and shared."""
    sets, codes = _distinct(column)
    starts, items = unpack(sets)
    members, lengths = objects(values)[items if make else _in_order(starts, items, values)], np.diff(starts)
    made = np.empty(len(sets), object)
    collecting = gc.isenabled()
    gc.disable()  # It would walk every new set many times, and find no garbage.
    try:
        for length in np.unique(lengths):
            rows = np.flatnonzero(lengths == length)
            tuples = zip(*(members[starts[rows] + i].tolist() for i in range(length)), strict=True) if length else iter([()])
            made[rows] = np.fromiter(map(make, tuples) if make else tuples, object, len(rows))
    finally:
        if collecting:
            gc.enable()
    return made[codes]


def _take(values: pa.Array, places: Numbers, names: Names) -> pa.Array:
    if names.kind is not None and pa.types.is_dictionary(names.kind):
        return pa.DictionaryArray.from_arrays(places.astype(np.int32), values)
    return values.take(places)


def to_arrow(result: Result, names: Names, named: Mapping[str, Names]) -> pa.Table:
    """named gives the columns of text whose cells are names too."""
    values, columns = names.array(result.items), []
    plain = values.to_pylist()
    for title, column in zip(result.table.column_names, result.table.columns, strict=True):
        if column.type == SETS:
            lists = []
            for starts, items in map(unpack, column.chunks):
                members = _take(values, _in_order(starts, items, plain), names)
                lists.append(pa.ListArray.from_arrays(starts.astype(np.int32), members))
            column = pa.chunked_array(lists)
        elif title in named:
            texts, codes = _distinct(column)
            if named[title] is names:  # The same type as in the sets, whichever items happen to be here.
                column = _take(values, pc.index_in(texts, pa.array(result.items, texts.type)).to_numpy()[codes], names)
            else:
                column = _take(named[title].array(texts.to_pylist()), codes, named[title])
        elif column.type == pa.float64() and pc.any(undefined := pc.is_nan(column)).as_py():
            column = pc.if_else(undefined, None, column)
        columns.append(column)
    return pa.table(columns, result.table.column_names)


def to_pandas(result: Result, names: Names, named: Mapping[str, Names]) -> Any:
    import pandas as pd

    values = names.values(result.items)
    columns: dict[str, Any] = {}
    for title, column in zip(result.table.column_names, result.table.columns, strict=True):
        if column.type == SETS:
            columns[title] = pd.Series(python_sets(column, values), dtype=object, copy=False)
        elif title in named:
            texts, codes = _distinct(column)
            distinct = pd.Series(objects(named[title].values(texts.to_pylist())), dtype=object).infer_objects()
            columns[title] = distinct.array.take(codes)
        elif column.type == pa.string():
            columns[title] = column.to_pandas()
        else:
            columns[title] = numbers(column)
    return pd.DataFrame(columns, copy=False)


def numbers(column: pa.ChunkedArray) -> NDArray[Any]:
    """Returns a copy that can be written to, as the output cannot."""
    return np.concatenate([chunk.to_numpy(zero_copy_only=False) for chunk in column.chunks])


def to_frame(result: Result, kind: Kind, names: Names, named: Mapping[str, Names], notes: list[str]) -> Any:
    if kind == "pandas":
        frame = to_pandas(result, names, named)
        frame.attrs["summary"] = "\n".join(notes)
        return frame
    table = to_arrow(result, names, named)
    if kind == "arrow":
        return table
    import polars as pl

    return pl.from_arrow(table)
