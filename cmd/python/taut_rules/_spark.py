"""Drives a search on a Spark session. Spark moves the frames of `taut part`, and schedules and retries its steps.

Only counts, the plan and closed sets come to the driver.
"""

import functools
import math
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyspark import StorageLevel
from pyspark.errors import PySparkException
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F
from pyspark.sql.pandas.types import from_arrow_schema

from . import _command, _results, _steps
from ._call import Input, Origin, Saved, execute, prepare
from ._errors import InputError, LimitError, TautError, TautWarning, UsageError
from ._keywords import READING, RESOURCES, Keywords, only, text_of, without
from ._names import Names, TypedNames
from ._progress import Display, Progress
from ._spark_frames import baskets_of
from ._steps import DATA, RECEIVED, SCHEMA, SUMMARY, Batches, Steps

_PART_BYTES = 16 << 20  # of packed baskets for each part
_SMALL_BYTES = 1 << 20
_FAN_IN = 32  # The driver adds up this many frames itself. More are first added on the executors.


def mine(data: DataFrame, keywords: Keywords) -> Saved:
    """Returns the lattice of the frame."""
    baskets, kind = baskets_of(data, keywords)
    if "support" not in keywords:
        raise UsageError("a Spark frame needs support=; rules(data.sample(0.01).toArrow()) shows what a sample would be given")
    spark, display = data.sparkSession, Display(keywords.get("quiet", False), keywords.get("progress"))
    driver = Steps(_steps.version(), only(keywords, RESOURCES))
    tasks = replace(driver, resources=_for_tasks(spark, keywords))
    packed = baskets.drop("id").mapInArrow(tasks.pack, SCHEMA).persist(StorageLevel.DISK_ONLY)
    try:
        with _our_errors():
            content = _Search(packed, driver, tasks, display).lattice(text_of("support", keywords["support"]))
    finally:
        display.clear()
        packed.unpersist()
    return Saved(content, Origin("arrow", TypedNames(kind), spark.createDataFrame))


def _for_tasks(spark: SparkSession, keywords: Keywords) -> Keywords:
    return {"threads": int(spark.conf.get("spark.task.cpus", None) or 1)} | only(keywords, ["max_memory", "timeout"])


