"""A Spark frame gives what the same data does on one machine."""

import datetime
import logging
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pyarrow as pa
import pytest
from pyspark.sql import DataFrame, SparkSession
from support import GROCERIES, Baskets, command, counts, long_frame, plain_closed, random_baskets, records

import taut_rules as taut
from taut_rules import _spark, _steps

LONG = {"id": "order", "item": "sku"}


@pytest.fixture
def parts(spark: SparkSession, request: pytest.FixtureRequest) -> Iterator[int]:
    spark.conf.set("spark.taut.parts", str(request.param))
    yield request.param
    spark.conf.unset("spark.taut.parts")


def lists(spark: SparkSession, baskets: Any, tasks: int = 2) -> DataFrame:
    return spark.createDataFrame(pa.table({"the.cart": baskets})).repartition(tasks)


def unordered(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    return sorted(rows, key=repr)


@pytest.mark.parametrize("parts", [1, 7], indirect=True)
def test_a_saved_lattice_is_that_of_one_machine(spark: SparkSession, parts: int, tmp_path: Path) -> None:
    baskets = [[*basket, 99] for basket in random_baskets(parts, range(14), 400)]
    taut.lattice(lists(spark, baskets), support="1%").save(tmp_path / "spark.lattice")
    taut.lattice(baskets, support="1%").save(tmp_path / "here.lattice")
    assert command("lattice", tmp_path / "spark.lattice", "-f", "csv") == command(
        "lattice", tmp_path / "here.lattice", "-f", "csv"
    )


def test_a_long_frame_gives_a_spark_frame_of_rules(spark: SparkSession, baskets: Baskets) -> None:
    sales = long_frame(baskets)
    asked = {"support": 0.04, "confidence": 0.5, "measures": "all", **LONG}
    got = taut.rules(spark.createDataFrame(sales.sample(frac=1, random_state=1)), **asked)
    assert isinstance(got, DataFrame)
    assert records(got) == records(taut.rules(sales, **asked)) != []
    assert spark.sparkContext._jsc.getPersistentRDDs().isEmpty()


@pytest.mark.parametrize(
    "items",
    [["", "''", "\"''\"", "a\0b", " a,\n", "NA", "茶", "007"], [datetime.date(2024, 3, day) for day in range(1, 6)]],
    ids=["text", "dates"],
)
def test_names_nulls_repeats_and_empty_baskets(spark: SparkSession, items: list[Any]) -> None:
    baskets = random_baskets(3, items)
    messy = [[*basket, None, *basket[:1]] for basket in baskets] + [None, []]
    assert counts(taut.closed(lists(spark, messy), support=2)) == plain_closed([*baskets, [], []], 2)


def test_weights_and_ids_of_two_columns(spark: SparkSession, baskets: Baskets) -> None:
    rows = [(i % 2, i // 2, part, i % 4) for i, basket in enumerate(baskets) for part in (basket[:1], basket[1:])]
    data = spark.createDataFrame(rows, "till int, receipt long, cart array<string>, times int")
    want = plain_closed([basket for i, basket in enumerate(baskets) for _ in range(i % 4)], 4)
    assert counts(taut.closed(data, id=["till", "receipt"], weight="times", support=4)) == want


def test_nothing_is_frequent(spark: SparkSession) -> None:
    lattice = taut.lattice(lists(spark, [[1], [2], [3]], 5), support=2)
    assert counts(lattice.closed()) == {frozenset(): 3}
    assert (lattice.rules().count(), lattice.rules().dtypes[0]) == (0, ("antecedent", "array<bigint>"))


@pytest.mark.parametrize("parts", [6], indirect=True)
def test_staples_load_no_task(
    spark: SparkSession, parts: int, monkeypatch: pytest.MonkeyPatch, caplog: pytest.LogCaptureFixture
) -> None:
    """It also takes the ways of large data: passes that refine the plan, and sums on the executors."""
    stages: list[taut.Progress] = []
    run = _steps.Steps.run
    monkeypatch.setattr(_spark, "_FAN_IN", 2)
    monkeypatch.setattr(_steps.Steps, "run", lambda self, step, given, *args: run(self, step, given, *args, "--eager"))
    lines = command("generate", "--transactions=20000", "--items=200").splitlines()
    baskets = [line.split() + ["bag"] * (i % 20 > 0) + ["milk"] * (i % 19 > 0) for i, line in enumerate(lines)]
    with caplog.at_level(logging.INFO, "taut_rules"):
        got = taut.closed(lists(spark, baskets, 3), support=100, progress=stages.append)
    assert counts(got) == counts(taut.closed(baskets, support=100))
    assert "planning parts" in [progress.stage for progress in stages]
    share = re.search(r"in 6 parts.* largest part had ([\d.]+)%", caplog.text)
    assert share and float(share[1]) < 30


@pytest.mark.parametrize("count", [2, 11])
def test_each_part_has_a_task_of_its_own(spark: SparkSession, count: int) -> None:
    frames = _spark._by_part(spark.range(count).selectExpr("int(id) as key"), count)
    assert sorted(row[0] for row in frames.selectExpr("spark_partition_id()").collect()) == list(range(count))


@pytest.mark.parametrize("items", [GROCERIES, range(5, 13)], ids=["text", "integers"])
def test_recommend_on_the_executors(spark: SparkSession, items: Any) -> None:
    lattice = taut.lattice(random_baskets(9, items), support=4)
    orders = long_frame([basket for basket in random_baskets(10, [*items[:5], items[0] * 9], 40) if basket])
    with pytest.warns(taut.TautWarning, match="the data lacks"):
        want = lattice.recommend(orders, confidence=0.4, top=2, **LONG).drop(columns="basket")
    got = lattice.recommend(spark.createDataFrame(orders), confidence=0.4, top=2, **LONG)
    assert unordered(records(got)) == unordered(records(want)) != []


def test_recommend_from_spark_to_spark(spark: SparkSession, baskets: Baskets) -> None:
    new = [["bun"], [], ["ham", "tea"]]
    got = taut.recommend(lists(spark, baskets), lists(spark, new, 4), support=4, confidence=0.4)
    want = taut.recommend(baskets, new, support=4, confidence=0.4).drop(columns="basket")
    assert unordered(records(got)) == unordered(records(want)) != []


def test_recommend_gives_text_where_the_lattice_has_other_items_than_numbers(spark: SparkSession) -> None:
    got = taut.lattice([[1, "tea"]] * 3 + [[2]] * 3, support=2).recommend(lists(spark, [[1]], 1))
    assert [(row["basket_items"], row["item"]) for row in records(got)] == [(["1"], "tea")]


@pytest.mark.parametrize(
    ("call", "keywords", "words"),
    [
        ("rules", {"support": None}, "needs support="),
        ("rules", {"support": "lots"}, "lots"),
        ("rules", {"basis": "bstr"}, "bstar"),
        ("rules", {"where": "order>1"}, r"data.where\(\)"),
        ("rules", {"holdout": 0.2}, "one machine"),
        ("rules", {"item": "product"}, "it has 'order', 'sku'"),
        ("rules", {"id": None}, "id= and item="),
        ("findings", {"support": None}, "one machine"),
    ],
)
def test_bad_keywords_start_no_job(spark: SparkSession, call: str, keywords: dict[str, Any], words: str) -> None:
    data = spark.range(3).selectExpr("id as order", "string(raise_error('a job ran')) as sku")
    asked = {name: value for name, value in {**LONG, "support": 1, **keywords}.items() if value is not None}
    with pytest.raises(taut.UsageError, match=words):
        getattr(taut, call)(data, **asked)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([], "no transactions"),
        ([(1, "a", -1.0)], "a weight is -1"),
        ([(1, "a", 1.0), (1, "b", 2.0)], "varies within the transaction 1$"),
        ([(None, "a", 1.0)], "no id"),
    ],
)
def test_bad_rows_are_input_errors(spark: SparkSession, rows: list[Any], words: str) -> None:
    with pytest.raises(taut.InputError, match=words):
        taut.rules(spark.createDataFrame(rows, "order int, sku string, n double"), weight="n", support=1, **LONG)


def test_a_limit_in_a_task_is_a_limit_error(spark: SparkSession) -> None:
    endless = [[item for item in range(40) if item != row] for row in range(40)]
    with pytest.raises(taut.LimitError, match="memory"):
        taut.rules(lists(spark, endless, 1), support=1, max_memory="100MB")


def test_an_executor_with_another_version_is_refused(spark: SparkSession, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(_steps, "version", lambda: "taut 0.0")
    with pytest.raises(taut.TautError, match="the driver taut 0.0; install the same wheel"):
        taut.rules(lists(spark, [[1]], 1), support=1)
