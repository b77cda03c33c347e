"""Mines on a standalone Spark master with two workers on loopback, kills one mid-job, and checks the result. For Linux."""

import argparse
import hashlib
import json
import os
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from pathlib import Path

import pyspark
from beside_spark import read
from measure import command
from pyspark.sql import SparkSession

import taut_rules as taut

HOST = "127.0.0.1"


def start(stack: ExitStack, log: Path, *args: str) -> int:
    """Starts one of Spark's daemons, and returns a process group that holds it and its executors."""
    launcher = Path(pyspark.__file__).parent / "bin" / "spark-class"
    with log.open("w") as sink:
        process = subprocess.Popen(
            [launcher, *args, "--host", HOST, "--webui-port", "0"], stdout=sink, stderr=sink, start_new_session=True
        )
    stack.callback(process.wait)
    stack.callback(kill, process.pid)
    return process.pid


def kill(group: int) -> None:
    with suppress(ProcessLookupError):
        os.killpg(group, signal.SIGKILL)


def wait_for(what: str, happened: Callable[[], object]) -> None:
    deadline = time.monotonic() + 900
    while not happened():
        if time.monotonic() > deadline:
            raise SystemExit(f"gave up waiting for {what}")
        time.sleep(0.02)


def digest(path: Path, support: str) -> str:
    lines = sorted(command("closed", path, "-s", support, "-f", "jsonl").splitlines())
    return f"{len(lines):,} closed sets, {hashlib.sha256(json.dumps(lines).encode()).hexdigest()[:16]}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--baskets", type=int, default=100_000, help="how many synthetic ones")
    parser.add_argument("--support", default="0.05%")
    args = parser.parse_args()
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True)))
        os.environ.update(PYSPARK_PYTHON=sys.executable, SPARK_LOCAL_IP=HOST, SPARK_LOCAL_DIRS=str(folder))
        command("generate", "--transactions", args.baskets, "-o", data := folder / "baskets.dat")
        with socket.create_server((HOST, 0)) as free:
            port = free.getsockname()[1]
        os.environ["SPARK_MASTER_OPTS"] = "-Dspark.master.rest.enabled=false"
        start(stack, log := folder / "master.log", "org.apache.spark.deploy.master.Master", "--port", str(port))
        wait_for("the master", lambda: "ALIVE" in log.read_text())
        url, worker = f"spark://{HOST}:{port}", "org.apache.spark.deploy.worker.Worker"
        workers = [start(stack, folder / f"{name}.log", worker, url, "-c", "1", "-d", str(folder / name)) for name in "ab"]
        builder = SparkSession.builder.master(url).config("spark.driver.host", HOST).config("spark.ui.enabled", "false")
        spark = stack.enter_context(
            builder.config("spark.ui.showConsoleProgress", "false").config("spark.taut.parts", 12).getOrCreate()
        )
        tracker = spark.sparkContext.statusTracker()
        wait_for("two executors", lambda: len(tracker.getExecutorInfos()) > 2)  # The driver is one.

        def mining() -> bool:
            """Reports whether some parts are mined, and others are not yet."""
            stages = filter(None, map(tracker.getStageInfo, tracker.getActiveStageIds()))
            return any(stage.numTasks > 2 and 2 <= stage.numCompletedTasks < stage.numTasks - 2 for stage in stages)

        with ThreadPoolExecutor(1) as pool:
            job = pool.submit(taut.lattice, read(spark, data), support=args.support)
            wait_for("the parts", lambda: job.done() or mining())
            if job.done():
                raise SystemExit(f"the job ended before a worker could be killed: {job.exception() or 'give more --baskets'}")
            kill(workers[0])
            print("Killed one worker, with its executor, while parts were being mined.", flush=True)
            job.result().save(saved := folder / "spark.lattice")
        here, there = digest(data, args.support), digest(saved, args.support)
        print(f"On one machine: {here}\nOn Spark:       {there}")
        sys.exit(here != there)


if __name__ == "__main__":
    main()
