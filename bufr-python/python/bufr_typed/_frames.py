"""Data frames of any library, as columns of the cells that a CSV file would have."""

from __future__ import annotations

import csv
import datetime
import decimal
import io
import json
import sys
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, TypeAlias

from ._errors import UsageError
from ._options import require

Column: TypeAlias = tuple[str, list[Any]]

_CELL_TYPES = {type(None), int, float, str}


def columns(frame: Any) -> list[Column]:
    """Each title with its cells: None, numbers and text. A struct gives a column for each field."""
    found = [(str(title), _listed(title, values)) for title, values in _own_columns(frame)]
    for title, values in found[1:]:
        if len(values) != len(found[0][1]):
            first = f"{found[0][0]!r} has {len(found[0][1])}"
            raise UsageError(f"the column {title!r} has {len(values)} values, and {first}")
    return [column for title, values in found for column in _flattened(title, values)]


def text(title: str, value: Any) -> str:
    """One value as a CSV file would have it."""
    plain = _plain(title, value)
    if isinstance(plain, float) and plain.is_integer():
        plain = int(plain)
    return "" if plain is None else plain if isinstance(plain, str) else _json(plain)


def as_csv(frame: Any) -> bytes:
    """For an option that the library takes as a file."""
    cells = ([title, *(text(title, it) for it in values)] for title, values in columns(frame))
    csv.writer(file := io.StringIO()).writerows(zip(*cells, strict=True))
    return file.getvalue().encode()


def _own_columns(frame: Any) -> Iterable[tuple[object, Any]]:
    pandas, polars = sys.modules.get("pandas"), sys.modules.get("polars")
    if pandas and isinstance(frame, pandas.DataFrame):
        named = [name for name in frame.index.names if name and name not in frame.columns]
        return list((frame.reset_index(named) if named else frame).items())
    if polars and isinstance(frame, polars.DataFrame | polars.LazyFrame):
        return [(column.name, column) for column in frame.lazy().collect()]
    if isinstance(frame, Mapping):
        return frame.items()
    if hasattr(frame, "__arrow_c_stream__"):
        table = require("pyarrow", "pyarrow").table(frame)
        return zip(table.column_names, table.columns, strict=True)
    if isinstance(frame, list | tuple) and all(isinstance(row, Mapping) for row in frame):
        return _transposed(frame)
    kind = type(frame).__name__
    raise TypeError(f"expected a data frame, a mapping of columns or a list of rows, not {kind}")


def _transposed(rows: Any) -> list[tuple[str, list[Any]]]:
    titles = dict.fromkeys(title for row in rows if row for title in row)
    return [(title, [row.get(title) if row else None for row in rows]) for title in titles]


def _listed(title: object, values: Any) -> list[Any]:
    if getattr(getattr(values, "dtype", None), "kind", None) == "M" and hasattr(values, "flat"):
        # numpy would give nanoseconds as integers.
        values = values.astype("datetime64[us]")
    for method in ("to_pylist", "to_list", "tolist"):
        if hasattr(values, method):
            return list(getattr(values, method)())
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise UsageError(f"the column {title!r} is one value; give a list with one for each row")
    return list(values)


def _flattened(title: str, values: list[Any]) -> Iterator[Column]:
    if set(map(type, values)) <= _CELL_TYPES:
        yield title, values
        return
    plain = [_plain(title, value) for value in values]
    if any(plain) and all(value is None or isinstance(value, dict) for value in plain):
        for name, inner in _transposed(plain):
            yield from _flattened(f"{title}.{name}", inner)
    else:
        yield title, [it if type(it) in _CELL_TYPES else _json(it) for it in plain]


def _json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def _plain(title: str, value: Any) -> Any:
    """The value in JSON's types."""
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return None
    if isinstance(value, str):
        return str(value)
    if isinstance(value, float):
        return None if value != value else float(value)
    if isinstance(value, int):
        return int(value)
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    if isinstance(value, decimal.Decimal):
        return None if value.is_nan() else format(value, "f")
    if isinstance(value, Mapping):
        return {name: _plain(title, inner) for name, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(title, item) for item in value]
    if hasattr(value, "dtype") and hasattr(value, "tolist"):
        is_time = value.dtype.kind == "M"
        return _plain(title, (value.astype("datetime64[us]") if is_time else value).tolist())
    raise UsageError(f"the column {title!r} has a {type(value).__name__}, which BUFR cannot hold")
