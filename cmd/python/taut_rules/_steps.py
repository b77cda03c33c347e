"""The steps of `taut part`, as functions of Arrow batches. Spark calls them on its executors, and the driver calls a few.

Between steps, data is frames of a key and a payload, which internal/cluster describes.
"""

import functools
import json
import os
import struct
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from . import _command
from ._errors import InputError, TautError
from ._keywords import Keywords, flags
from ._names import Names, TypedNames

Batches = Iterator[pa.RecordBatch]
Frame = tuple[int, pa.Buffer]

SCHEMA = "key int, payload binary"
DATA, SUMMARY = 0, 1  # the keys of frames that do not go by part
RECEIVED = -1  # the key of our own frame that tells how many bytes a part was sent

_HEAD = struct.Struct("<II")
_BATCH_BYTES = 16 << 20  # Each batch names its items anew, so those of Spark, which are small, are joined.


@functools.cache
def version() -> str:
    return str(_command.run(["--version"], {}).output.to_pybytes().decode().strip())


@dataclass(frozen=True)
class Steps:
    """What every step of one search is given."""

    version: str  # of the driver's command
    resources: Keywords
    plan: bytes | None = None

    def here(self) -> "Steps":
        """Returns the steps as an executor runs them: in Spark's own temporary folder."""
        if version() != self.version:
            raise TautError(f"an executor has {version()}, and the driver {self.version}; install the same wheel on both")
        folder = os.environ.get("SPARK_LOCAL_DIRS", "").split(",")[0]
        return replace(self, resources=self.resources | {"quiet": True} | ({"temp_dir": folder} if folder else {}))

    def run(self, step: str, payloads: Iterable[Any], *args: str) -> Iterator[Frame]:
        """Runs a step on the plan, if there is one, and then the payloads. Each is a buffer, or a list of its pieces."""

        def pieces() -> Iterator[Any]:
            if self.plan is not None:
                yield from (_HEAD.pack(DATA, len(self.plan)), self.plan)
            for payload in payloads:
                parts = [memoryview(part) for part in (payload if isinstance(payload, list) else [payload])]
                yield _HEAD.pack(DATA, sum(part.nbytes for part in parts))
                yield from parts

        output = _command.run(["part", step, *args, *flags(self.resources, Names())], self.resources, stdin=pieces()).output
        return _frames(output)

    def pack(self, batches: Batches) -> Batches:
        """Takes baskets, as the columns items and perhaps weight. Gives them packed, and their census as the summary."""
        return _batches(self.here().run("pack", map(_baskets, joined(batches))))

    def apply(self, step: str, batches: Batches) -> Batches:
        """Is sum, count or route."""
        return _batches(self.here().run(step, payloads(batches)))

    def mine(self, batches: Batches) -> Batches:
        received = 0

        def measured() -> Iterator[pa.Buffer]:
            nonlocal received
            for payload in payloads(batches):
                received += payload.size
                yield payload

        yield from _batches(self.here().run("mine", measured()))
        yield from _batches([(RECEIVED, pa.py_buffer(received.to_bytes(8, "little")))])


def status(frames: Sequence[Frame]) -> dict[str, Any]:
    return dict(json.loads(next(payload for key, payload in frames if key == SUMMARY).to_pybytes()))


def payloads(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.Buffer]:
    return (cell.as_buffer() for batch in batches for cell in batch["payload"])


def joined(batches: Batches) -> Iterator[pa.Table]:
    """Joins small batches, and gives none that is empty."""
    held: list[pa.RecordBatch] = []
    size = 0
    for batch in batches:
        if batch.num_rows:
            held.append(batch)
            size += batch.nbytes
        if size >= _BATCH_BYTES:
            yield pa.Table.from_batches(held)
            held, size = [], 0
    if held:
        yield pa.Table.from_batches(held)


def _baskets(table: pa.Table) -> list[Any]:
    """Returns the pieces of the frame that cluster.batch reads."""
    lengths = pc.list_value_length(table["items"]).fill_null(0).to_numpy()
    members = pc.dictionary_encode(pc.list_flatten(table["items"]).combine_chunks())
    names = TypedNames(members.type.value_type).spell(members.dictionary)
    weights = _weights(table["weight"]) if "weight" in table.column_names else np.zeros(0)
    bounds = np.concatenate([[0], np.cumsum(pc.binary_length(names).to_numpy())])
    starts = np.concatenate([[0], np.cumsum(lengths)])
    numbers = [len(lengths), len(members), len(names), len(weights)], starts, members.indices.fill_null(-1), weights, bounds
    text = names.buffers()[2] or b""
    return [b"B\0\0\0", *(np.asarray(part).astype("<u4") for part in numbers), text[: int(bounds[-1])]]


def _weights(column: pa.ChunkedArray) -> Any:
    weights = column.cast(pa.float64(), safe=False).to_numpy()
    wrong = ~((weights >= 0) & (weights < 2**32) & (weights == np.floor(weights)))
    if wrong.any():
        raise InputError(
            f"a weight is {column[int(wrong.argmax())].as_py()}; each must be a whole number from 0 to {2**32 - 1:,}"
        )
    return weights


def _frames(output: pa.Buffer) -> Iterator[Frame]:
    at = 0
    while at < output.size:
        key, size = _HEAD.unpack_from(output, at)
        yield key, output.slice(at + _HEAD.size, size)
        at += _HEAD.size + size


def _batches(frames: Iterable[Frame]) -> Batches:
    def rows() -> Batches:
        for key, payload in frames:
            cell = pa.Array.from_buffers(pa.binary(), 1, [None, pa.py_buffer(np.array([0, payload.size], np.int32)), payload])
            yield pa.record_batch({"key": pa.array([key], pa.int32()), "payload": cell})

    return (batch for table in joined(rows()) for batch in table.combine_chunks().to_batches())
