"""Times earth2bufr's `read_bufr` on one file, repeated: earth2bufr_timer.py FILE COPIES."""

import os
import sys
import tempfile
import time
from pathlib import Path

# One core, so that its thread pool cannot help.
os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})

import earth2bufr  # noqa: E402


def main(path: str, copies: int) -> None:
    with tempfile.NamedTemporaryFile(suffix=".bufr") as repeated:
        repeated.write(Path(path).read_bytes() * copies)
        repeated.flush()
        seconds = []
        for _ in range(6):
            start = time.perf_counter()
            earth2bufr.read_bufr(repeated.name)
            seconds.append(time.perf_counter() - start)
    print(f"time decode {min(seconds) / copies:e}")


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
