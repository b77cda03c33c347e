"""Warnings, errors, progress and interrupts."""

import os
import signal
import subprocess
import sys
from pathlib import Path
from typing import Any

import pandas as pd
import pytest
from support import Baskets

import taut_rules as taut
from taut_rules._wording import reword

# Every subset of 40 items is closed, so no run on this ends.
ENDLESS = [[item for item in range(40) if item != row] for row in range(40)]


@pytest.mark.parametrize(
    ("keywords", "kind", "words"),
    [
        ({"confidence": 1.5}, taut.UsageError, "confidence 1.5 is above 1"),
        ({"support": -1}, taut.UsageError, "support .* is not a positive number"),
        ({"support": float("nan")}, taut.UsageError, "support .* is not a positive number"),
        ({"basis": "bstr"}, taut.UsageError, "bstar"),
        ({"short": "yes"}, taut.UsageError, "True or False"),
        ({"max_memory": "lots"}, taut.UsageError, "max_memory="),
        ({"item": "product"}, taut.UsageError, "item='product' names no column of the frame; it has 'order', 'sku'"),
        ({"target": "tee"}, taut.TautError, "tea"),
        ({"temp_dir": "/no/such/folder"}, taut.InputError, "temp_dir="),
        ({"min_support": 0.1}, TypeError, "did you mean support"),
    ],
)
def test_errors_speak_of_keywords(sales: pd.DataFrame, keywords: dict[str, Any], kind: type[Exception], words: str) -> None:
    with pytest.raises(kind, match=words) as caught:
        taut.rules(sales, **{"id": "order", "item": "sku", **keywords})
    assert "--" not in str(caught.value)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ("no-such-file.csv", "no-such-file.csv"),
        ([], "no transactions"),
        (pd.DataFrame(), "no transactions"),
        (pd.DataFrame({"a": [], "b": []}, dtype=bool), "no transactions"),
        ([["a"], "b"], "position 1"),
        ([[["a"]]], "flatten"),
        (pd.DataFrame({"a": [["x"]], "b": [["y"]]}), "item="),
        (pd.DataFrame([[True, False]], columns=["a", "a"]), "two columns"),
    ],
)
def test_bad_input(data: Any, words: str) -> None:
    with pytest.raises(taut.InputError, match=words):
        taut.rules(data)


@pytest.mark.parametrize("limit", [{"timeout": 0.2}, {"max_memory": "100MB"}])
def test_a_limit_is_an_exception_and_leaves_no_file(limit: dict[str, Any], tmp_path: Path) -> None:
    with pytest.raises(taut.LimitError) as caught:
        taut.rules(ENDLESS, support=1, temp_dir=tmp_path, output=tmp_path / "rules.csv", **limit)
    assert "--" not in str(caught.value)
    assert list(tmp_path.iterdir()) == []


def test_a_warning_points_at_the_caller(baskets: Baskets) -> None:
    with pytest.warns(taut.TautWarning, match="gin") as caught:
        taut.recommend(baskets, [["tea", "gin"]], support=5)
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    ("message", "want"),
    [
        ("try -s 5 or --basis gd.", "try support=5 or basis='gd'."),
        ("try a lower -c or -s.", "try a lower confidence= or support=."),
        ("give --id Receipt --item 'Product name'", "give id='Receipt' item='Product name'"),
        ('no item "--top 5"; use --fold-case', 'no item "--top 5"; use fold_case=True'),
        ("--header no, or --with COLUMN", "header=False, or with_=COLUMN"),
        ("taut findings says more", "findings() says more"),
    ],
)
def test_flags_become_keywords(message: str, want: str) -> None:
    assert reword(message) == want


def test_ctrl_c_stops_the_command_and_leaves_no_file(tmp_path: Path) -> None:
    script = f"""
import os, sys, taut_rules
try:
    taut_rules.closed({ENDLESS}, support=1, kind="maximal", threads=1, output="sets.csv", progress=True, timeout=60)
except KeyboardInterrupt:
    try:
        os.waitpid(-1, os.WNOHANG)
    except ChildProcessError:
        print("no child is left")
"""
    environment = {**os.environ, "TMPDIR": str(tmp_path)}
    with subprocess.Popen(
        [sys.executable, "-c", "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)" + script],
        cwd=tmp_path,
        env=environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
    ) as notebook:
        assert notebook.stderr is not None
        assert notebook.stderr.read(1) == b"\r"  # The first line of progress.
        assert list(tmp_path.iterdir()) != []
        notebook.send_signal(signal.SIGINT)  # To Python alone, as a notebook may send it.
        assert notebook.communicate()[0] == b"no child is left\n"
    assert list(tmp_path.iterdir()) == []


def test_progress_goes_to_a_function_which_can_stop_the_run() -> None:
    def stop(progress: taut.Progress) -> None:
        raise InterruptedError(progress)

    with pytest.raises(InterruptedError) as caught:
        taut.rules(ENDLESS, support=1, progress=stop, timeout=60, threads=1)
    assert caught.value.args[0].done > 0
