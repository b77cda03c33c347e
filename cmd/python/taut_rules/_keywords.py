"""The keywords of each call, and their way to the command's flags."""

import datetime
import difflib
import functools
import inspect
import keyword
import numbers
import os
from collections.abc import Callable, Hashable, Iterable, Mapping
from fractions import Fraction
from typing import Any, Literal, ParamSpec, TypedDict, TypeVar, get_type_hints

import numpy as np

from ._errors import UsageError
from ._names import Names
from ._progress import Progress

Path = str | os.PathLike[str]
Share = float | str | Fraction
Column = str | int
Columns = Column | Iterable[Column]
Items = Hashable | Iterable[Hashable]
Texts = str | Iterable[str]
Bounds = Mapping[str, Share] | Texts
Keywords = dict[str, Any]


class Resources(TypedDict, total=False):
    threads: int | None
    max_memory: int | str | None
    timeout: float | str | datetime.timedelta | None
    temp_dir: Path | None
    quiet: bool
    progress: bool | Callable[[Progress], object] | None


class Reading(TypedDict, total=False):
    layout: Literal["td", "basket", "long", "onehot", "table", "now"] | None
    header: bool | Literal["yes", "no"] | None
    id: Columns | None
    item: Columns | None
    split: str | None
    rank: Texts | None
    columns: Columns | None
    drop: Columns | None
    bins: int | None
    where: Texts | None
    missing: Items
    include: Items
    exclude: Items
    fold_case: bool
    delimiter: str | None
    encoding: str | None
    sheet: Column | None
    transpose: bool
    decimal: Literal["point", "comma"] | None
    date_order: Literal["dmy", "mdy"] | None
    verbatim: bool
    with_: Columns | None
    categories: Path | Mapping[Any, Any] | None
    keep_items: bool
    weight: Column | None
    absent: Items


class Listing(Reading, Resources, total=False):
    top: int | None
    format: str | None
    output: Path | None


class Info(Listing, total=False):
    value: Column | None


class Hasse(Listing, total=False):
    support: int | Share | None
    scale: Literal["ratio", "log"] | None


class Closed(Listing, total=False):
    support: int | Share | None
    kind: Literal["closed", "maximal", "generators", "frequent"] | None
    sort: Literal["count", "size", "none"] | None
    min_length: int | None
    max_length: int | None


class Recommend(Listing, total=False):
    support: int | Share | None
    confidence: Share | None
    measures: Texts | None
    max_length: int | None


class Explain(Reading, Resources, total=False):
    support: int | Share | None
    confidence: Share | None
    measures: Texts | None
    within: Columns | None
    ignore_size: bool
    alpha: Share | None
    once_per: Column | None
    seed: int | None
    format: str | None
    output: Path | None


class Filters(Info, total=False):
    target: Items
    measures: Texts | None
    sort: str | None
    min: Bounds | None
    max: Bounds | None
    lhs: Items
    rhs: Items
    max_antecedent: int | None
    max_length: int | None
    alpha: Share | None
    holdout: Share | None
    seed: int | None


class Rules(Filters, total=False):
    support: int | Share | None
    confidence: Share | None
    basis: Literal["complete", "bstar", "gd", "representative", "minmax", "all"] | None
    short: bool
    max_consequent: int | None
    correction: Literal["holm", "bonferroni", "bh", "none"] | None
    algorithm: int | str | None
    scale: Literal["ratio", "log"] | None


class Findings(Filters, total=False):
    within: Columns | None
    ignore_size: bool
    about: Items
    once_per: Column | None
    pairs: bool


READING, RESOURCES = frozenset({*Reading.__annotations__, "value"}), frozenset(Resources.__annotations__)
SWITCHES = frozenset(name for spec in (Rules, Findings, Recommend) for name, kind in get_type_hints(spec).items() if kind is bool)
ALL = frozenset(name for spec in (Rules, Findings, Closed, Recommend, Explain) for name in spec.__annotations__)
_ITEMS = frozenset({"missing", "include", "exclude", "absent", "target", "lhs", "rhs", "about", "if_", "then"})

