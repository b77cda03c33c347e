"""The examples of the manual print what it says."""

import doctest
from pathlib import Path

import pytest
from support import REPOSITORY


@pytest.mark.parametrize("page", ["python.md", "spark.md"])
def test_examples(page: str, request: pytest.FixtureRequest, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    if page == "spark.md":
        request.getfixturevalue("spark")
    monkeypatch.chdir(tmp_path)
    result = doctest.testfile(str(REPOSITORY / "docs" / page), module_relative=False, encoding="utf-8")
    assert (result.failed, result.attempted > 0) == (0, True)
