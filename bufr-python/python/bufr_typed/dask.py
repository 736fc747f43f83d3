"""Archives of any size as Dask data frames."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from . import _native
from ._errors import OnError, Reporter, UsageError
from ._options import Columns, Query, SettingOptions, Settings, Time, require
from ._sources import Part, Source, StoredFile, each_input, stored_files
from ._table import Table

if TYPE_CHECKING:
    import pandas
    from dask.dataframe import DataFrame
    from typing_extensions import Unpack

__all__ = ["read_bufr"]

_UNCUT = 2**64 - 1
_COMPRESSED = (".gz", ".bz2", ".Z")
_MERGED_AT_ONCE = 32


def read_bufr(
    urlpath: str | os.PathLike[str] | Iterable[str | os.PathLike[str]],
    *,
    blocksize: int | str | None = 64_000_000,
    kind: str | None = None,
    columns: Columns | None = None,
    where: str | Iterable[str] | None = None,
    explode: str | None = None,
    meanings: bool = False,
    since: Time | None = None,
    until: Time | None = None,
    bbox: Sequence[float] | None = None,
    errors: OnError = "warn",
    threads: int | None = 1,
    storage_options: Mapping[str, Any] | None = None,
    **settings: Unpack[SettingOptions],
) -> DataFrame:
    """The rows and columns of `bufr_typed.read`, as a Dask data frame.

    This call has the workers read the headers of the files that it must cut, and of all files if
    the columns depend on their templates. With a `kind` and only its own columns, they do not.

    Args:
        urlpath: Paths, globs or fsspec URLs, which every worker can open.
        blocksize: A larger file is cut between messages into partitions of about this many bytes;
            "64MB" will do too. With None, and for a compressed file, a file is one partition.
        threads: How many threads decode each partition.
        **settings: These and the other keywords are those of `bufr_typed.read`.
    """
    dd = require("dask.dataframe", "dask")
    query = Query.of(kind, columns, where, explode, meanings, since, until, bbox)
    tidy = Settings.of(read_bufr, settings, threads)
    size = _UNCUT if blocksize is None else require("dask.utils", "dask").parse_bytes(blocksize)
    if size < 1:
        raise UsageError(f"blocksize cannot be {blocksize!r}")
    files = [file for one in each_input(urlpath) for file in _files(one, storage_options)]

    def scan(specimens: Sequence[bytes], errors: OnError) -> _native.Scan:
        return _native.Scan([], query, tidy, Reporter(errors), (specimens, len(files)))

    is_fixed = scan([], "ignore").has_fixed_schema()
    # One file is looked at in any case, as the query is checked only against messages.
    looked_at = [it for it in files if not is_fixed or it is files[0] or _may_cut(it, size)]
    parts, specimens = _outline_all(looked_at, size, tidy)
    meta = _frame(Table(scan(specimens, errors), [], errors, None).head(0))
    partitions = [_Partition(file, part) for file in files for part in parts.get(file.name, [None])]
    reader = _Reader(query, tidy, errors, () if is_fixed else tuple(specimens), len(files))
    frame: DataFrame = dd.from_map(
        _read_partition,
        partitions,
        reader=reader,
        meta=meta,
        label="read-bufr",
        enforce_metadata=False,
    )
    return frame


@dataclasses.dataclass(frozen=True)
class _Partition:
    file: StoredFile
    part: Part | None


@dataclasses.dataclass(frozen=True)
class _Reader:
    """What all partitions are read with. The specimens give each of them the same schema."""

    query: Query
    settings: Settings
    errors: OnError
    specimens: Sequence[bytes]
    file_count: int


def _read_partition(
    partition: _Partition, reader: _Reader, columns: list[str] | None = None
) -> pandas.DataFrame:
    """Dask pushes its projections down through `columns`."""
    inputs = [partition.file.source(partition.part)]
    archive = (reader.specimens, reader.file_count)
    # What there is to say of the schema was said once, to the caller.
    scan = _native.Scan(inputs, reader.query, reader.settings, Reporter("ignore"), archive)
    table = Table(scan, inputs, reader.errors, None)
    if columns is None:
        return _frame(table)
    return _frame(table.select(columns or table.column_names[:1]))[columns]


def _frame(table: Table) -> pandas.DataFrame:
    """With types that do not depend on whether a partition has missing values."""
    pd, types = require("pandas", "dask"), require("pyarrow", "dask").types

    def dtype(arrow: Any) -> Any:
        if types.is_integer(arrow):
            return pd.api.types.pandas_dtype(str(arrow).title().replace("Uint", "UInt"))
        if types.is_string(arrow):
            return pd.StringDtype("pyarrow")
        return pd.ArrowDtype(arrow) if types.is_nested(arrow) else None

    frame: pandas.DataFrame = table.to_arrow().to_pandas(types_mapper=dtype)
    return frame


def _files(one: object, storage_options: Mapping[str, Any] | None) -> list[StoredFile]:
    if not isinstance(one, str | os.PathLike):
        raise TypeError(f"workers need a path or a URL to open, not {type(one).__name__}")
    return stored_files(os.fsdecode(one), storage_options)


def _may_cut(file: StoredFile, size: int) -> bool:
    return file.size > size and not file.path.endswith(_COMPRESSED)


def _outline(file: StoredFile, size: int, settings: Settings) -> tuple[list[Part], list[bytes]]:
    inputs = [file.source()]
    parts, specimens = _native.outline(inputs, size, settings, Reporter("ignore", inputs))
    return parts[0], specimens


def _merge(lists: list[list[bytes]], settings: Settings) -> list[bytes]:
    inputs = [Source("", specimen) for specimens in lists for specimen in specimens]
    return _native.outline(inputs, _UNCUT, settings, Reporter("ignore"))[1]


def _outline_all(
    files: Sequence[StoredFile], size: int, settings: Settings
) -> tuple[dict[str, Sequence[Part | None]], list[bytes]]:
    """The parts of each file by its name, and one specimen of each template in them all."""
    dask = require("dask", "dask")
    outlines = [dask.delayed(_outline)(file, size, settings) for file in files]
    lists = [outline[1] for outline in outlines]
    while len(lists) > 1:
        groups = (lists[at : at + _MERGED_AT_ONCE] for at in range(0, len(lists), _MERGED_AT_ONCE))
        lists = [dask.delayed(_merge)(group, settings) for group in groups]
    parts, specimens = dask.compute([outline[0] for outline in outlines], lists[0])
    return {file.name: own for file, own in zip(files, parts, strict=True)}, specimens
