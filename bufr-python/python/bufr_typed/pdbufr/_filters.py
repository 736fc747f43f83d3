"""Conditions of every form, as the three that the native module knows."""

from __future__ import annotations

import datetime
import decimal
import numbers
from collections.abc import Iterable
from typing import Any

from ._wigos import WIGOSId

_EPOCH = datetime.datetime(1970, 1, 1)


def tidy(key: str, condition: Any) -> Any:
    """A callable, a slice of `scalar`s, or a list of them."""
    if callable(condition):
        return condition
    if isinstance(condition, slice):
        return slice(scalar(key, condition.start), scalar(key, condition.stop))
    if key == "WIGOS_station_id":
        return [WIGOSId.from_user(it).as_str() for it in _wigos_ids(condition)]
    is_one = isinstance(condition, str | bytes) or not isinstance(condition, Iterable)
    return [scalar(key, value) for value in ([condition] if is_one else condition)]


def _wigos_ids(condition: Any) -> list[Any]:
    if isinstance(condition, str | WIGOSId):
        return [condition]
    several = list(condition)
    is_part = bool(several) and (isinstance(several[0], int | None) or str(several[0]).isdigit())
    return [several] if is_part else several


def scalar(key: str, value: Any) -> int | float | str | tuple[int] | None:
    """The value itself, or for a time its microseconds from 1970 in a tuple."""
    if hasattr(value, "dtype"):
        value = (value.astype("datetime64[us]") if value.dtype.kind == "M" else value).item()
    if value is None or isinstance(value, int | float | str):
        return value
    if isinstance(value, numbers.Real | decimal.Decimal):
        return float(value)
    if isinstance(value, datetime.datetime):
        since = value.replace(tzinfo=None) - (value.utcoffset() or datetime.timedelta()) - _EPOCH
        return (since // datetime.timedelta(microseconds=1),)
    kind = type(value).__name__
    raise TypeError(f"{key} cannot be compared with a {kind}; give a number, text or a datetime")
