"""Runs the taut command that came with the package."""

import functools
import importlib.metadata
import json
import mmap
import os
import subprocess
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

import pyarrow as pa

from ._errors import InputError, LimitError, TautError, UsageError, warn
from ._keywords import Keywords
from ._progress import Display, Progress
from ._wording import reword

_ERRORS = {1: InputError, 2: UsageError, 3: LimitError}
_INTERRUPTED = 130


@functools.cache
def program() -> Path:
    """Returns the command of this very installation, since what passes between the two is private to a version."""
    name = "taut.exe" if os.name == "nt" else "taut"
    places = [Path(__file__).parent.parent / "bin" / name]  # after pip install --target
    for distribution in importlib.metadata.distributions(name="taut-rules"):
        places += [Path(str(file.locate())) for file in distribution.files or () if file.name == name]
    for place in places:
        if place.is_file():
            return place.resolve()
    raise TautError("the taut command that comes with taut_rules is missing; install the package with pip, from cmd/python")


@dataclass
class Outcome:
    """What the command wrote to standard output, and the lines of its summary."""

    output: pa.Buffer
    notes: list[str] = field(default_factory=list)


@contextmanager
def scratch(keywords: Keywords) -> Iterator[Path]:
    """Gives a folder for the files that cross to the command, and removes it come what may."""
    try:
        folder = tempfile.TemporaryDirectory(prefix="taut-", dir=keywords.get("temp_dir"))
    except OSError as error:
        raise InputError(f"cannot make a temporary folder: {error}; give temp_dir= a folder that can be written") from error
    with folder as name:
        yield Path(name).absolute()


def run(args: list[str], keywords: Keywords, cwd: Path | None = None, stdin: Iterable[Any] = ()) -> Outcome:
    """Runs the command to its end, on the buffers of stdin. Of the keywords, it heeds the few that are no flags."""
    with ExitStack() as stack:
        # Files with no name, rather than pipes: neither side waits for the other, and no crash leaves them behind.
        try:
            source, sink = (stack.enter_context(tempfile.TemporaryFile(dir=keywords.get("temp_dir"))) for _ in range(2))
            source.writelines(stdin)
            source.seek(0)
        except OSError as error:
            raise InputError(f"cannot write a temporary file: {error}; give temp_dir= a folder with room") from error
        display = Display(keywords.get("quiet", False), keywords.get("progress"))
        stack.callback(display.clear)
        environment = {**os.environ, "TAUT_EVENTS": "1"}
        child = subprocess.Popen([program(), *args], stdin=source, stdout=sink, stderr=subprocess.PIPE, cwd=cwd, env=environment)
        stack.enter_context(child)
        stack.callback(_stop, child)
        assert child.stderr is not None
        said = _listen(child.stderr, display)
        status = child.wait()
        display.clear()
        for text in said["warning"]:
            warn(text)
        if status != 0:
            raise _failure(status, said)
        if os.fstat(sink.fileno()).st_size == 0:
            return Outcome(pa.py_buffer(b""), said["note"])
        return Outcome(pa.py_buffer(mmap.mmap(sink.fileno(), 0, access=mmap.ACCESS_READ)), said["note"])


def _listen(events: IO[bytes], display: Display) -> dict[str, list[str]]:
    said: dict[str, list[str]] = {"note": [], "warning": [], "error": [], "other": []}
    for line in events:
        try:
            event = json.loads(line)
            kind = event["event"]
        except (ValueError, TypeError, KeyError):  # The Go runtime's last words.
            said["other"].append(line.decode(errors="replace").rstrip())
            continue
        if kind == "progress":
            display.advance(Progress(event.get("stage", ""), event["done"], event["total"], event.get("unit", "")))
            continue
        said[kind].append(reword(event.get("text", "")))
        if kind == "note":
            display.note(said[kind][-1])
    return said


def _stop(child: subprocess.Popen[bytes]) -> None:
    """Asks a child that still runs to stop, which lets it remove its files, and then insists."""
    if child.poll() is None:
        child.terminate()
        try:
            child.wait(5)
        except (subprocess.TimeoutExpired, KeyboardInterrupt):
            child.kill()
            child.wait()


def _failure(status: int, said: dict[str, list[str]]) -> BaseException:
    if status == _INTERRUPTED:
        return KeyboardInterrupt()
    if said["error"] and status in _ERRORS:
        return _ERRORS[status](said["error"][-1])
    if status == -9:
        return LimitError("the system killed the command, most likely for want of memory; raise support=, or lower max_memory=")
    return TautError("\n".join([f"the command died with status {status}", *said["other"][:20]]))
