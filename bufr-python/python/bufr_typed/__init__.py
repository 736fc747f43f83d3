"""Read and write BUFR, WMO's format for observations.

>>> bufr_typed.read("synop.bufr", kind="surface").to_pandas()  # doctest: +SKIP

`read` gives a table, `messages` gives headers and values one message at a time, and `write` makes
BUFR from a data frame. `bufr_typed.pdbufr` has pdbufr's call, and `bufr_typed.dask` reads archives.
"""

import importlib
from types import ModuleType
from typing import TYPE_CHECKING

from ._errors import (
    BadMessageWarning,
    BufrError,
    BufrWarning,
    DecodeError,
    EncodeError,
    TableError,
    UsageError,
)
from ._messages import Header, Message, Value, messages
from ._native import __version__
from ._picture import Picture
from ._table import Counts, Table, read
from ._write import write

__all__ = [
    "BadMessageWarning",
    "BufrError",
    "BufrWarning",
    "Counts",
    "DecodeError",
    "EncodeError",
    "Header",
    "Message",
    "Picture",
    "Table",
    "TableError",
    "UsageError",
    "Value",
    "__version__",
    "messages",
    "read",
    "write",
]


def _submodule(name: str) -> ModuleType:
    # These import pandas and Dask, which are optional and slow to load.
    if name in ("dask", "pdbufr"):
        return importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


if TYPE_CHECKING:
    from . import dask as dask
    from . import pdbufr as pdbufr
else:
    __getattr__ = _submodule
