"""Paths, globs, URLs, bytes and file objects, as the native module takes them."""

from __future__ import annotations

import errno
import glob
import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol, TypeAlias

from ._errors import UsageError
from ._options import require


class Readable(Protocol):
    """A file that is open for reading bytes."""

    def read(self, size: int, /) -> bytes: ...


OneInput: TypeAlias = "str | os.PathLike[str] | bytes | bytearray | memoryview | Readable"
Inputs: TypeAlias = "OneInput | Iterable[OneInput]"
Part: TypeAlias = tuple[int, int, int, bytes]
"""The start and end of a stretch of a file, its first message's number, and the tables in force."""

_URL = re.compile(r"[a-zA-Z][\w+.-]+(://|::)")


@dataclass
class Source:
    """One input. Its content is a path, bytes, a `Stream`, or what opens one at an offset."""

    name: str
    content: str | bytes | Stream | Callable[[int], Stream]
    part: Part | None = None
    failures: list[Exception] = field(default_factory=list)


class Stream:
    """A file for another thread to read. Its exceptions are kept for the caller's thread."""

    def __init__(self, open_file: Callable[[], Any], failures: list[Exception], owns: bool) -> None:
        self._open, self._failures, self._owns = open_file, failures, owns
        self._file: Any = None

    def read(self, size: int) -> bytes:
        try:
            if self._file is None:
                self._file = self._open()
            data = self._file.read(size)
            if isinstance(data, str):
                raise UsageError("the file is open as text; open it with 'rb'")
            return bytes(data)
        except Exception as error:
            self._failures.append(error)
            raise

    def __del__(self) -> None:
        if self._owns and self._file is not None:
            self._file.close()


@dataclass(frozen=True)
class StoredFile:
    """A file that any process can open: a local one, or one of an fsspec file system."""

    name: str
    path: str
    filesystem: Any = None
    listed_size: int | None = None

    def source(self, part: Part | None = None) -> Source:
        if self.filesystem is None:
            _check_readable(self.path)
            return Source(self.name, self.path, part)
        failures: list[Exception] = []

        def open_at(offset: int) -> Any:
            file = self.filesystem.open(self.path, "rb")
            if offset:
                file.seek(offset)
            return file

        def opener(offset: int) -> Stream:
            return Stream(lambda: open_at(offset), failures, owns=True)

        return Source(self.name, opener, part, failures)

    @property
    def size(self) -> int:
        if self.listed_size is not None:
            return self.listed_size
        if self.filesystem is None:
            return os.path.getsize(self.path)
        return int(self.filesystem.size(self.path) or 0)


def is_url(name: str) -> bool:
    return _URL.match(name) is not None and not os.path.exists(name)


def _check_readable(path: str) -> None:
    if os.path.isdir(path):
        advice = f"Is a directory; name the files in it, as in {os.path.join(path, '*')!r}"
        raise IsADirectoryError(errno.EISDIR, advice, path)
    os.stat(path)
    if not os.access(path, os.R_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), path)


def stored_files(name: str, storage_options: Mapping[str, Any] | None) -> list[StoredFile]:
    """The files that a path, a glob or a URL names, in the order of their names."""
    if is_url(name):
        fsspec = require("fsspec", "fsspec")
        filesystem, path = fsspec.core.url_to_fs(name, **(storage_options or {}))
        # In a web address, a question mark starts the query.
        if not glob.has_magic(path.partition("?")[0] if "://" in path else path):
            return [StoredFile(name, path, filesystem)]
        found = filesystem.glob(path, detail=True)
        files = [
            StoredFile(filesystem.unstrip_protocol(path), path, filesystem, about.get("size"))
            for path, about in sorted(found.items())
            if about["type"] != "directory"
        ]
    else:
        name = os.path.expanduser(name)
        if os.path.exists(name) or not glob.has_magic(name):
            return [StoredFile(name, os.path.abspath(name))]
        paths = sorted(glob.glob(name, recursive=True))
        files = [StoredFile(it, os.path.abspath(it)) for it in paths if not os.path.isdir(it)]
    if not files:
        raise FileNotFoundError(errno.ENOENT, "No file matches", name)
    return files


def each_input(inputs: Inputs) -> list[Any]:
    """One input or several, as a list."""
    if is_single(inputs) or not isinstance(inputs, Iterable):
        return [inputs]
    several = list(inputs)
    if not several:
        raise UsageError("the list of inputs is empty")
    return several


def is_single(inputs: object) -> bool:
    is_plain = isinstance(inputs, str | os.PathLike | bytes | bytearray | memoryview)
    return is_plain or hasattr(inputs, "read") or hasattr(inputs, "__bytes__")


def _sources_of(one: Any, storage_options: Mapping[str, Any] | None) -> Iterator[Source]:
    if hasattr(one, "fs") and hasattr(one, "full_name") and not hasattr(one, "read"):
        # What `fsspec.open` gives.
        yield StoredFile(one.full_name, one.path, one.fs).source()
    elif hasattr(one, "read"):
        name = getattr(one, "name", None)
        failures: list[Exception] = []
        stream = Stream(lambda: one, failures, owns=False)
        yield Source(name if isinstance(name, str) else "(file)", stream, None, failures)
    elif isinstance(one, str | os.PathLike):
        yield from (file.source() for file in stored_files(os.fsdecode(one), storage_options))
    elif isinstance(one, bytes | bytearray | memoryview) or hasattr(one, "__bytes__"):
        yield Source("(bytes)", bytes(one))
    else:
        kind = type(one).__name__
        raise TypeError(f"expected a path, a URL, bytes or a binary file, not {kind}")


def sources(inputs: Inputs, storage_options: Mapping[str, Any] | None) -> list[Source]:
    """All that the inputs name."""
    return [source for one in each_input(inputs) for source in _sources_of(one, storage_options)]
