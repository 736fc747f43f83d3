"""WIGOS identifiers, as filters take them."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from .._errors import UsageError


class WIGOSId:
    """A station's WIGOS identifier. It equals its text, and a tuple or list of its four parts."""

    def __init__(
        self,
        series: int | str | None,
        issuer: int | str | None,
        number: int | str | None,
        local: str | None,
    ) -> None:
        parts = (series, issuer, number)
        try:
            self.series, self.issuer, self.number = (
                None if it is None else int(it) for it in parts
            )
        except (TypeError, ValueError):
            raise UsageError(f"a WIGOS id starts with three numbers, not {parts}") from None
        if not isinstance(local, str | None):
            raise UsageError(f"the last part of a WIGOS id is text, not {local!r}")
        self.local = local

    @classmethod
    def from_str(cls, text: str) -> WIGOSId:
        """From text such as "0-705-0-1931"."""
        return cls.from_iterable(None if it == "*" else it for it in text.split("-", 3))

    @classmethod
    def from_iterable(cls, parts: Iterable[Any]) -> WIGOSId:
        """From the four parts."""
        listed = list(parts)
        if len(listed) != 4:
            raise UsageError(f"a WIGOS id has four parts, and {listed} has {len(listed)}")
        return cls(*listed)

    @classmethod
    def from_user(cls, value: WIGOSId | str | Iterable[Any]) -> WIGOSId:
        """From any of its forms."""
        if isinstance(value, WIGOSId):
            return value
        return cls.from_str(value) if isinstance(value, str) else cls.from_iterable(value)

    def as_tuple(self) -> tuple[int | None, int | None, int | None, str | None]:
        """The four parts."""
        return self.series, self.issuer, self.number, self.local

    def as_str(self) -> str:
        """The text, with * for a missing part."""
        return "-".join("*" if it is None else str(it) for it in self.as_tuple())

    def is_valid(self) -> bool:
        """Whether no part is missing."""
        return None not in self.as_tuple()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, WIGOSId | str | tuple | list):
            return NotImplemented
        try:
            return self.as_tuple() == self.from_user(other).as_tuple()
        except UsageError:
            return False

    def __hash__(self) -> int:
        return hash(self.as_str())

    def __repr__(self) -> str:
        return f"WIGOSId{self.as_tuple()}"
