"""What `Table.plot` gives."""

from __future__ import annotations

import os

from . import _native


class Picture:
    """A map or a skew-T, as SVG. A notebook shows it, and `Table.plot` makes one."""

    def __init__(self, picture: _native.Picture) -> None:
        self._picture = picture

    @property
    def svg(self) -> str:
        """The whole document."""
        return self._picture.svg()

    @property
    def notes(self) -> list[str]:
        """The footnotes of the picture: what was chosen, left out or thinned."""
        return self._picture.notes()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the picture to a file, whole or not at all.

        Raises:
            UsageError: If the name has another extension than .svg.
            BufrError: If the file cannot be written.
        """
        self._picture.save(os.path.expanduser(path))

    def __repr__(self) -> str:
        return f"<Picture of {self._picture.summary()}>"

    def _repr_svg_(self) -> str:
        return self.svg
