"""One view of the columns of a pandas frame and of an Arrow table, which is what every other frame can become."""

import functools
import itertools
import sys
from collections.abc import Hashable, Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from ._errors import InputError
from ._names import Names, is_null, is_text
from ._results import Numbers

_LISTS = (list, tuple, set, frozenset, np.ndarray)
_THREAD_ROWS = 1 << 18  # the fewest that are worth a thread


def is_a(value: object, module: str, name: str) -> bool:
    """Is isinstance for a library that need not be installed."""
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def coded(codes: Numbers, values: Iterable[Any], names: Names) -> pa.Array:
    """Returns the names of values[codes]. A code of -1 is null."""
    texts = names.add(values)
    if None in texts:  # Parquet has no null in a dictionary.
        kept = np.array([text is not None for text in texts] + [False])
        codes, texts = np.where(kept, np.cumsum(kept) - 1, -1)[codes], [text for text in texts if text is not None]
    nulls = codes < 0
    places = pa.array(codes.astype(np.int32, copy=False), mask=nulls if nulls.any() else None)
    return pa.DictionaryArray.from_arrays(places, pa.array(texts, pa.string()), safe=False)


def lists(lengths: Numbers, members: pa.Array) -> pa.Array:
    return pa.LargeListArray.from_arrays(np.concatenate([[0], np.cumsum(lengths, dtype=np.int64)]), members)


def python_lists(baskets: Iterable[Any], names: Names) -> pa.Array:
    """Returns the names in baskets that are Python objects. A null is an empty basket."""
    rows = list(baskets)
    if not all(issubclass(kind, _LISTS) for kind in set(map(type, rows))):
        rows = [_basket(i, row) for i, row in enumerate(rows)]
    flat = list(itertools.chain.from_iterable(rows))
    try:
        code = {value: i for i, value in enumerate(dict.fromkeys(flat))}
    except TypeError as error:
        raise InputError(f"an item must be a value such as a string or a number ({error}); flatten the baskets") from None
    codes = np.fromiter(map(code.__getitem__, flat), np.int32, len(flat))
    return lists(np.fromiter(map(len, rows), np.int64, len(rows)), coded(codes, code, names))


def _basket(position: int, row: Any) -> Any:
    if isinstance(row, Iterable) and not isinstance(row, str | bytes | Mapping):
        return list(row)
    if not isinstance(row, Mapping) and is_null(row):
        return ()
    raise InputError(f"the basket at position {position} is {row!r:.60}; give a list of items, or make a data frame of the rows")


