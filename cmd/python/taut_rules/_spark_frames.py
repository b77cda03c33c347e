"""Lays a Spark frame out as one row for each basket. Nothing here starts a job."""

import pyarrow as pa
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql import types as T
from pyspark.sql.pandas.types import to_arrow_type

from ._errors import InputError, UsageError
from ._keywords import READING, Keywords, several

# Arrow spells values of these types as Python does, and reads them back.
_ITEM_TYPES = (T.StringType, T.IntegralType, T.DateType)

_INSTEAD = {
    "where": "data.where()",
    "split": "pyspark.sql.functions.split()",
    "fold_case": "pyspark.sql.functions.lower()",
    "categories": "data.join()",
}


def _quoted(name: str) -> Column:
    return F.col("`" + name.replace("`", "``") + "`")


def _fields(data: DataFrame, keyword: str, keywords: Keywords) -> list[T.StructField]:
    """Returns the columns that a keyword names, as the command finds them: by name, in any case, or by number."""
    found = []
    for text in map(str, several(keywords.get(keyword))):
        fields = [field for field in data.schema if field.name == text]
        fields = fields or [field for field in data.schema if field.name.casefold() == text.casefold()]
        fields = fields or [field for i, field in enumerate(data.schema, 1) if str(i) == text]
        if len(fields) != 1:
            raise UsageError(f"{keyword}={text!r} must name one column of the frame; it has {', '.join(map(repr, data.columns))}")
        found += fields
    return found


def _item_field(data: DataFrame, keywords: Keywords, taken: list[T.StructField]) -> T.StructField:
    free = _fields(data, "item", keywords) or [field for field in data.schema if field not in taken]
    if "item" not in keywords:
        free = [field for field in free if isinstance(field.dataType, T.ArrayType)] or free
    if len(free) != 1 or not (isinstance(free[0].dataType, T.ArrayType) or "id" in keywords):
        raise UsageError(
            "a Spark frame needs item= to name one column of lists, or else id= and item= for a row per item; "
            f"it has {', '.join(map(repr, data.columns))}"
        )
    return free[0]


def baskets_of(data: DataFrame, keywords: Keywords) -> tuple[DataFrame, pa.DataType]:
    """Returns a frame of items, with id and weight if the keywords name them, and the type of an item."""
    if data.isStreaming:
        raise UsageError("the frame is a stream; give a finished one, as in foreachBatch")
    for name in sorted(keywords.keys() & READING - {"id", "item", "weight"}):
        if keywords[name] is not False and name != "verbatim" and keywords[name] not in ("long", "basket"):
            how = _INSTEAD.get(name, "Spark's own functions")
            raise UsageError(f"{name}= does not apply to a Spark frame, which takes id=, item= and weight=; use {how} first")
    ids, weights = _fields(data, "id", keywords), _fields(data, "weight", keywords)[-1:]
    field = _item_field(data, keywords, ids + weights)
    listed = isinstance(field.dataType, T.ArrayType)
    kind = field.dataType.elementType if isinstance(field.dataType, T.ArrayType) else field.dataType
    if not isinstance(kind, _ITEM_TYPES):
        raise InputError(f"the items in column {field.name!r} are of the type {kind.simpleString()}; cast them to string or long")
    if weights and not isinstance(weights[0].dataType, T.NumericType):
        raise InputError(f"the weights in column {weights[0].name!r} are not numbers; cast them to long")
    columns = {"items": _quoted(field.name)}
    if weights:
        columns["weight"] = _quoted(weights[0].name)
    if ids:
        parts = [_quoted(part.name) for part in ids]
        lacking = F.coalesce(*(F.when(part.isNull(), True) for part in parts))
        refusal = F.raise_error(F.lit(f"{InputError.__name__}: a row has no id; drop such rows, as with data.dropna(subset=id)"))
        columns["id"] = F.when(lacking, refusal).otherwise(parts[0] if len(parts) == 1 else F.struct(*parts))
    rows = data.select([column.alias(name) for name, column in columns.items()])
    return _grouped(rows, listed) if ids else rows, to_arrow_type(kind)


def _grouped(rows: DataFrame, listed: bool) -> DataFrame:
    items = F.collect_list("items")
    columns = [(F.flatten(items) if listed else items).alias("items")]
    if "weight" in rows.columns:
        message = F.concat(F.lit(f"{InputError.__name__}: the weight varies within the transaction "), F.col("id").cast("string"))
        columns.append(
            F.when(F.min("weight") != F.max("weight"), F.raise_error(message)).otherwise(F.min("weight")).alias("weight")
        )
    return rows.groupBy("id").agg(*columns)