P = ParamSpec("P")
R = TypeVar("R")


def takes(spec: type) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """Makes the **keywords of a function those of spec, for help() and completion, and refuses any other."""
    kinds = get_type_hints(spec)

    def decorate(function: Callable[P, R]) -> Callable[P, R]:
        signature = inspect.signature(function)
        parameters = [p for p in signature.parameters.values() if p.kind is not p.VAR_KEYWORD]
        for name in reversed(kinds):  # Those of the call itself come first, and the shared ones last.
            default = False if name in SWITCHES else None
            parameters.append(inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=kinds[name]))
        known = [p.name for p in parameters]

        @functools.wraps(function)
        def checked(*args: P.args, **keywords: P.kwargs) -> R:
            keywords.update({name + "_": keywords.pop(name) for name in list(keywords) if keyword.iskeyword(name)})
            for name in keywords:
                if name not in known:
                    hint = "".join(f"; did you mean {near}?" for near in difflib.get_close_matches(name, known, 1))
                    raise TypeError(f"{function.__name__}() has no keyword {name!r}{hint}")
            return function(*args, **keywords)

        checked.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
        return checked

    return decorate


def given(keywords: Mapping[str, object]) -> Keywords:
    """Returns the keywords that have a value."""
    return {name: value for name, value in keywords.items() if value is not None}


def only(keywords: Keywords, names: Iterable[str]) -> Keywords:
    return {name: keywords[name] for name in names if name in keywords}


def without(keywords: Keywords, names: Iterable[str]) -> Keywords:
    return only(keywords, [name for name in keywords if name not in names])


def several(value: object) -> list[Any]:
    """Returns the values of a keyword that takes one, or a list."""
    if isinstance(value, str | bytes) or not isinstance(value, Iterable):
        return [] if value is None else [value]
    return list(value)


def flags(keywords: Keywords, names: Names) -> list[str]:
    """Returns the command's arguments for the keywords."""
    args = []
    for name, value in without(keywords, ["progress", "quiet"]).items():
        flag = "--" + name.rstrip("_").replace("_", "-")
        if name in SWITCHES:
            if not isinstance(value, bool | np.bool_):
                raise UsageError(f"{name} is {value!r}; give True or False")
            args += [flag] if value else []
            continue
        if name in _ITEMS:
            texts = [names.text(item) for item in ([value] if value in names else several(value))]
        elif isinstance(value, Mapping):
            texts = [f"{key}={text_of(name, bound)}" for key, bound in value.items()]
        else:
            texts = [text_of(name, one) for one in several(value)]
        if any("\0" in text for text in texts):
            raise UsageError(f"{name} is {value!r}, which holds a NUL character; remove it")
        args += [f"{flag}={text}" for text in texts]
    return args


def text_of(name: str, value: object) -> str:
    """Spells one value as the command reads it."""
    if isinstance(value, bool) and name == "header":
        return "yes" if value else "no"
    if isinstance(value, datetime.timedelta):
        return f"{value.total_seconds():f}"
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, Fraction):
        return f"{value.numerator}/{value.denominator}"
    if isinstance(value, numbers.Real) and not isinstance(value, numbers.Integral):
        return _number(name, float(str(value)))  # A float32 is the decimal that it prints as.
    return str(value)


def _number(name: str, x: float) -> str:
    if x.is_integer() and not (name == "support" and x == 1):  # A support of 1.0 is a share, and 1 a count.
        return str(int(x))
    text = np.format_float_positional(x, trim="0")
    if name in ("support", "confidence") and len(text) > 12:
        # 5/6 as a float is just above five sixths, and 0.1 + 0.2 just above 0.3. Each would miss what is exactly that.
        meant = Fraction(x).limit_denominator(10**6)
        if abs(meant - Fraction(x)) > abs(x) * 1e-15:
            meant = Fraction(x).limit_denominator(10**15)
        return text_of(name, meant)
    return text