class ArrowColumn:
    def __init__(self, label: Hashable, values: pa.ChunkedArray) -> None:
        self.label, self._values = label, values

    def is_list(self) -> bool:
        return "list" in str(self._values.type).partition("<")[0]

    def is_bool(self) -> bool:
        return bool(pa.types.is_boolean(self._values.type))

    def is_sparse(self) -> bool:
        return False

    def index(self) -> list[Any]:
        """Returns the labels of the rows."""
        return list(range(len(self._values)))

    def marks(self) -> tuple[Numbers, NDArray[Any]] | None:
        """Returns the rows that hold neither zero nor null, and their values. A column of no numbers gives None."""
        kind = self._values.type
        if not (self.is_bool() or pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_null(kind)):
            return None
        values = self._values.cast(pa.bool_()) if pa.types.is_null(kind) else self._values
        return _marks(values.fill_null(pa.scalar(0).cast(values.type)).to_numpy())

    def plain(self) -> pa.ChunkedArray | pa.Array:
        """Returns the column for the command to read by its type."""
        kind = self._values.type
        if pa.types.is_floating(kind):
            values = self._values.cast(pa.float32()) if kind == pa.float16() else self._values
            return pc.if_else(pc.is_nan(values), None, values)
        if pa.types.is_dictionary(kind) and not is_text(kind.value_type) and pa.types.is_primitive(kind.value_type):
            return self._values.cast(kind.value_type)
        if pa.types.is_dictionary(kind):
            return self.named(Names())
        return self._values.cast(pa.large_string()) if str(kind) in ("string_view", "null") else self._values

    def named(self, names: Names) -> pa.Array:
        """Returns the column with each value, or each member of a list, as its name."""
        if not self.is_list():
            return self._name(self._values, names)
        return lists(pc.list_value_length(self._values).fill_null(0).to_numpy(), self._name(pc.list_flatten(self._values), names))

    def _name(self, values: pa.ChunkedArray, names: Names) -> pa.Array:
        if pa.types.is_nested(values.type):
            raise InputError(
                f"the items in column {self.label!r} are of the type {values.type}; give plain values, or lists of them"
            )
        if names.kind is None and not pa.types.is_null(values.type):
            names.kind = pa.large_string() if str(values.type) == "string_view" else values.type
        if pa.types.is_null(values.type):
            values = values.cast(pa.string())
        size = max(_THREAD_ROWS, len(values) // pa.cpu_count() + 1)
        with ThreadPoolExecutor(pa.cpu_count()) as pool:
            pieces = pool.map(pc.dictionary_encode, (values.slice(at, size) for at in range(0, len(values), size)))
            chunks = [chunk for piece in pieces for chunk in piece.chunks]
        codes = [np.zeros(0, np.int32)]
        place: dict[Any, int] = {}
        for dictionary, same in itertools.groupby(chunks, lambda chunk: chunk.dictionary):  # Many have the same one.
            places = pa.array([place.setdefault(value, len(place)) for value in dictionary.to_pylist()], pa.int32())
            codes += [places.take(chunk.indices).fill_null(-1).to_numpy() for chunk in same]
        return coded(np.concatenate(codes), place, names)


class PandasColumn:
    """A Series is made only when needed, since that takes longer than to read a one-hot column."""

    def __init__(self, label: Hashable, array: Any, index: Any) -> None:
        self.label, self._array, self._index = label, array, index
        self.marked: Numbers | None = None  # the rows that are true, if those are known

    @functools.cached_property
    def _values(self) -> Any:
        return sys.modules["pandas"].Series(self._array, dtype=self._array.dtype, copy=False)

    def _arrow(self) -> ArrowColumn:
        values = self._values.sparse.to_dense() if self.is_sparse() else self._values
        array = pa.array(values, from_pandas=True)
        return ArrowColumn(self.label, array if isinstance(array, pa.ChunkedArray) else pa.chunked_array([array]))

    def _first(self) -> Any:
        cells: Iterator[Any] = iter(self._values.to_numpy())
        return next((cell for cell in cells if isinstance(cell, _LISTS) or not is_null(cell)), None)

    def is_list(self) -> bool:
        if is_a(self._array.dtype, "pandas", "ArrowDtype"):
            return self._arrow().is_list()
        return self._array.dtype.kind == "O" and self._array.dtype == object and isinstance(self._first(), _LISTS)

    def is_bool(self) -> bool:
        return isinstance(self._first(), bool | np.bool_) if self._array.dtype == object else self._array.dtype.kind == "b"

    def is_sparse(self) -> bool:
        return is_a(self._array.dtype, "pandas", "SparseDtype")

    def index(self) -> list[Any]:
        return list(self._index)

    def marks(self) -> tuple[Numbers, NDArray[Any]] | None:
        values, dtype = self._array, self._array.dtype
        if self.marked is not None:
            return self.marked, np.ones(len(self.marked), bool)
        if dtype.kind not in "biuf" and not self.is_bool():
            return None
        if self.is_sparse() and (is_null(dtype.fill_value) or not dtype.fill_value):
            rows, marks = _marks(values.sp_values)
            return values.sp_index.to_int_index().indices[rows], marks
        if isinstance(dtype, np.dtype) and dtype.kind != "O":
            return _marks(np.asarray(values))
        try:
            return self._arrow().marks()
        except pa.ArrowException:
            return None

    def plain(self) -> pa.ChunkedArray | pa.Array:
        dtype = self._values.cat.categories.dtype if self._values.dtype == "category" else self._values.dtype
        if not self.is_list() and dtype.name.partition("[")[0] not in ("period", "interval"):
            try:
                return self._arrow().plain()
            except (pa.ArrowException, OverflowError, UnicodeError, TypeError):
                pass  # Values of several types are known by their text.
        return self.named(Names())

    def named(self, names: Names) -> pa.Array:
        if self.is_list():
            return python_lists(self._values, names) if self._values.dtype == object else self._arrow().named(names)
        if self._values.dtype == object:  # factorize ends a string at its first NUL.
            return python_lists([self._values.to_numpy()], names).values
        if is_a(self._array, "pandas.arrays", "ArrowStringArray"):
            return self._arrow().named(names)
        codes, values = self._values.factorize()
        return coded(codes, values.tolist(), names)


Column = ArrowColumn | PandasColumn


def pandas_columns(frame: Any) -> list[PandasColumn]:
    if hasattr(frame, "_iter_column_arrays"):  # It is private to pandas, and ten times as fast as items().
        arrays = list(frame._iter_column_arrays())
    else:
        arrays = [values.to_numpy() if isinstance(values.dtype, np.dtype) else values.array for _, values in frame.items()]
    columns = [PandasColumn(label, array, frame.index) for label, array in zip(frame.columns, arrays, strict=True)]
    if arrays and all(isinstance(a, np.ndarray) and a.dtype == bool and not a.flags.contiguous for a in arrays):
        # The frame lies in memory by rows, so to read it by columns would miss the cache at each cell.
        rows, places = np.divmod(np.flatnonzero(frame.to_numpy()), len(columns))
        ends = np.cumsum(np.bincount(places, minlength=len(columns)))
        for column, marked in zip(columns, np.split(rows[_by(places, len(columns))], ends[:-1]), strict=True):
            column.marked = marked
    return columns


def _by(keys: Numbers, bound: int) -> Numbers:
    """Returns the stable order of keys under a bound. NumPy sorts 16 bits at a time in linear time."""
    digits = [(keys >> shift).astype(np.uint16) for shift in range(0, max(bound.bit_length(), 1), 16)]
    return np.lexsort(digits)


def by_row(rows: Numbers, items: Numbers, count: int) -> tuple[Numbers, Numbers]:
    """Returns how many of the cells lie in each of that many rows, and their items in that order."""
    return np.bincount(rows, minlength=count), items[_by(rows, count)]


def _marks(values: NDArray[Any]) -> tuple[Numbers, NDArray[Any]]:
    rows = np.flatnonzero(np.nan_to_num(values) if values.dtype.kind == "f" else values)
    return rows, values[rows]


def distinct(values: pa.ChunkedArray | pa.Array) -> pa.Array | None:
    """Returns the values of a plain column, if they are of a type that the command and Arrow spell alike."""
    kind = values.type.value_type if pa.types.is_dictionary(values.type) else values.type
    if not (is_text(kind) or pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_date(kind)):
        return None
    return pc.unique(values.cast(kind)).drop_null()
