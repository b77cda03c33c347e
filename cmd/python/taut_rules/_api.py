"""The calls. Each is a command of taut, and does no work of its own."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import pyarrow as pa

from . import _keywords as kw
from . import _results
from ._call import Input, Origin, Saved, check, deliver, execute, frame, paths_in, prepare
from ._errors import UsageError
from ._frames import columns_of, mentioned
from ._keywords import READING, RESOURCES, Keywords, given, only, takes, without
from ._names import Names
from ._report import Report

if TYPE_CHECKING:
    from typing_extensions import Unpack

Data = Any
"""A pandas, Polars or Spark frame, an Arrow table, a list of lists, a sparse matrix, one or more paths, or a Lattice."""

Frame = Any
"""A frame of the kind that came in; pandas for a list, a matrix or a path."""


def _is_spark(data: object) -> bool:
    return type(data).__module__.startswith("pyspark.sql.") and hasattr(data, "mapInArrow")


def _input(command: str, data: Data, keywords: Keywords) -> Input:
    """Prepares any data. A Spark frame is mined where it is, and the command gets its lattice."""
    if isinstance(data, Lattice):
        return prepare(data._saved, only(data._keywords, RESOURCES) | keywords)
    if _is_spark(data):
        from . import _spark

        if command in ("findings", "info") or "holdout" in keywords:
            asked = "holdout=" if "holdout" in keywords else command + "()"
            raise UsageError(f"{asked} needs the transactions on one machine; give it data.toArrow(), or that of a sample")
        check(command, without(keywords, READING))
        return prepare(_spark.mine(data, keywords), without(keywords, READING | {"support"}))
    return prepare(data, keywords)


def _call(command: str, data: Data, keywords: Keywords) -> Any:
    source = _input(command, data, keywords)
    return deliver(execute(command, source), source.origin, keywords)


@takes(kw.Rules)
def rules(data: Data, **keywords: Unpack[kw.Rules]) -> Frame:
    """Returns the smallest set of rules from which every rule that meets the thresholds follows.

    Args:
        data: A long frame, a frame with a list column, a one-hot frame, a list of lists, a sparse matrix, a path or a Lattice.
        id, item: The columns of a long frame that name the transaction and the item.
        support: A count (25) or a share (0.01, "1%"). By default, the lowest that leaves about 20,000 closed sets.
        confidence: A share; 0.8 by default.
        basis: "complete" by default; "all" gives every rule.
        target: In place of a basis, every rule that leads to this item and beats its shorter forms.
        measures, sort, top: The measures to give, the one to rank by (lift by default), and how many rows to keep.
        lhs, rhs, min, max: Filters, as in rhs="milk" or min={"lift": 2}.
        format, output: In place of a frame, return that format's content, or write that file.
        **keywords: Any other flag of `taut help rules`, with _ for -.

    Returns:
        A frame of antecedent, consequent, antecedent_count, count and the measures.

    Raises:
        InputError, UsageError, LimitError: For bad data, a bad keyword, and passing max_memory or timeout.
    """
    return _call("rules", data, given(keywords))


@takes(kw.Findings)
def findings(data: Data, **keywords: Unpack[kw.Findings]) -> Frame:
    """Returns the associations that chance does not explain. It needs no support and no confidence.

    Args:
        data: As for rules(), but transactions: no Lattice, and no Spark frame.
        alpha: The greatest probability of even one false finding; 0.05 by default.
        within: Compare only transactions that agree in these columns, such as the store.
        about: Only findings with this item.
        once_per: Test on one transaction for each value of this column, such as the customer.
        **keywords: Any other flag of `taut help findings`, with _ for -.

    Returns:
        A frame of kind, antecedent, consequent, their counts, expected, confidence with its interval, lift, log10_p and theme.
    """
    return _call("findings", data, given(keywords))


@takes(kw.Closed)
def closed(data: Data, **keywords: Unpack[kw.Closed]) -> Frame:
    """Returns the closed itemsets, or another kind, as a frame of items, count and support.

    Args:
        data, support: As for rules().
        kind: "closed" by default, or "maximal", "generators" or "frequent".
        top: With no support, the most frequent that many.
        **keywords: Any other flag of `taut help closed`, with _ for -.
    """
    return _call("closed", data, given(keywords))


@takes(kw.Info)
def info(data: Data, **keywords: Unpack[kw.Info]) -> Frame:
    """Returns how the data was read, as one row of transactions, items, occurrences and layout.

    With format="table" it returns text, which also shows the commonest items and the first transactions.
    The keywords are the flags of `taut help info`.
    """
    asked = given(keywords)
    source = _input("info", data, asked)
    outcome = execute("info", source)
    if source.laid is None or source.laid.layout is None or "format" in asked or "output" in asked:
        return deliver(outcome, source.origin, asked)
    result = _results.parse(outcome.output)
    result.table = result.table.set_column(result.table.column_names.index("layout"), "layout", pa.array([source.laid.layout]))
    return frame(result, source.origin, {}, outcome.notes)


@takes(kw.Explain)
def explain(data: Data, if_: kw.Items = None, then: kw.Items = None, **keywords: Unpack[kw.Explain]) -> Frame:
    """Says why the rule if_ → then holds, or does not. Each side is an item or a list of them.

    The first row is that rule, with the role holds, misses_support or misses_confidence. The others are the rules of the
    complete basis from which it follows. With format="table" it returns the same in words.
    The keywords are the flags of `taut help explain`.
    """
    return _call("explain", data, given({**keywords, "if_": if_, "then": then}))


@takes(kw.Rules)
def report(data: Data, **keywords: Unpack[kw.Rules]) -> Report:
    """Returns the rules as a page to explore, which a notebook shows. It takes what rules() does; output= also saves it."""
    asked = given(keywords)
    if asked.get("format", "html") != "html":
        raise UsageError(f"a report is HTML; for format={asked['format']!r}, call rules()")
    page: Report = _call("rules", data, without(asked, ["output"]) | {"format": "html"})
    if "output" in asked:
        page.save(asked["output"])
    return page


@takes(kw.Hasse)
def lattice(data: Data, **keywords: Unpack[kw.Hasse]) -> Lattice:
    """Mines the closed itemsets once, for any number of questions at that support or above. The path of a saved one opens it.

    data and support are as for rules(). output= also writes the lattice, a graph file or a drawing, by its extension.
    The keywords are the flags of `taut help lattice`.
    """
    asked = given(keywords)
    drawing = ("top", "scale", "format", "output")
    source = _input("lattice", data, without(asked, drawing))
    outcome = execute("lattice", replace(source, keywords=source.keywords | {"format": "lattice"}))
    result = Lattice(Saved(outcome.output.to_pybytes(), source.origin), without(asked, ["output"]), outcome.notes)
    if "output" in asked:
        result.edges(output=asked["output"])
    return result


@takes(kw.Recommend)
def recommend(data: Data, baskets: Data, **keywords: Unpack[kw.Recommend]) -> Frame:
    """Gives each new basket the items that it lacks, each with the most confident of all valid rules for it.

    Args:
        data, support, confidence: As for rules().
        baskets: The new baskets, in any form that data may have. id= and item= apply to them too, if they have those columns.
        top: The most items for a basket; 5 by default, and 0 gives all.
        **keywords: Any other flag of `taut help recommend`, with _ for -.

    Returns:
        A frame of basket (its number, from 1), basket_items, item and the rule, with basket_id if the baskets have an id.
    """
    asked = given(keywords)
    if len(paths_in(baskets)) > 1:
        raise UsageError("baskets is a list of strings; give a list of baskets, as in [['tea', 'jam']], or one path")
    if paths_in(data) and paths_in(baskets):
        source = prepare(data, asked)
        return deliver(execute("recommend", source, prepare(baskets, {})), source.origin, asked)
    if not isinstance(data, Lattice):
        mining = _fitting(data, only(asked, READING | RESOURCES | {"support"}), baskets)
        data, asked = lattice(data, **mining), without(asked, (mining.keys() & READING) | {"support"})
    reading = _fitting(baskets, only(data._keywords, _SHARED)) | only(asked, READING)
    asked = only(data._keywords, RESOURCES) | without(asked, READING) | reading
    if _is_spark(baskets):
        from . import _spark

        return _spark.recommend(data._saved, baskets, asked)
    return apply(data._saved, baskets, asked)


# These keywords of the data hold for new baskets too.
_SHARED = ("id", "item", "with_", "split", "missing", "fold_case", "rank", "delimiter", "encoding", "decimal", "date_order")


def _labels(data: Data, keywords: Keywords) -> list[Any]:
    if _is_spark(data):
        return list(data.columns)
    found = columns_of(data, keywords)
    return [] if found is None else [column.label for column in found[0]]


def _fitting(data: Data, keywords: Keywords, other: Data = None) -> Keywords:
    """Leaves out the keywords that name a column which data lacks. Given other data, only those that name one of its."""
    if paths_in(data):
        return keywords
    own, theirs = _labels(data, keywords), None if other is None else _labels(other, keywords)
    lacking = [name for name in ("id", "item", "with_") if not mentioned(own, keywords, [name])]
    return without(keywords, [name for name in lacking if theirs is None or mentioned(theirs, keywords, [name])])


def apply(saved: Saved, baskets: Data, keywords: Keywords) -> Frame:
    """Is recommend() for a lattice, and baskets that are on this machine."""
    names = saved.origin.names
    new = prepare(baskets, keywords, names.copy())
    # The items of a file are text. Had the baskets' own stayed numbers, a column would hold both.
    origin = Origin(new.origin.kind, new.origin.names if names.knows_any() else Names())
    if new.paths or columns_of(baskets, {}) is None:
        origin = replace(saved.origin, names=origin.names)
    outcome = execute("recommend", Input(origin, new.keywords, saved=saved.content), new)
    return deliver(outcome, origin, keywords, {"item": origin.names, "basket_id": new.laid.ids() if new.laid else Names()})


class Lattice:
    """The closed itemsets of some data, and their order. lattice() makes one.

    Its methods are the functions of the same names, with no mining. It can be pickled, and keeps its items' types.
    """

    def __init__(self, saved: Saved, keywords: Keywords, notes: list[str]) -> None:
        self._saved, self._keywords, self._notes = saved, keywords, notes

    def __repr__(self) -> str:
        return f"<taut lattice: {' '.join(self._notes[-1:])}>"

    def __getstate__(self) -> dict[str, Any]:
        saved = Saved(self._saved.content, replace(self._saved.origin, adopt=None))
        return {**vars(self), "_saved": saved, "_keywords": without(self._keywords, ["progress"])}

    @takes(kw.Rules)
    def rules(self, **keywords: Unpack[kw.Rules]) -> Frame:
        """Returns the rules; see taut_rules.rules."""
        return rules(self, **keywords)

    @takes(kw.Closed)
    def closed(self, **keywords: Unpack[kw.Closed]) -> Frame:
        """Returns the itemsets; see taut_rules.closed."""
        return closed(self, **keywords)

    @takes(kw.Info)
    def info(self, **keywords: Unpack[kw.Info]) -> Frame:
        """Returns what was mined; see taut_rules.info."""
        return info(self, **keywords)

    @takes(kw.Explain)
    def explain(self, if_: kw.Items = None, then: kw.Items = None, **keywords: Unpack[kw.Explain]) -> Frame:
        """Says why a rule holds, or does not; see taut_rules.explain."""
        return explain(self, if_, then, **keywords)

    @takes(kw.Recommend)
    def recommend(self, baskets: Data, **keywords: Unpack[kw.Recommend]) -> Frame:
        """Applies the rules to new baskets; see taut_rules.recommend."""
        return recommend(self, baskets, **keywords)

    @takes(kw.Rules)
    def report(self, **keywords: Unpack[kw.Rules]) -> Report:
        """Returns the rules as a page; see taut_rules.report."""
        return report(self, **keywords)

    @takes(kw.Hasse)
    def edges(self, **keywords: Unpack[kw.Hasse]) -> Frame:
        """Returns the Hasse graph as a frame of from, to, from_count, to_count and weight, or in a format such as "dot"."""
        return _call("lattice", self, only(self._keywords, ["top", "scale", "format"]) | given(keywords))

    def save(self, path: kw.Path) -> None:
        """Writes a file that lattice() and the command both open. In it, items are known by their text."""
        _call("lattice", self, {"format": "lattice", "output": path, "quiet": True})
