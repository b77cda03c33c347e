"""Each call gives what the command does."""

import html
import inspect
import pickle
import re
import tempfile
from fractions import Fraction
from pathlib import Path
from typing import Any

import pandas as pd
import polars as pl
import pytest
from support import GROCERIES, Baskets, command, command_rows, counts, long_frame, one_hot, plain_closed, random_baskets, records

import taut_rules as taut

LONG = {"id": "order", "item": "sku"}
CALLS = ("rules", "findings", "closed", "lattice", "info", "explain", "recommend", "report")


@pytest.mark.parametrize("call", CALLS)
def test_the_keywords_are_the_flags(call: str) -> None:
    flags = set(re.findall(r"^ +--([a-z-]+)", command("rules" if call == "report" else call, "--help"), re.MULTILINE)) - {"help"}
    assert {"layout", "threads"} < flags
    keywords = {name.rstrip("_").replace("_", "-") for name in inspect.signature(getattr(taut, call)).parameters}
    assert flags - keywords == set(), "these flags need a keyword in _keywords.py"
    assert keywords - flags == {"data", "progress"}
    assert getattr(taut, call).__doc__


def test_the_package_is_typed() -> None:
    assert Path(taut.__file__).with_name("py.typed").is_file()


@pytest.mark.parametrize(
    ("call", "keywords", "args"),
    [
        ("rules", {}, []),
        ("rules", {"support": 0.05, "confidence": 0.6, "measures": "all"}, ["-s", "5%", "-c", "3/5", "--measures", "all"]),
        (
            "rules",
            {"support": 4, "basis": "all", "min": {"lift": 2}, "top": 9},
            ["-s", 4, "--basis=all", "--min=lift=2", "--top=9"],
        ),
        ("rules", {"support": 4, "rhs": ["tea", "jam"], "short": True}, ["-s", 4, "--rhs=tea", "--rhs=jam", "--short"]),
        ("rules", {"max_length": 2, "confidence": 0.5, "holdout": 0.3}, ["--max-length=2", "-c", 0.5, "--holdout=0.3"]),
        ("findings", {}, []),
        ("findings", {"pairs": True, "about": "tea"}, ["--pairs", "--about=tea"]),
        ("closed", {"support": "10%", "kind": "maximal"}, ["-s", "10%", "--kind=maximal"]),
        ("info", {}, []),
        ("explain", {"if_": ["bun", "egg"], "then": "fig", "confidence": 0.5}, ["--if=bun", "--if=egg", "--then=fig", "-c", 0.5]),
    ],
)
def test_rows_are_the_commands(call: str, keywords: dict[str, Any], args: list[Any], tmp_path: Path) -> None:
    sales, path = long_frame(random_baskets(6, count=500)), tmp_path / "-sales; $x.csv"
    sales.to_csv(path, index=False)
    want = command_rows(call, path, "--id=order", "--item=sku", *args)
    assert want
    for data in (sales, pl.from_pandas(sales), path):
        got = records(getattr(taut, call)(data, **LONG, **keywords))
        assert [
            {key: None if cell in (float("inf"), -float("inf")) else cell for key, cell in row.items()} for row in got
        ] == want


def test_a_result_of_many_blocks() -> None:
    baskets = random_baskets(7, range(12), 60)
    by_pandas, by_polars = (taut.rules(data, support=1, confidence=0.3, basis="all") for data in (baskets, pl.Series(baskets)))
    assert len(by_pandas) > 40_000
    assert list(map(list, by_pandas["antecedent"])) == by_polars["antecedent"].to_list()
    for rule in records(by_pandas[::997]):
        assert rule["count"] == sum(set(basket) >= {*rule["antecedent"], *rule["consequent"]} for basket in baskets)


@pytest.mark.parametrize("confidence", [5 / 6, Fraction(5, 6), "5/6"])
def test_a_threshold_means_the_fraction_that_was_typed(confidence: Any) -> None:
    got = taut.rules([["a", "b"]] * 5 + [["a"]] + [["c"]] * 4, support=0.1 + 0.2 + 0.2, confidence=confidence, basis="all")
    assert set(got["antecedent"]) == {("a",), ("b",)}


def test_a_support_of_one_is_a_count_and_of_one_point_zero_a_share() -> None:
    assert [len(taut.closed([["a", "b"], ["a"]], support=support)) for support in (1, 1.0)] == [2, 1]


def test_info_names_the_layout_that_the_caller_gave(baskets: Baskets) -> None:
    want = {"transactions": len(baskets), "items": len(GROCERIES), "occurrences": sum(map(len, baskets)), "layout": "onehot"}
    assert records(taut.info(one_hot(baskets))) == [want]


