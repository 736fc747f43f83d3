"""`read`, and the table that it gives."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

from . import _display, _native
from ._errors import BufrWarning, OnError, Reporter, UsageError, warn
from ._options import Columns, Query, SettingOptions, Settings, Time, require, texts
from ._picture import Picture
from ._sources import Inputs, Source, sources

if TYPE_CHECKING:
    import pandas
    import polars
    import pyarrow
    from typing_extensions import Unpack


def read(
    source: Inputs,
    *,
    kind: str | None = None,
    columns: Columns | None = None,
    where: str | Iterable[str] | None = None,
    explode: str | None = None,
    meanings: bool = False,
    since: Time | None = None,
    until: Time | None = None,
    bbox: Sequence[float] | None = None,
    errors: OnError = "warn",
    threads: int | None = None,
    storage_options: Mapping[str, Any] | None = None,
    **settings: Unpack[SettingOptions],
) -> Table:
    """Open BUFR as a table with a row for each subset, as `bufr convert` does.

    Only the headers are read now, to find the columns. The data is read each time rows are asked
    for, a few megabytes at a time.

    Args:
        source: A path, a glob, an fsspec URL, bytes, a binary file, or a list of those; plain, or
            compressed with gzip, bzip2 or compress.
        kind: One table by meaning, from any template: "surface", "sounding", "aircraft", "winds",
            "radiances", or a kind of your own.
        columns: Selectors, such as "air_temperature (degC)", "#2#airTemperature" or
            "rain=total_precipitation{period=6h}"; or a mapping from names to selectors.
        where: Conditions that a row must all pass, such as "air_temperature>300".
        explode: A replication, for each of whose items there is then a row.
        meanings: Give code and flag tables as words.
        since: The earliest time of a row; UTC unless it has a zone.
        until: The time that a row must be before.
        bbox: West, south, east and north, in degrees.
        errors: What a bad message does. "warn" skips it with a `BadMessageWarning`, "raise" raises
            a `DecodeError`, and "ignore" skips it and gives no warnings at all.
        threads: How many threads decode; by default one for each core.
        storage_options: For the file system of a URL.
        **settings: `tables` and `amend` (folders of your own tables), `master_version`,
            `local_tables` (centre, version), and the limits `max_values`, `max_layout_size`,
            `max_nesting` and `max_decompressed`.

    Raises:
        UsageError: If no message has a column that is named, or an option is wrong.
        TableError: If your own tables have errors.
        OSError: If a file cannot be opened.
    """
    query = Query.of(kind, columns, where, explode, meanings, since, until, bbox)
    tidy = Settings.of(read, settings, threads)
    inputs = sources(source, storage_options)
    return Table(_native.Scan(inputs, query, tidy, Reporter(errors, inputs)), inputs, errors, kind)


@dataclass(frozen=True)
class Counts:
    """What a reading of a table went through."""

    messages: int
    """The messages that were read."""
    skipped: int
    """Those that had a fault."""
    passed_over: int
    """Of the messages read, those of another kind."""
    rows: int


class Table:
    """Rows that are read when they are asked for, as often as they are. `read` makes one.

    It is a stream in Arrow's PyCapsule interface, so `pyarrow.table(table)`,
    `polars.DataFrame(table)` and DuckDB's `FROM table` take it without a copy.
    """

    counts: Counts | None
    """Those of the last reading that came to its end."""

    def __init__(
        self, scan: _native.Scan, inputs: Sequence[Source], errors: OnError, kind: str | None
    ) -> None:
        self._scan, self._inputs, self._errors, self._kind = scan, inputs, errors, kind
        self._limit: int | None = None
        self.counts = None

    @property
    def column_names(self) -> list[str]:
        """The names of the columns."""
        return [name for name, _ in self._scan.columns()]

    @property
    def schema(self) -> pyarrow.Schema:
        """The Arrow schema. Its fields have descriptors, units and code tables as metadata."""
        return require("pyarrow", "pyarrow").schema(self._scan)

    @property
    def units(self) -> dict[str, str]:
        """The unit of each column that has one. A field inside a column goes by its path."""
        return self._scan.metadata("bufr:unit")

    def meanings(self, column: str) -> dict[int, str]:
        """What the figures of a code table mean, or the values of a flag table's bits.

        A range of figures with one meaning, such as "Reserved", is listed up to 256 of them.
        """
        tables = self._scan.metadata("bufr:codes") | self._scan.metadata("bufr:flags")
        if column not in tables:
            self._scan.project([column.partition(".")[0]])
            raise UsageError(f"the column {column!r} has no code or flag table")
        found: dict[int, str] = {}
        for figures, meaning in json.loads(tables[column]).items():
            first, _, last = figures.partition("-")
            found.update(dict.fromkeys(range(int(first), int(last or first) + 1)[:256], meaning))
        return found

    def select(self, names: str | Iterable[str]) -> Table:
        """The table with only these of its columns, in its own order. The rest are not decoded."""
        if not (chosen := texts(names)):
            raise UsageError("select needs a column")
        return self._with(self._scan.project(chosen), self._limit)

    def head(self, rows: int = 5) -> Table:
        """The table with only its first rows. Reading stops when it has them."""
        if rows < 0:
            raise UsageError(f"rows cannot be {rows}")
        return self._with(self._scan, rows if self._limit is None else min(rows, self._limit))

    def to_arrow(self) -> pyarrow.Table:
        """Read all rows into a pyarrow table."""
        return require("pyarrow", "pyarrow").table(self._read().collect())

    def to_pandas(self, **options: Any) -> pandas.DataFrame:
        """Read all rows into a pandas data frame, with the units in `attrs["units"]`.

        The options are those of `pyarrow.Table.to_pandas`.
        """
        require("pandas", "pandas")
        require("pyarrow", "pandas")
        frame: pandas.DataFrame = self.to_arrow().to_pandas(**options)
        frame.attrs["units"] = self.units
        return frame

    def to_polars(self) -> polars.DataFrame:
        """Read all rows into a polars data frame."""
        frame: polars.DataFrame = require("polars", "polars").DataFrame(self._read().collect())
        return frame

    def lazy(self) -> polars.LazyFrame:
        """A polars scan. Only the columns that a query uses are decoded, up to its row limit."""
        pl = require("polars", "polars")

        def scan(
            columns: list[str] | None, predicate: Any, limit: int | None, _batch_size: int | None
        ) -> Iterator[polars.DataFrame]:
            table = self if limit is None else self.head(limit)
            if columns is not None:
                compared = [] if predicate is None else predicate.meta.root_names()
                # Rows cannot be counted without a column.
                table = table.select([*columns, *compared] or self.column_names[:1])
            for batch in table._read():
                frame = pl.DataFrame(batch)
                frame = frame if predicate is None else frame.filter(predicate)
                yield frame.select(columns) if columns else frame

        register = require("polars.io.plugins", "polars").register_io_source
        lazy: polars.LazyFrame = register(scan, schema=self.head(0).to_polars().schema)
        return lazy

    def plot(
        self,
        column: str | None = None,
        *,
        style: Literal["dots", "barbs", "skew-t"] | None = None,
        title: str | None = None,
    ) -> Picture:
        """Draw the rows as `bufr plot` does: a map of values or winds, or a sounding's skew-T.

        The table need not have the positions or the winds among its columns.

        Args:
            column: What gives the colours of a map: a column's name, or any selector, such as
                "air_temperature (degC)". By default it is the table's only column, or else the
                main quantity of the data.
            style: The sort of picture; by default what suits the data.
            title: The first line of the picture; by default what is drawn.

        Raises:
            UsageError: If an argument does not suit the data, or the table is from `head`.
            BufrError: If there is nothing to draw.
        """
        if self._limit is not None:
            raise UsageError("a table from head() cannot be drawn; choose rows with where=")
        if column is None and style != "skew-t" and len(names := self.column_names) == 1:
            column = names[0]
        return Picture(self._scan.plot(column, style, title, Reporter(self._errors, self._inputs)))

    def __iter__(self) -> Iterator[pyarrow.RecordBatch]:
        """Read the rows from the start, as pyarrow record batches."""
        reader = require("pyarrow", "pyarrow").RecordBatchReader
        for batch in self._read():
            yield reader.from_stream(batch).read_next_batch()

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self._read().stream()

    def __arrow_c_schema__(self) -> object:
        return self._scan.__arrow_c_schema__()

    def __repr__(self) -> str:
        return _display.as_text(self._title(), self._scan.columns(), self.units)

    def _repr_html_(self) -> str:
        columns = self._scan.columns()
        sample = self.select([name for name, _ in columns[: _display.MOST_COLUMNS]]).head()
        sample._errors = "ignore"
        try:
            rows = sample.to_arrow().to_pylist()
        except ModuleNotFoundError:
            rows = []
        return _display.as_html(self._title(), columns, self.units, rows)

    def _title(self) -> str:
        names = [source.name for source in self._inputs]
        kind = f" of kind {self._kind}" if self._kind else ""
        return f"BUFR table{kind} from {names[0] if len(names) == 1 else f'{len(names)} files'}"

    def _with(self, scan: _native.Scan, limit: int | None) -> Table:
        table = Table(scan, self._inputs, self._errors, self._kind)
        table._limit = limit
        return table

    def _read(self) -> _native.Reading:
        return self._scan.read(Reporter(self._errors, self._inputs, self._count), self._limit)

    def _count(self, messages: int, skipped: int, passed_over: int, rows: int) -> None:
        self.counts = Counts(messages, skipped, passed_over, rows)
        if self._kind and self._errors != "ignore" and 0 < passed_over == messages:
            cause = f"there are no rows: every message is of another kind than {self._kind}"
            warn(BufrWarning(cause))
