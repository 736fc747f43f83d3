"""`messages`: headers and values, for looking around."""

from __future__ import annotations

import datetime
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from . import _native
from ._errors import OnError, Reporter
from ._options import SettingOptions, Settings
from ._sources import Inputs, sources

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Header:
    """Sections 0 to 3 of a message, by the names that the selectors `header.…` have."""

    edition: int
    master_table: int
    centre: int
    sub_centre: int
    update_sequence: int
    category: int
    international_subcategory: int | None
    local_subcategory: int
    master_version: int
    local_version: int
    is_observed: bool
    is_compressed: bool
    typical_time: datetime.datetime | None
    """In UTC; None if the header has a date that does not exist."""
    section2: bytes | None = field(repr=False)


@dataclass(frozen=True, slots=True)
class Value:
    """One value of a subset."""

    descriptor: str
    name: str
    """The element's name in Table B."""
    value: int | float | str | None
    """None if it is missing."""
    unit: str
    meaning: str | None
    """The words for a code figure, or for the flags that are set."""
    path: str
    """A selector for this value."""
    key: str | None
    """ecCodes' key for the element."""


@dataclass(frozen=True, eq=False)
class Message:
    """One message. Its data is decoded when it is asked for; `bytes(message)` is the message."""

    file: str
    number: int
    """Its number in the file, from 1."""
    offset: int
    heading: str | None
    """That of the GTS bulletin around it."""
    header: Header
    descriptors: list[str]
    subset_count: int
    _raw: _native.Message = field(repr=False)

    def values(self, subset: int = 0) -> list[Value]:
        """The values of the subset with this index, from 0, in the order of the data.

        Raises:
            DecodeError: If the data cannot be read.
        """
        if not -self.subset_count <= subset < self.subset_count:
            raise IndexError(f"there is no subset {subset}; the message has {self.subset_count}")
        return [Value(*it) for it in self._raw.values(subset % self.subset_count, None)[0]]

    def select(self, selector: str) -> list[list[Value]]:
        """For each subset, the values that a selector finds, such as "air_temperature (degC)".

        Raises:
            DecodeError: If the data cannot be read.
            UsageError: If the selector is wrong.
        """
        return [[Value(*it) for it in found] for found in self._raw.values(None, selector)]

    def __bytes__(self) -> bytes:
        return self._raw.bytes()

    def __repr__(self) -> str:
        header = self.header
        descriptors = " ".join(self.descriptors[:6]) + (" …" if len(self.descriptors) > 6 else "")
        return (
            f"<Message {self.number} of {self.file}: {descriptors}; centre {header.centre}, "
            f"category {header.category}, {header.typical_time}, subsets: {self.subset_count}>"
        )


def _message(raw: _native.Message) -> Message:
    attributes = raw.attributes()
    header = attributes.pop("header")
    year, month, day, hour, minute, second = header.pop("typical_time")
    try:
        time = datetime.datetime(year, month, day, hour, minute, second, 0, datetime.timezone.utc)
    except ValueError:
        time = None
    return Message(**attributes, header=Header(**header, typical_time=time), _raw=raw)


def messages(
    source: Inputs,
    *,
    errors: OnError = "warn",
    storage_options: Mapping[str, Any] | None = None,
    **settings: Unpack[SettingOptions],
) -> Iterator[Message]:
    """The messages one by one, each with its header and its values.

    The arguments are those of `read`, which is far quicker for many values.
    """
    inputs = sources(source, storage_options)
    tidy = Settings.of(messages, settings)
    return map(_message, _native.Messages(inputs, tidy, Reporter(errors, inputs)))