def test_a_lattice_answers_without_the_data(tmp_path: Path) -> None:
    baskets = random_baskets(8, range(8))
    lattice = pickle.loads(pickle.dumps(taut.lattice(pl.Series(baskets), support=3)))
    assert counts(lattice.closed()) == plain_closed(baskets, 3)
    assert lattice.rules(support=6, confidence=0.7).equals(taut.rules(pl.Series(baskets), support=6, confidence=0.7))
    assert lattice.explain([0, 1], 2, confidence=0.5)["role"][0] == "holds"
    assert lattice.info()["transactions"].to_list() == [len(baskets)]
    assert lattice.edges().columns == ["from", "to", "from_count", "to_count", "weight"]
    assert lattice.edges(format="dot").startswith("digraph")
    assert f"{len(plain_closed(baskets, 3))} closed sets" in repr(lattice)
    with pytest.raises(taut.TautError, match="support"):
        lattice.rules(support=2)
    lattice.save(tmp_path / "a.lattice")
    as_text = plain_closed([list(map(str, basket)) for basket in baskets], 3)
    assert counts(taut.lattice(tmp_path / "a.lattice").closed()) == as_text
    assert {frozenset(row["items"]): row["count"] for row in command_rows("closed", tmp_path / "a.lattice")} == as_text


@pytest.mark.parametrize("items", [GROCERIES, range(5, 13)])
@pytest.mark.parametrize("max_length", [None, 2])
def test_recommend_gives_the_most_confident_rule(items: Any, max_length: int | None) -> None:
    baskets, new = [basket for basket in random_baskets(9, items) if basket], [[items[0]], [items[3], items[6]]]
    asked = {"support": 4, "confidence": 0.4, "max_length": max_length}
    want: dict[tuple[int, Any], float] = {}
    for rule in records(taut.rules(baskets, basis="all", max_consequent=1, **asked)):
        for i, basket in enumerate(new):
            if set(rule["antecedent"]) <= set(basket) and (item := rule["consequent"][0]) not in basket:
                want[i, item] = max(want.get((i, item), 0), rule["confidence"])
    assert len(want) > 3

    def best(frame: Any, key: str, first: int) -> dict[tuple[int, Any], float]:
        return {(row[key] - first, row["item"]): row["confidence"] for row in records(frame) if row["antecedent"]}

    assert best(taut.recommend(baskets, new, top=0, **asked), "basket", 1).items() <= want.items()
    sales, orders = long_frame(baskets), long_frame(new)
    plain = best(taut.recommend(baskets, new, top=0, **asked), "basket", 1)
    assert len(plain) > 3
    assert best(taut.recommend(sales, new, top=0, **LONG, **asked), "basket", 1) == plain
    assert best(taut.recommend(sales, orders, top=0, **LONG, **asked), "basket_id", 100) == plain
    assert best(taut.recommend(baskets, pl.from_pandas(orders), top=0, **LONG, **asked), "basket_id", 100) == plain
    lattice = taut.lattice(sales, support=4, **LONG)
    assert best(lattice.recommend(pl.from_pandas(orders.astype({"sku": "category"})), top=0, **asked), "basket_id", 100) == plain


def test_recommend_between_files_and_frames(tmp_path: Path) -> None:
    (new := tmp_path / "new.csv").write_text("pasta,parmesan\n")
    want = command_rows("recommend", "sample:shop", "--baskets", new)
    assert want
    assert records(taut.recommend("sample:shop", new)) == want
    assert records(taut.recommend("sample:shop", [["pasta", "parmesan"]])) == want
    with pytest.raises(taut.UsageError, match="list of baskets"):
        taut.recommend("sample:shop", ["pasta", "parmesan"])


def test_a_report_shows_itself_and_keeps_names_as_text(tmp_path: Path) -> None:
    page = taut.report([['"><script>alert(1)</script>', "b"]] * 3 + [["c"]], support=2, output=tmp_path / "a.html")
    assert (tmp_path / "a.html").read_text() == page.html
    assert "<script>alert" not in page.html
    assert tempfile.gettempdir() not in page.html
    shown = re.fullmatch(r'<iframe [^<>]*srcdoc="([^"<>]*)"[^<>]*></iframe>', page._repr_html_())
    assert shown and html.unescape(shown[1]) == page.html


def test_other_formats(baskets: Baskets, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    want = taut.rules(baskets, support=5)
    assert taut.rules(baskets, support=5, output="rules.csv") is None
    assert taut.rules(baskets, support=5, format="csv") == Path("rules.csv").read_text()
    assert pd.read_csv("rules.csv")["count"].tolist() == want["count"].tolist()
    assert taut.rules(baskets, support=5, format="xlsx").startswith(b"PK")
    assert f"{len(want)} rules" in want.attrs["summary"]
