"""Transactions in, the smallest set of association rules that implies all the others out.

    import taut_rules as taut

    taut.rules(sales, id="order", item="sku", support=0.01, confidence=0.6)

Data is a pandas or Polars frame, an Arrow table, a list of lists, a SciPy sparse matrix, a path or a
Spark frame. Keywords are the flags of the taut command, with _ for -, and columns are its JSON keys.
"""

from ._api import Lattice, closed, explain, findings, info, lattice, recommend, report, rules
from ._errors import InputError, LimitError, TautError, TautWarning, UsageError
from ._progress import Progress
from ._report import Report

__all__ = [
    "InputError",
    "Lattice",
    "LimitError",
    "Progress",
    "Report",
    "TautError",
    "TautWarning",
    "UsageError",
    "closed",
    "explain",
    "findings",
    "info",
    "lattice",
    "recommend",
    "report",
    "rules",
]
