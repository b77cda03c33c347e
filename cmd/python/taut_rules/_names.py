"""The command knows an item by its name, and the caller by a value of any type."""

import contextlib
import re
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

# What an argument or a Parquet string cannot hold.
_UNSPEAKABLE = re.compile("[\0\ud800-\udfff]")
_QUOTED = re.compile(r"""(['"])(?:[^\\]|\\[\\'nrtxuU])*\1""")


def is_null(value: Any) -> bool:
    return value is None or type(value).__name__ == "NAType" or bool(value != value)


def is_text(kind: pa.DataType) -> bool:
    return str(kind) in ("string", "large_string", "string_view")


def _spell(value: object) -> str:
    text = str(int(value) if isinstance(value, float) and value.is_integer() else value)
    return ascii(text) if _needs_escape(text) else text


def _needs_escape(text: str) -> bool:
    """Text that reads as the escape of another is escaped too, so that no two strings have one name."""
    return not text or bool(_UNSPEAKABLE.search(text)) or _unescape(text) != text


def _unescape(name: str) -> str:
    if _QUOTED.fullmatch(name):
        with contextlib.suppress(UnicodeError):
            text = name[1:-1].encode("ascii").decode("unicode_escape")
            if ascii(text) == name and _needs_escape(text):
                return text
    return name


class Names:
    """Gives each value a name of its own, which is its text where that can be, and finds the value again."""

    def __init__(self) -> None:
        self.kind: pa.DataType | None = None  # of the values, if they came from Arrow
        self.candidates: list[pa.Array] = []  # the distinct values of columns, one of which the command may take for the items
        self._text: dict[Hashable, str] = {}
        self._value: dict[str, Hashable] = {}

    def copy(self) -> "Names":
        other = Names()
        other.kind, other.candidates, other._text, other._value = self.kind, self.candidates, dict(self._text), dict(self._value)
        return other

    def __contains__(self, value: object) -> bool:
        return isinstance(value, Hashable) and value in self._text

    def knows_any(self) -> bool:
        return bool(self._text or self.candidates)

    def add(self, values: Iterable[Any]) -> list[str | None]:
        """Returns the names of values, and None for a null."""
        values = [value.item() if isinstance(value, np.number | np.str_ | np.bool_) else value for value in values]
        for value in sorted(values, key=lambda value: not isinstance(value, str)):  # "7" keeps its name, rather than 7.
            if value not in self._text and not is_null(value):
                text = _spell(value)
                while text in self._value:
                    text += f" ({type(value).__name__})"
                self._text[value], self._value[text] = text, value
        return [self._text.get(value) for value in values]

    def text(self, value: Hashable) -> str:
        return self._text[value] if value in self._text else _spell(value) if value != "" else ""

    def values(self, texts: Sequence[str]) -> list[Any]:
        """Returns the value of each name. One that the command made up, such as "store=A", stays text."""
        known = self._guess(texts) | self._value if self.candidates else self._value
        return [known.get(text, text) for text in texts]

    def _guess(self, texts: Sequence[str]) -> dict[str, Hashable]:
        """The items are of the type of the column that has most of their names, and least besides."""
        wanted = pa.array(texts, pa.large_string())
        matches = []
        for column in self.candidates:
            spelled = column.cast(pa.large_string())
            found = pc.is_in(spelled, wanted)
            matches.append((-found.true_count, len(column), column.filter(found), spelled.filter(found)))
        kind = min(matches, key=lambda match: match[:2])[2].type
        known: dict[str, Hashable] = {}
        for _, _, column, spelled in matches:
            if column.type == kind:
                known.update(zip(spelled.to_pylist(), column.to_pylist(), strict=True))
        return known

    def array(self, texts: Sequence[str]) -> pa.Array:
        """Is values() for a frame whose columns have one type. Values of several types become their names."""
        values = self.values(texts)
        kind = self.kind.value_type if self.kind is not None and pa.types.is_dictionary(self.kind) else self.kind
        if len(set(map(type, values))) <= 1:
            for attempt in (kind, None) if values else (kind or pa.string(),):
                with contextlib.suppress(pa.ArrowException, TypeError, ValueError, OverflowError):
                    return pa.array(values, attempt)
        return pa.array(texts, pa.string())


class TypedNames(Names):
    """Names for values of one Arrow type. They follow from the values alone, so processes agree on them without a word."""

    def __init__(self, kind: pa.DataType) -> None:
        super().__init__()
        self.kind = kind

    def copy(self) -> "Names":
        return self

    def knows_any(self) -> bool:
        return True

    def spell(self, values: pa.Array) -> pa.Array:
        """Returns the names of values that are not null."""
        texts = values.cast(pa.string())
        if is_text(values.type) and pc.any(pc.match_substring_regex(texts, r"""^$|^['"]|\x00""")).as_py():
            return pa.array(map(_spell, texts.to_pylist()), pa.string())
        return texts

    def add(self, values: Iterable[Any]) -> list[str | None]:
        return [None if is_null(value) else _spell(value) for value in values]

    def values(self, texts: Sequence[str]) -> list[Any]:
        """Returns the value of each name, or the text of each if some are not of the type."""
        if not is_text(self.kind):
            with contextlib.suppress(pa.ArrowException):
                return list(pa.array(texts, pa.string()).cast(self.kind).to_pylist())
        return list(map(_unescape, texts))
