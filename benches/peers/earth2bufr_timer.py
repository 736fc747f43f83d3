"""Times earth2bufr on one file, repeated: earth2bufr_timer.py FILE COPIES [PARQUET].

Without PARQUET that is `read_bufr`. With it, pyarrow also writes the batches as Parquet, and what it
makes of a single copy is left there.
"""

import os
import sys
import tempfile
import time
from pathlib import Path

# One core, so that its thread pool cannot help.
os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})

import earth2bufr  # noqa: E402
import pyarrow.parquet  # noqa: E402


def read(path: str, parquet: str | None) -> None:
    batches = earth2bufr.read_bufr(path)
    if parquet:
        pyarrow.parquet.write_table(pyarrow.Table.from_batches(batches), parquet)


def main(path: str, copies: int, parquet: str | None = None) -> None:
    with tempfile.NamedTemporaryFile(suffix=".bufr") as repeated:
        repeated.write(Path(path).read_bytes() * copies)
        repeated.flush()
        seconds = []
        for _ in range(2 if parquet else 6):
            start = time.process_time()
            read(repeated.name, parquet)
            seconds.append(time.process_time() - start)
    read(path, parquet)
    print(f"time {'parquet' if parquet else 'decode'} {min(seconds) / copies:e}")


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), *sys.argv[3:])
