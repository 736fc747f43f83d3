"""`write`: BUFR from a data frame."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, Protocol

from . import _frames, _native
from ._errors import WriteReporter
from ._options import SettingOptions, Settings, Time, iso, require
from ._sources import is_url

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Writable(Protocol):
    """A file that is open for writing bytes."""

    def write(self, data: bytes, /) -> object: ...


def write(
    frame: Any,
    target: str | os.PathLike[str] | Writable | None = None,
    *,
    sequence: int | str | Iterable[int | str],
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
        frame: A pandas, polars or Arrow table, a mapping of columns, or a list of rows. Its titles
            are selectors, such as "air_temperature (degC)". None and NaN are missing.
        target: A path, an fsspec URL or a binary file. Nothing is written if any cell is wrong.
        sequence: The descriptors of Section 3, such as 307080 or [301150, 307080].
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
    options = SimpleNamespace(
        sequence=_descriptors(sequence),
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
    data = _native.encode(_frames.columns(frame), path, options, tidy, WriteReporter())
    if name is not None and path is None:
        with require("fsspec", "fsspec").open(name, "wb", **(storage_options or {})) as file:
            file.write(data)
    elif target is not None and not isinstance(target, str | os.PathLike):
        target.write(data)
    return data


def _descriptors(sequence: int | str | Iterable[int | str]) -> list[str]:
    if isinstance(sequence, str):
        return [text.strip() for text in sequence.split(",")]
    several = sequence if isinstance(sequence, Iterable) else [sequence]
    return [it if isinstance(it, str) else f"{it:06}" for it in several]
