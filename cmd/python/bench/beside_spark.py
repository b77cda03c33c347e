"""Times taut_rules beside Spark's FPGrowth with its rules, in one local session. Prints Markdown."""

import argparse
import logging
import logging.handlers
import os
import re
import sys
import tempfile
import threading
import warnings
from pathlib import Path

from measure import DATA, command, head, in_turn, row, versions
from py4j.protocol import Py4JJavaError
from pyspark.ml.fpm import FPGrowth
from pyspark.sql import DataFrame, Observation, SparkSession
from pyspark.sql import functions as F

import taut_rules as taut

CONFIDENCE = 0.8
SHUFFLE_SUPPORT = 0.001


def read(spark: SparkSession, path: Path) -> DataFrame:
    items = F.split(F.trim("value"), " ").cast("array<int>").alias("items")
    baskets = spark.read.text(str(path)).select(items).repartition(spark.sparkContext.defaultParallelism).cache()
    baskets.count()
    return baskets


def made(rules: DataFrame) -> int:
    """Has Spark compute every column, and returns the number of rows."""
    seen = Observation()
    rules.observe(seen, F.count("*").alias("rows")).write.format("noop").mode("overwrite").save()
    return int(seen.get["rows"])


def by_fpgrowth(baskets: DataFrame, support: float, limit: float) -> int:
    """Returns -1 if it was stopped at the limit."""
    timer = threading.Timer(limit, baskets.sparkSession.sparkContext.cancelAllJobs)
    timer.start()
    try:
        model = FPGrowth(itemsCol="items", minSupport=support, minConfidence=CONFIDENCE).fit(baskets)
        itemsets = model.freqItemsets.cache()  # Its rules read them twice.
        try:
            return made(model.associationRules)
        finally:
            itemsets.unpersist()
    except Py4JJavaError as error:
        if "cancelled" not in str(error):
            raise
        return -1
    finally:
        timer.cancel()


def by_taut(baskets: DataFrame, support: float) -> int:
    return made(taut.rules(baskets, support=support, confidence=CONFIDENCE, quiet=True))


def compare(name: str, baskets: DataFrame, support: float, runs: int, limit: float) -> None:
    calls = lambda: by_fpgrowth(baskets, support, limit), lambda: by_taut(baskets, support)
    theirs, ours = in_turn(*calls, runs=runs, enough=min(30, limit))
    over = "over " * (theirs.rows < 0)
    times = f"{over}{theirs.seconds:.1f} s", f"{ours.seconds:.2f} s", f"{over}{theirs.seconds / ours.seconds:.1f}"
    row(name, f"{support * 100:g}%", "stopped" if over else theirs.rows, ours.rows, *times)


def shuffle(baskets: DataFrame, support: float, parts: int) -> None:
    """Prints what the summary of one run says of its shuffle."""
    log, notes = logging.getLogger("taut_rules"), logging.handlers.BufferingHandler(1000)
    log.setLevel(logging.INFO)
    log.addHandler(notes)
    baskets.sparkSession.conf.set("spark.taut.parts", str(parts))
    (timing,) = in_turn(lambda: by_taut(baskets, support), runs=1, enough=1)
    baskets.sparkSession.conf.unset("spark.taut.parts")
    log.removeHandler(notes)
    said = "\n".join(record.getMessage() for record in notes.buffer).replace(",", "")
    total, made_parts, size, largest = map(float, re.findall(r"mined (\d+) \D+(\d+) parts?: (\d+) bytes\D+([\d.]+)%", said)[0])
    estimate = size / total * 10  # in GB
    measured = f"{timing.seconds:.1f} s", f"{size / total:.1f}", f"{largest}%"
    row(int(made_parts), timing.rows, *measured, f"{estimate:,.0f} GB", f"{estimate * largest / 100:,.0f} GB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=DATA, help="the folder that has bench/mushroom.dat")
    parser.add_argument("--baskets", type=int, default=10**6, help="how many synthetic ones")
    parser.add_argument("--support", type=float, nargs="*", default=[0.02, 0.015], help="shares, for the synthetic baskets")
    parser.add_argument("--parts", type=int, nargs="*", default=[4, 16, 128], help="at which to measure the shuffle")
    parser.add_argument("--limit", type=float, default=300, help="seconds after which FPGrowth is stopped")
    parser.add_argument("--runs", type=int, default=3, help="of each call, until it has taken 30 s")
    parser.add_argument("--memory", default="12g", help="of Spark's heap")
    args = parser.parse_args()
    warnings.filterwarnings("ignore", "PySpark does not yet fully support pandas")
    os.environ.update(PYSPARK_PYTHON=sys.executable, SPARK_LOCAL_IP="127.0.0.1")
    builder = SparkSession.builder.master("local[*]").config("spark.driver.memory", args.memory)
    builder = builder.config("spark.ui.enabled", "false").config("spark.ui.showConsoleProgress", "false")
    with builder.getOrCreate() as spark, tempfile.TemporaryDirectory() as folder:
        spark.sparkContext.setLogLevel("ERROR")
        mushroom = read(spark, args.data / "bench" / "mushroom.dat")
        by_fpgrowth(mushroom, 0.4, args.limit)  # Neither is to pay for starting Spark's compilers and workers.
        by_taut(mushroom, 0.4)
        command("generate", "--transactions", args.baskets, "-o", path := Path(folder, "baskets.dat"))
        synthetic, name = read(spark, path), f"{args.baskets:,} synthetic baskets"
        versions(["pyspark"])
        print(f"\nThe shuffle of {name} at {SHUFFLE_SUPPORT:.1%}. The last two columns are estimates, for 10 billion.")
        head("Parts", "Rules", "Time", "Bytes shuffled per basket", "Largest part's share", "Shuffle", "Largest part")
        for parts in args.parts:
            shuffle(synthetic, SHUFFLE_SUPPORT, parts)
        head("Data", "Support", "FPGrowth's rules", "taut's basis", "FPGrowth", "taut", "Speed-up")
        compare("mushroom.dat", mushroom, 0.2, args.runs, args.limit)
        for support in args.support:
            compare(name, synthetic, support, args.runs, args.limit)


if __name__ == "__main__":
    main()
