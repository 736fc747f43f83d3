"""Keyword arguments, tidied for the native module, which checks their values."""

from __future__ import annotations

import datetime
import difflib
import importlib
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, TypeAlias, TypedDict

from ._errors import UsageError

Folders: TypeAlias = "str | os.PathLike[str] | Iterable[str | os.PathLike[str]]"
Time: TypeAlias = "str | datetime.date"
Columns: TypeAlias = "str | Iterable[str] | Mapping[str, str]"


class SettingOptions(TypedDict, total=False):
    """The keywords that every function takes."""

    tables: Folders | None
    amend: Folders | None
    master_version: int | None
    local_tables: tuple[int, int] | None
    max_values: int | None
    max_layout_size: int | None
    max_nesting: int | None
    max_decompressed: int | None


@dataclass(frozen=True)
class Settings:
    tables: Sequence[str] = ()
    amend: Sequence[str] = ()
    master_version: int | None = None
    local_tables: tuple[int, ...] | None = None
    max_values: int | None = None
    max_layout_size: int | None = None
    max_nesting: int | None = None
    max_decompressed: int | None = None
    threads: int | None = None

    @classmethod
    def of(cls, function: Any, options: Mapping[str, Any], threads: int | None = None) -> Settings:
        """From the keywords that `function` has left over."""
        known = [it.name for it in fields(cls) if it.name != "threads"]
        for name in options.keys() - known:
            like = difflib.get_close_matches(name, [*known, *(function.__kwdefaults__ or ())], 1)
            advice = f"; did you mean {like[0]!r}?" if like else ""
            raise TypeError(f"{function.__name__}() has no keyword {name!r}{advice}")
        tidy = {**options, "threads": threads}
        for name in ("tables", "amend"):
            folders = tidy.get(name) or ()
            folders = [folders] if isinstance(folders, str | os.PathLike) else folders
            tidy[name] = tuple(os.path.abspath(os.path.expanduser(it)) for it in folders)
        if isinstance(tidy.get("local_tables"), list):
            tidy["local_tables"] = tuple(tidy["local_tables"])
        return cls(**tidy)


@dataclass(frozen=True)
class Query:
    kind: str | None
    columns: Sequence[str]
    where: Sequence[str]
    explode: str | None
    meanings: bool
    since: str | None
    until: str | None
    bbox: Sequence[float] | None

    @classmethod
    def of(
        cls,
        kind: str | None,
        columns: Columns | None,
        where: str | Iterable[str] | None,
        explode: str | None,
        meanings: bool,
        since: Time | None,
        until: Time | None,
        bbox: Sequence[float] | None,
    ) -> Query:
        if isinstance(columns, Mapping):
            columns = [f"{name}={selector}" for name, selector in columns.items()]
        if isinstance(where, Mapping):
            raise UsageError("where takes conditions as text, such as 'air_temperature>300'")
        selectors = texts(columns)
        if columns is not None and not selectors:
            raise UsageError("columns is empty; leave it out to get them all")
        box = None if bbox is None else tuple(bbox)
        return cls(kind, selectors, texts(where), explode, meanings, iso(since), iso(until), box)


def texts(one_or_many: str | Iterable[str] | None) -> tuple[str, ...]:
    if one_or_many is None:
        return ()
    return (one_or_many,) if isinstance(one_or_many, str) else tuple(one_or_many)


def iso(time: Time | None) -> str | None:
    """A time as text. Without a zone it is in UTC."""
    if isinstance(time, datetime.date):
        return time.isoformat()
    return None if time is None else str(time)


def require(module: str, extra: str) -> Any:
    """Import an optional library, or say how to get it."""
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        advice = f"this needs {error.name}: pip install 'bufr-typed[{extra}]'"
        raise ModuleNotFoundError(advice, name=error.name) from error
