"""`write`: BUFR from a data frame."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, Literal, Protocol

from . import _frames, _native
from ._errors import UsageError, WriteReporter
from ._options import SettingOptions, Settings, Time, iso, require, texts
from ._sources import Inputs, OneInput, Source, is_single, is_url, sources

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Writable(Protocol):
    """A file that is open for writing bytes."""

    def write(self, data: bytes, /) -> object: ...


def write(
    frame: Any,
    target: str | os.PathLike[str] | Writable | None = None,
    *,
    sequence: int | str | Iterable[int | str] = (),
    rename: Mapping[str, str] | None = None,
    ignore: str | Iterable[str] | None = None,
    set: Mapping[str, object] | None = None,
    missing: str | float | Iterable[str | float] = (),
    stations: Any = None,
    key: str | None = None,
    date_order: Literal["dmy", "mdy", "ymd"] | None = None,
    utc_offset: str | None = None,
    decimal: Literal[".", ","] | None = None,
    sheet: str | None = None,
    mapping: OneInput | None = None,
    ranges: Inputs | None = None,
    deny_warnings: bool = False,
    compress: bool = False,
    max_subsets: int = 65535,
    centre: int | None = None,
    sub_centre: int = 0,
    category: int | None = None,
    international_subcategory: int | None = None,
    local_subcategory: int | None = None,
    update_sequence: int = 0,
    edition: int = 4,
    observed: bool = True,
    typical_time: Time | None = None,
    storage_options: Mapping[str, Any] | None = None,
    **settings: Unpack[SettingOptions],
) -> bytes:
    """Make BUFR with a subset for each row, as `bufr encode --sequence` does from CSV.

    Args:
        frame: A pandas, polars or Arrow table, a mapping of columns, a list of rows, or a CSV or
            .xlsx file. Its titles are selectors, such as "air_temperature (degC)". None and NaN are
            missing.
        target: A path, an fsspec URL or a binary file. Nothing is written if any cell is wrong.
        sequence: The descriptors of Section 3, such as 307080 or [301150, 307080].
        rename: For a column's title, the selector to take it for.
        ignore: Columns to leave out; "Batt*" stands for all that start so.
        set: For a selector, its value in every row.
        missing: What the table has in place of an empty cell, such as -999.
        stations: A table or file with a row for each station, joined on the column `key`.
        date_order: The order of day, month and year, where the dates leave it in doubt.
        utc_offset: How far the table's times are ahead of UTC, such as "+01:00".
        decimal: The decimal mark of a file that leaves it in doubt.
        sheet: The sheet of a workbook.
        mapping: A JSON template of csv2bufr, in place of the sequence. `frame` must be a file.
        ranges: Files of plausible ranges, to use as well as the bundled ones.
        deny_warnings: Raise, and write nothing, if there is any warning.
        compress: Compress the data. Rows with the same replication counts then share a message.
        max_subsets: The most rows in one message. Messages also end before 500 kB.
        centre: The originating centre; by default missing.
        category: The data category; by default what suits the sequence.
        typical_time: The header's time; by default the earliest in each message.
        storage_options: For the file system of a URL.
        **settings: As for `read`. The other keywords are fields of the header.

    Returns:
        The messages, whether or not there is a target.

    Raises:
        EncodeError: With every fault of the table, each with its row and column.
        UsageError: If an option is wrong.
    """
    is_file = is_single(frame)
    if stations is not None and not is_single(stations):
        stations = _frames.as_csv(stations)
    file, station_file, template = (
        _one_file(it, storage_options) for it in (frame if is_file else None, stations, mapping)
    )
    range_files = [] if ranges is None else sources(ranges, storage_options)
    markers = (
        missing if isinstance(missing, Iterable) and not isinstance(missing, str) else [missing]
    )
    options = SimpleNamespace(
        sequence=_descriptors(sequence),
        rename=[(str(title), selector) for title, selector in dict(rename or {}).items()],
        ignore=texts(ignore),
        set=[(selector, _frames.text(selector, it)) for selector, it in dict(set or {}).items()],
        missing=[_frames.text("missing", marker) for marker in markers],
        stations=station_file,
        key=key,
        date_order=date_order,
        utc_offset=utc_offset,
        # The numbers of a table in memory are printed with a point on their way in.
        decimal=decimal if is_file else ".",
        sheet=sheet,
        mapping=template,
        ranges=range_files,
        deny_warnings=deny_warnings,
        compress=compress,
        max_subsets=max_subsets,
        centre=centre,
        sub_centre=sub_centre,
        category=category,
        international_subcategory=international_subcategory,
        local_subcategory=local_subcategory,
        update_sequence=update_sequence,
        edition=edition,
        observed=observed,
        typical_time=iso(typical_time),
    )
    tidy = Settings.of(write, settings)
    name = os.fspath(target) if isinstance(target, str | os.PathLike) else None
    path = None if name is None or is_url(name) else os.path.expanduser(name)
    columns = [] if is_file else _frames.columns(frame)
    reporter = WriteReporter([*file, *station_file, *template, *range_files])
    data = _native.encode(columns, file, path, options, tidy, reporter)
    if name is not None and path is None:
        with require("fsspec", "fsspec").open(name, "wb", **(storage_options or {})) as remote:
            remote.write(data)
    elif target is not None and not isinstance(target, str | os.PathLike):
        target.write(data)
    return data


def _one_file(given: OneInput | None, storage_options: Mapping[str, Any] | None) -> list[Source]:
    found = [] if given is None else sources(given, storage_options)
    if len(found) > 1:
        raise UsageError(f"{given!r} names {len(found)} files, and one is wanted")
    return found


def _descriptors(sequence: int | str | Iterable[int | str]) -> list[str]:
    if isinstance(sequence, str):
        return [text.strip() for text in sequence.split(",")]
    several = sequence if isinstance(sequence, Iterable) else [sequence]
    return [it if isinstance(it, str) else f"{it:06}" for it in several]
