"""One call of the command: data and keywords to files and flags, and its output to a result."""

import contextlib
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from . import _command, _results
from ._columns import is_a
from ._errors import InputError
from ._frames import Laid, kind_of, lay_out
from ._keywords import Keywords, flags
from ._names import Names
from ._report import Report

_BINARY = ("xlsx", "parquet", "png", "lattice")


@dataclass
class Origin:
    """What a result needs to know of the data that it came from."""

    kind: _results.Kind
    names: Names = field(default_factory=Names)
    adopt: Callable[[pa.Table], Any] | None = None  # makes a Spark frame


@dataclass
class Saved:
    """A saved lattice, held in memory."""

    content: bytes
    origin: Origin


@dataclass
class Input:
    """Data, ready for the command."""

    origin: Origin
    keywords: Keywords
    paths: list[str] = field(default_factory=list)
    laid: Laid | None = None
    saved: bytes | None = None

    def place(self, folder: Path, name: str) -> list[str]:
        """Writes what is in memory to the folder, and returns the files as a command that runs there knows them."""
        try:
            if self.laid is not None:
                table = self.laid.table
                names = [field.name for field in table.schema if "dictionary" in str(field.type)]
                coded = names + [name + ".list.element" for name in names]
                pq.write_table(table, folder / name, compression="none", use_dictionary=coded, write_statistics=False)
            elif self.saved is not None:
                (folder / name).write_bytes(self.saved)
            else:
                return [path if path.startswith("sample:") else str(Path(path).absolute()) for path in self.paths]
        except OSError as error:
            raise InputError(f"cannot write a temporary file: {error}; give temp_dir= a folder with room") from error
        except pa.ArrowException as error:
            raise InputError(f"a column has a type that taut cannot read ({error}); drop it, or convert it to text") from error
        return [name]


def paths_in(data: object) -> list[str]:
    """Returns the files that data names, if it does."""
    paths: Sequence[Any] = data if isinstance(data, list | tuple) else [data]
    if all(isinstance(path, str | os.PathLike) for path in paths):
        return [os.path.expanduser(os.fsdecode(path)) for path in paths]  # noqa: PTH111 (Path would turn "" into ".")
    return []


def prepare(data: object, keywords: Keywords, names: Names | None = None) -> Input:
    """Takes any data but a Spark frame. Its items are added to names, if they are given."""
    if isinstance(data, Saved):
        return Input(data.origin, keywords, saved=data.content)
    origin = Origin(kind_of(data), names or Names())
    if paths := paths_in(data):
        return Input(origin, keywords, paths)
    categories = keywords.get("categories")
    if isinstance(categories, Mapping) or is_a(categories, "pandas", "Series"):
        laid = lay_out(data, {**keywords, "categories": None}, origin.names)
        laid.keywords["categories"] = categories
    else:
        laid = lay_out(data, keywords, origin.names)
    return Input(origin, laid.keywords, laid=laid)


def _files_in(keywords: Keywords, names: Names, folder: Path) -> Keywords:
    """Returns the keywords with each file as a path that holds in any folder."""
    keywords = dict(keywords)
    categories = keywords.get("categories")
    if hasattr(categories, "items"):
        pairs = dict(keywords["categories"].items())
        table = pa.table({"item": [names.text(item) for item in pairs], "category": names.add(pairs.values())})
        pq.write_table(table, folder / "categories")
        keywords["categories"] = folder / "categories"
    elif categories is not None and Path(categories).expanduser().is_file():
        keywords["categories"] = Path(categories).expanduser().absolute()
    for name in ("output", "temp_dir"):
        if name in keywords:
            keywords[name] = Path(keywords[name]).expanduser().absolute()
    return keywords


def execute(command: str, data: Input, baskets: Input | None = None) -> _command.Outcome:
    """Runs a command on the data. Unless a format or a file is asked for, it writes arrays."""
    with _command.scratch(data.keywords) as folder:
        keywords = _files_in(data.keywords, data.origin.names, folder)
        if "output" not in keywords:
            keywords.setdefault("format", "arrays")
        # Messages, and the report, call data by the name of its file.
        elsewhere = not data.paths or baskets is not None and not baskets.paths
        files = data.place(folder, "data" if data.saved is None else "lattice") if elsewhere else data.paths
        if baskets is not None:
            keywords["baskets"] = baskets.place(folder, "baskets") if elsewhere else baskets.paths
        return _command.run([command, *flags(keywords, data.origin.names), "--", *files], keywords, folder if elsewhere else None)


def check(command: str, keywords: Keywords) -> None:
    """Raises the UsageError that the keywords would, before long work rather than after it."""
    with contextlib.suppress(InputError):  # The command reads its flags first, and then finds no data.
        execute(command, Input(Origin("arrow"), keywords | {"quiet": True}, saved=b""))


def deliver(outcome: _command.Outcome, origin: Origin, keywords: Keywords, named: Mapping[str, Names] | None = None) -> Any:
    """Returns what the keywords ask for: a frame, the content of another format, or None if it went to a file."""
    if "output" in keywords:
        return None
    if "format" in keywords:
        content, format = outcome.output.to_pybytes(), str(keywords["format"]).lower()
        return content if format in _BINARY else Report(content.decode()) if format == "html" else content.decode()
    return frame(_results.parse(outcome.output), origin, named or {}, outcome.notes)


def frame(result: _results.Result, origin: Origin, named: Mapping[str, Names], notes: list[str]) -> Any:
    made = _results.to_frame(result, origin.kind, origin.names, named, notes)
    return made if origin.adopt is None else origin.adopt(made)
