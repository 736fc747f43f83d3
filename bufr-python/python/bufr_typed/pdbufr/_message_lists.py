"""pdbufr's message lists: messages of other libraries, or mappings from keys to values."""

from __future__ import annotations

import contextlib
from collections.abc import Iterable, Iterator
from typing import Any

from ._filters import scalar

_MISSING = (2147483647, -1e100)


def encoded(message: Any) -> bytes | None:
    """The BUFR of one of ecCodes' or earthkit's messages."""
    for method in ("get_buffer", "message"):
        if callable(getattr(message, method, None)):
            return bytes(getattr(message, method)())
    return None


def subsets(messages: Iterable[Any]) -> Iterator[tuple[int, list[tuple[str, bool, Any]]]]:
    """For each subset, its message's number and its keys: name, whether a coordinate, value."""
    for count, given in enumerate(messages, 1):
        with given if hasattr(given, "__enter__") else contextlib.nullcontext(given) as message:
            if hasattr(message, "is_coord") and hasattr(message, "__setitem__"):
                # A message that wraps ecCodes lists its data only after this.
                message["unpack"] = 1
            values = {key: message[key] for key in message if key != "unpack"}
            keys = [key for key in values if "->" not in key and key != "unexpandedDescriptors"]
            coordinates = {key for key in keys if _is_coordinate(message, values, key)}
        is_compressed = values.get("compressedData") == 1
        for index in range(values.get("numberOfSubsets", 1) if is_compressed else 1):
            fields = ((key, _of_subset(key, values[key], index)) for key in keys)
            yield count, [(key.rpartition("#")[2], key in coordinates, it) for key, it in fields]


def _is_coordinate(message: Any, values: dict[str, Any], key: str) -> bool:
    if key.endswith("subsetNumber"):
        return True
    if hasattr(message, "is_coord"):
        return bool(message.is_coord(key))
    return int(values.get(f"{key}->code", 10000)) < 10000


def _of_subset(key: str, value: Any, index: int) -> Any:
    if isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0:
        value = value[index if len(value) > 1 else 0]
    return None if value in _MISSING else scalar(key, value)
