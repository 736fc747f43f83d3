"""pdbufr's call, for code that was written for it: `from bufr_typed import pdbufr`."""

from ._read import read_bufr
from ._wigos import WIGOSId

__all__ = ["WIGOSId", "read_bufr"]