@dataclass
class _Search:
    packed: DataFrame
    driver: Steps
    tasks: Steps
    display: Display

    def lattice(self, support: str) -> bytes:
        self._begin("counting items", 0)
        chunks, summaries = (F.col("key") == key for key in (DATA, SUMMARY))
        # With few tasks, the job that packs the baskets brings all their censuses too.
        census = F.when(summaries & (F.spark_partition_id() < _FAN_IN), F.col("payload"))
        first = self.packed.select("key", F.length("payload").alias("size"), census.alias("payload")).toArrow()
        censuses = first.filter(pc.field("key") == SUMMARY)
        inputs = censuses.num_rows
        args = [f"--support={support}", f"--parts={self._parts(pc.sum(first['size']).as_py() or 0, inputs)}"]
        if censuses["payload"].null_count == 0:
            counts = _steps.payloads(censuses.to_batches())
        else:
            counts = self._summed(self.packed.where(summaries), inputs)
        while True:
            frames = list(self.driver.run("plan", counts, *args))
            plan, status = dict(frames)[DATA].to_pybytes(), _steps.status(frames)
            self.driver, self.tasks = replace(self.driver, plan=plan), replace(self.tasks, plan=plan)
            if not status["again"]:
                break
            self._begin("planning parts", 1)
            counts = self._summed(self._apply("count", self.packed.where(chunks)), inputs)
        self._begin("mining parts", 2)
        parts = status.get("parts", 0)
        routed = self._apply("route", self.packed.where(chunks))
        results = _by_part(routed, max(parts, 1)).mapInArrow(self.tasks.mine, SCHEMA).toArrow()
        self._begin("joining parts", 3)
        ours = pc.field("key") == RECEIVED
        with _command.scratch(self.driver.resources) as folder:
            found = _steps.payloads(results.filter(~ours).to_batches())
            self.driver.run("join", found, "--name=data", f"--output={folder / 'lattice'}")
            content = (folder / "lattice").read_bytes()
        received = [int.from_bytes(size, "little") for size in results.filter(ours)["payload"].to_pylist()]
        self.display.note(
            f"Spark mined {status['transactions']:,} transactions in {parts:,} part{'s' * (parts != 1)}: {sum(received):,} bytes"
            f" were shuffled, and the largest part had {max(received, default=0) / max(sum(received), 1):.1%} of them."
        )
        return content

    def _begin(self, stage: str, done: int) -> None:
        self.display.advance(Progress(stage, done, 4, "stages"))

    def _parts(self, size: int, inputs: int) -> int:
        """Returns how many parts to ask for. Two for each core make up for an uneven one, if the data pays for their start."""
        spark = self.packed.sparkSession
        if asked := spark.conf.get("spark.taut.parts", None):
            return int(asked)
        try:
            cores = spark.sparkContext.defaultParallelism
        except (PySparkException, AttributeError):  # Spark Connect does not tell.
            cores = inputs
        return max(cores if size < _SMALL_BYTES else 2 * cores, size // _PART_BYTES, 1)

    def _apply(self, step: str, frames: DataFrame) -> DataFrame:
        return frames.mapInArrow(functools.partial(self.tasks.apply, step), SCHEMA)

    def _summed(self, frames: DataFrame, count: int) -> Iterator[pa.Buffer]:
        """Brings that many censuses or counts to the driver, as few enough sums."""
        while count > _FAN_IN:
            count = math.ceil(count / _FAN_IN)
            frames = self._apply("sum", frames.repartition(count))
        return _steps.payloads(frames.toArrow().to_batches())


def _by_part(frames: DataFrame, parts: int) -> DataFrame:
    """Gives each part a task of its own. Spark would hash the keys, and so give some tasks several parts, and some none."""
    _, firsts = np.unique(_spark_hash(np.arange(32 * parts)) % parts, return_index=True)
    hashing_apart = F.from_json(F.lit(str(firsts.tolist())), "array<int>")
    return frames.repartition(parts, F.get(hashing_apart, F.col("key")))


def _spark_hash(numbers: _results.Numbers) -> _results.Numbers:
    """Is Murmur3 with the seed 42, by which Spark partitions integers. Only the balance of the tasks depends on that."""
    word = np.uint32
    k = numbers.astype(word) * word(0xCC9E2D51)
    h = (k << 15 | k >> 17) * word(0x1B873593) ^ word(42)
    h = ((h << 13 | h >> 19) * word(5) + word(0xE6546B64)) ^ word(4)
    h = (h ^ h >> 16) * word(0x85EBCA6B)
    h = (h ^ h >> 13) * word(0xC2B2AE35)
    return np.asarray(h ^ h >> 16, word).view(np.int32)


@contextmanager
def _our_errors() -> Iterator[None]:
    """Raises an error of a task as what it was. Spark gives only its text."""
    try:
        yield
    except TautError:
        raise
    except Exception as error:
        text = f"{error}\n{error.__cause__}"
        if re.search(r"No module named '?taut_rules", text):
            remedy = "install its wheel on each node, or set PYSPARK_PYTHON to a Python that has it"
            raise TautError(f"the executors lack taut_rules; {remedy}") from error
        for kind in (InputError, UsageError, LimitError, TautError):
            if found := re.search(rf"\b{kind.__name__}: (.*?)( SQLSTATE.*)?$", text, re.MULTILINE):
                raise kind(found[1]) from error
        raise


def recommend(saved: Saved, data: DataFrame, keywords: Keywords) -> DataFrame:
    """Returns a lazy frame of the recommendations. Each task is sent the lattice, and scores its own baskets."""
    for name in ("format", "output"):
        if name in keywords:
            raise UsageError(f"{name}= does not apply to Spark baskets; write the result with its .write")
    baskets, kind = baskets_of(data, without(keywords, ["weight"]))
    asked = without(keywords, READING | RESOURCES)
    # An empty basket shows whether the keywords are good, which columns they give, and which type holds all the items.
    probe = _Scorer(saved.content, TypedNames(kind), asked | only(keywords, RESOURCES))
    shown = probe.score(pa.table({"items": pa.array([[]], pa.list_(kind))}))
    if (shared := shown.schema.field("item").type) != kind:
        baskets = baskets.withColumn("items", F.col("items").cast("array<string>"))
    schema = from_arrow_schema(shown.schema)
    if "id" in baskets.columns:
        schema.add("basket_id", baskets.schema["id"].dataType)
    tasks = Steps(_steps.version(), _for_tasks(data.sparkSession, keywords))
    return baskets.mapInArrow(functools.partial(_Scorer(saved.content, TypedNames(shared), asked).score_all, tasks), schema)


@dataclass(frozen=True)
class _Scorer:
    lattice: bytes
    names: Names
    keywords: Keywords

    def score_all(self, tasks: Steps, batches: Batches) -> Batches:
        scorer = replace(self, keywords=self.keywords | tasks.here().resources)
        for table in _steps.joined(batches):
            yield from scorer.score(table).to_batches()

    def score(self, table: pa.Table) -> pa.Table:
        new = prepare(table.select(["items"]), self.keywords | {"quiet": True}, self.names)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", TautWarning)  # Of items that the lattice lacks, which a task can tell nobody.
            output = execute("recommend", Input(new.origin, new.keywords, saved=self.lattice), new).output
        rows = _results.to_arrow(_results.parse(output), self.names, {"item": self.names})
        if "id" in table.column_names:
            rows = rows.append_column("basket_id", table["id"].take(pc.subtract(rows["basket"], 1)))
        return rows.drop_columns("basket")  # The rows of a Spark frame have no numbers.
