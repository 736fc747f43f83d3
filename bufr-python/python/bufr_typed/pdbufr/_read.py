"""`read_bufr`: its arguments, and its data frame."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Mapping
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

from .. import _native
from .._errors import BufrWarning, OnError, Reporter, UsageError
from .._options import SettingOptions, Settings, require, texts
from .._sources import is_single, sources
from . import _filters, _message_lists

if TYPE_CHECKING:
    import pandas
    from typing_extensions import Unpack

_COMPUTED = (
    "data_datetime",
    "typical_datetime",
    "WMO_station_id",
    "WIGOS_station_id",
    "geometry",
    "CRS",
)
_INSTEAD = {
    "synop": 'bufr_typed.read(path, kind="surface").to_pandas()',
    "temp": 'bufr_typed.read(path, kind="sounding").to_pandas()',
    "tropical_cyclone": (
        "the generic reader, or bufr_typed.read(path, explode=...), as no bundled kind has storm "
        "tracks; a table folder can add a kind of your own"
    ),
}


def read_bufr(
    path_or_messages: Any,
    columns: str | Iterable[str] = (),
    *,
    reader: str = "generic",
    filters: Mapping[str, Any] | None = None,
    required_columns: bool | str | Iterable[str] = True,
    flat: bool = False,
    filter_columns: bool = True,
    prefilter_headers: bool = False,
    errors: OnError = "warn",
    storage_options: Mapping[str, Any] | None = None,
    **settings: Unpack[SettingOptions],
) -> pandas.DataFrame:
    """Read ecCodes' keys into a pandas data frame, with the rows that pdbufr gives.

    Args:
        path_or_messages: Whatever `bufr_typed.read` takes, or a list of messages.
        columns: ecCodes' keys, header keys, "count", and the computed keys "data_datetime",
            "typical_datetime", "WMO_station_id", "WIGOS_station_id", "geometry" and "CRS". The flat
            reader also takes ranks ("#2#pressure"), "~pressure" for every rank, and "all", "header"
            or "data".
        reader: "generic" gives a row for each place in a subset's hierarchy that has the columns,
            such as each level of a sounding. "flat" gives a row for each subset.
        filters: For each key a value, a collection, a slice with both ends included, or a function.
        required_columns: The keys that a row must have: True for all the columns, False for none.
        flat: The same as reader="flat".
        filter_columns: Whether the flat reader adds columns for the keys of the filters.
        prefilter_headers: Has no effect, as headers are always filtered first.
        errors: As for `bufr_typed.read`, and so are the other keywords.

    Raises:
        UsageError: For the readers "synop", "temp" and "tropical_cyclone"; it names what to use.
    """
    if instead := _INSTEAD.get(reader.replace("-", "_")):
        raise UsageError(f"pdbufr's {reader} reader is not provided; use {instead}")
    if reader not in ("generic", "flat"):
        raise UsageError(f"there is no reader {reader!r}; there are 'generic' and 'flat'")
    pd, np = require("pandas", "pandas"), require("numpy", "pandas")
    tidy = Settings.of(read_bufr, settings)
    request = _request(flat or reader == "flat", columns, required_columns)
    request.shows_filters = bool(filter_columns)
    request.filters = [(key, _filters.tidy(key, it)) for key, it in dict(filters or {}).items()]

    inputs, mappings = _inputs(path_or_messages)
    if inputs:
        opened = sources(inputs, storage_options)
        found, has_grown = _native.extract(opened, request, tidy, Reporter(errors, opened))
    else:
        found, has_grown = _native.extract_listed(_message_lists.subsets(mappings), request)
    if has_grown and any(request.blocks):
        # Its words and its module are pdbufr's, so that filters of that warning keep working.
        cause = (
            "not all BUFR messages/subsets have the same structure, so the columns that the first "
            "lacks are at the end"
        )
        warnings.warn_explicit(BufrWarning(cause), BufrWarning, __file__, 1, module="pdbufr")
    data = {name: np.frombuffer(cells, dtype) if dtype else cells for name, dtype, cells in found}
    frame: pandas.DataFrame = pd.DataFrame(data, copy=False) if data else pd.DataFrame()
    return frame


def _names(argument: str, value: Any) -> list[str]:
    names = list(texts(value)) if isinstance(value, Iterable) else [value]
    if not all(isinstance(name, str) for name in names):
        raise TypeError(f"{argument} must be a key or a list of keys, not {value!r}")
    return names


def _request(is_flat: bool, columns: Any, required_columns: Any) -> SimpleNamespace:
    names, blocks = _names("columns", columns), (False, False)
    if is_flat and set(names) <= {"", "all", "header", "data"}:
        is_all = not {"header", "data"} & set(names) or "all" in names
        names, blocks = [], (is_all or "header" in names, is_all or "data" in names)
    elif is_flat and {"all", "header", "data"} & set(names):
        raise UsageError("'all', 'header' and 'data' cannot be combined with keys")
    # pdbufr puts the columns for every rank of a key after the others.
    names.sort(key=lambda name: name.startswith("~"))
    if isinstance(required_columns, bool):
        is_required = (required_columns and not (is_flat and it in _COMPUTED) for it in names)
        required = [name for name, wanted in zip(names, is_required, strict=True) if wanted]
    else:
        required = _names("required_columns", required_columns)
    return SimpleNamespace(is_flat=is_flat, columns=names, blocks=blocks, required=required)


def _inputs(given: Any) -> tuple[list[Any], list[Any]]:
    """Inputs that hold BUFR, or else messages that are mappings."""
    if isinstance(given, bytes) and given and b"\0" not in given and len(given) < 4096:
        return [os.fsdecode(given)], []
    if is_single(given) or not isinstance(given, Iterable):
        return [given], []
    # Each is asked for its BUFR at once, as it may be closed when the next one is read.
    items = [_message_lists.encoded(item) or item for item in given]
    return (items, []) if all(map(is_single, items)) else ([], items)
