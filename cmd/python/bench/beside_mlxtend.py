"""Times taut_rules beside mlxtend, frame to frame, and beside the command on a long frame. Prints Markdown."""

import argparse
import os
import tempfile
import warnings
from pathlib import Path
from types import ModuleType

import numpy as np
import pandas as pd
import polars as pl
from measure import DATA, command, head, in_turn, row, versions
from mlxtend import frequent_patterns
from mlxtend.preprocessing import TransactionEncoder

import taut_rules as taut
from taut_rules import mlxtend as stand_in

CONFIDENCE = 0.3
# Two transactions lower, mushroom has 19 million rules, for which mlxtend would need over 20 GB.
WORKLOADS = ["exports/groceries.csv:5", "bench/retail.dat:9", "bench/mushroom.dat:1730"]


def one_hot(path: Path) -> pd.DataFrame:
    """Returns the file as mlxtend's manual would encode it: dense, unless that takes over 100 MB."""
    lines = path.read_text().splitlines()
    baskets = [[item for item in line.split("," if path.suffix == ".csv" else None) if item] for line in lines]
    encoder = TransactionEncoder().fit(baskets)
    if len(baskets) * len(encoder.columns_) <= 10**8:
        return pd.DataFrame(encoder.transform(baskets), columns=encoder.columns_)
    return pd.DataFrame.sparse.from_spmatrix(encoder.transform(baskets, sparse=True), columns=encoder.columns_)  # type: ignore


def beside_mlxtend(path: Path, support: int, runs: int) -> None:
    frame = one_hot(path)
    # Both thresholds lie just under the exact ones, so that mlxtend's rounding loses no rule.
    share, confidence = (support - 0.5) / len(frame), CONFIDENCE - 1e-9

    def in_two_calls(module: ModuleType) -> int:
        return len(module.association_rules(module.fpgrowth(frame, share, use_colnames=True), min_threshold=confidence))

    theirs, ours, swapped = in_turn(
        lambda: in_two_calls(frequent_patterns),
        lambda: len(taut.rules(frame, support=support, confidence=CONFIDENCE, basis="all", quiet=True)),
        lambda: in_two_calls(stand_in),
        runs=runs,
        enough=10,
    )
    if not theirs.rows == ours.rows == swapped.rows:
        raise SystemExit(f"{path.name}: the numbers of rules differ: {theirs.rows}, {ours.rows} and {swapped.rows}")
    times = (f"{timing.seconds:.2f} s" for timing in (theirs, ours, swapped))
    row(path.name, support, ours.rows, *times, *(f"{theirs.seconds / timing.seconds:.1f}" for timing in (ours, swapped)))


def beside_the_command(rows: int, runs: int) -> None:
    lines = pl.Series("sku", command("generate", "--transactions", rows // 8, "--length=10").splitlines())
    sales = lines.str.split(" ").to_frame().with_row_index("order").explode("sku").head(rows)
    sales = sales.with_columns(pl.col("order").cast(pl.Int64), "sku-" + pl.col("sku"))
    with tempfile.TemporaryDirectory() as folder:
        sales.write_parquet(path := Path(folder, "sales.parquet"))
        plain = pd.read_parquet(path)
        frames = {"pandas": plain, "pandas, categorical": plain.astype({"sku": "category"}), "Polars": sales}

        def by_command() -> int:
            command("rules", path, "--id=order", "--item=sku", "-s", "0.1%", "-c", CONFIDENCE, "-f", "csv", "-o", os.devnull)
            return 0

        for name, frame in frames.items():

            def by_frame(frame: object = frame) -> int:
                return len(taut.rules(frame, id="order", item="sku", support="0.1%", confidence=CONFIDENCE, quiet=True))

            base, ours = in_turn(by_command, by_frame, runs=runs, enough=10)
            row(
                name,
                len(sales),
                ours.rows,
                f"{base.seconds:.2f} s",
                f"{ours.seconds:.2f} s",
                f"{ours.seconds / base.seconds:.2f}",
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workloads", nargs="*", default=WORKLOADS, help="FILE:SUPPORT, where FILE has a basket on each line")
    parser.add_argument("--data", type=Path, default=DATA, help="the folder of the files")
    parser.add_argument("--rows", type=int, default=10**7, help="of the synthetic long frame; 0 leaves it out")
    parser.add_argument("--runs", type=int, default=5, help="of each call, until it has taken 10 s")
    args = parser.parse_args()
    warnings.simplefilter("ignore", RuntimeWarning)  # mlxtend divides by zero.
    versions(["mlxtend", pd.__name__, pl.__name__, np.__name__])
    head("Data", "Support", "Rules", "mlxtend", "`taut.rules`", "`taut_rules.mlxtend`", "Speed-up", "Speed-up of the stand-in")
    for workload in args.workloads:
        name, _, support = workload.rpartition(":")
        beside_mlxtend(args.data / name, int(support), args.runs)
    if args.rows:
        head("Long frame", "Rows", "Rules", "The command, on Parquet", "`taut.rules`", "Time / the command's")
        beside_the_command(args.rows, args.runs)


if __name__ == "__main__":
    main()
