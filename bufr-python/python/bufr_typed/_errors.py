"""Exceptions and warnings, and what decides between them."""

from __future__ import annotations

import re
import sys
import warnings
from collections.abc import Callable, Sequence
from types import FrameType
from typing import TYPE_CHECKING, Any, Literal, TypeVar

if TYPE_CHECKING:
    from ._sources import Source

OnError = Literal["warn", "raise", "ignore"]

_OPTIONS = (
    "amend|bbox|category|centre|columns|compress|edition|explode|ignore|kind|local-tables|mapping"
    "|master-version|max-[a-z-]+|meanings|missing|rename|sequence|set|since|sub-centre|tables"
    "|typical-time|until|where|date-order|decimal|deny-warnings|key|ranges|sheet|stations|utc-offset"
)
_FLAG = re.compile(rf"(?<![\w-])--({_OPTIONS})\b(?: (?=[A-Z0-9]))?")
_MOST_LISTED = 20


def _as_keywords(text: str) -> str:
    """Spell the program's options, which the library's advice names, as keywords."""
    return _FLAG.sub(lambda found: found[1].replace("-", "_") + "=", text)


class _Located(Exception):
    cause: str
    """What is wrong, without the place."""
    file: str | None = None
    """The name of the input."""
    message: int | None = None
    """The number of the message in its file, from 1."""
    offset: int | None = None
    """Where the message starts, in bytes after any decompression."""
    subset: int | None = None
    """The number of the subset in its message, from 1."""
    row: int | None = None
    """The row of a data frame or a table file, from 1."""
    column: str | None = None
    """The title of a data frame's column."""

    def __init__(self, text: str) -> None:
        self.cause = _as_keywords(text)
        super().__init__(self.cause)


class BufrError(_Located):
    """The base of this package's exceptions.

    `cause` says what is wrong. `file`, `message`, `offset`, `subset`, `row` and `column` give the
    place, and are None where they do not apply.
    """


class UsageError(BufrError, ValueError):
    """An argument is wrong, or does not suit the data."""


class DecodeError(BufrError):
    """A message or a file cannot be read."""


class EncodeError(BufrError, ValueError):
    """A data frame cannot be written. The place is that of the first of its `faults`."""

    faults: Sequence[EncodeError] = ()


class TableError(BufrError):
    """Tables of your own have errors. The place is that of the first."""


class BufrWarning(_Located, UserWarning):
    """Something may not be what you expect. It has the attributes of `BufrError`."""


class BadMessageWarning(BufrWarning):
    """A message or a file could not be read, and was skipped."""


for _public in (BufrError, BufrWarning):
    for _class in (_public, *_public.__subclasses__()):
        _class.__module__ = "bufr_typed"

_L = TypeVar("_L", bound=_Located)


def _located(kind: type[_L], cause: str, where: str, place: dict[str, Any]) -> _L:
    made = kind(": ".join(filter(None, (place.get("file"), where, cause))))
    vars(made).update(place, cause=_as_keywords(cause))
    return made


def warn(warning: Warning) -> None:
    """Warn in the name of the first caller outside this package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").startswith("bufr_typed."):
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)


class Reporter:
    """Takes the diagnostics of one reading from the native module."""

    def __init__(
        self,
        errors: OnError,
        sources: Sequence[Source] = (),
        on_counts: Callable[[int, int, int, int], None] | None = None,
    ) -> None:
        if errors not in ("warn", "raise", "ignore"):
            raise UsageError(f"errors must be 'warn', 'raise' or 'ignore', not {errors!r}")
        self._errors, self._sources, self._on_counts = errors, sources, on_counts

    def fault(self, cause: str, where: str, **place: Any) -> None:
        """Something is left out."""
        self._raise_failure_to_read()
        if self._errors == "raise":
            raise _located(DecodeError, cause, where, place)
        if self._errors == "warn":
            warn(_located(BadMessageWarning, cause, where, place))

    def doubt(self, cause: str, where: str, **place: Any) -> None:
        """Something was done, and may not be what was meant."""
        if self._errors != "ignore":
            warn(_located(BufrWarning, cause, where, place))

    def count(self, messages: int, skipped: int, passed_over: int, rows: int) -> None:
        """A table has been read to its end."""
        if self._on_counts:
            self._on_counts(messages, skipped, passed_over, rows)

    def end(self, repeats: list[tuple[str, int]]) -> None:
        """The work is over. These doubts came again so many times, and were not passed on."""
        self._raise_failure_to_read()
        for cause, count in repeats:
            self.doubt(f'{count} more like "{cause}"', "")

    def _raise_failure_to_read(self) -> None:
        # A lost connection is no fault of the data, and to go on would lose good rows.
        for source in self._sources:
            if source.failures:
                raise source.failures.pop()


class WriteReporter(Reporter):
    """Gathers the faults of a data frame into one exception."""

    def __init__(self, sources: Sequence[Source]) -> None:
        super().__init__("warn", sources)
        self._faults: list[EncodeError] = []

    def fault(self, cause: str, where: str, **place: Any) -> None:
        self._faults.append(_located(EncodeError, cause, where, place))

    def end(self, repeats: list[tuple[str, int]]) -> None:
        super().end(repeats)
        if self._faults:
            lines = [str(fault) for fault in self._faults[:_MOST_LISTED]]
            if len(self._faults) > _MOST_LISTED:
                lines.append(f"and {len(self._faults) - _MOST_LISTED} more")
            error = EncodeError("\n".join(lines))
            vars(error).update(vars(self._faults[0]), faults=self._faults)
            raise error
