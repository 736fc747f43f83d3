"""Times `bufr convert` and `bufr dump` as whole processes on one thread."""

import os
import subprocess
from collections.abc import Iterator
from pathlib import Path

VALUES = 20_000_000
DUMP_FORMATS = ("text", "json", "csv")


def cpu_seconds(*command: object) -> float:
    """User and system time, which others on the machine disturb less than they do the clock."""
    words = [str(part) for part in command]
    child = subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        raise OSError(f"failed: {' '.join(words)}")
    return usage.ru_utime + usage.ru_stime


def parquet_sizes(path: Path) -> tuple[int, int]:
    """The bytes of a Parquet file, and of all but its footer."""
    content = path.read_bytes()
    return len(content), len(content) - int.from_bytes(content[-8:-4], "little")


def time_commands(
    bufr: Path, file: Path, copies: int, job: str, scratch: Path
) -> Iterator[tuple[str, float]]:
    """Each path of `parquet` or `dump`, with its seconds for one copy of the file."""
    repeated = scratch / "repeated.bufr"
    repeated.write_bytes(file.read_bytes() * copies)
    convert: list[object] = ["convert", repeated, "-o"]
    commands: dict[str, list[object]] = {
        "parquet": [*convert, scratch / "out.parquet"],
        "ipc": [*convert, os.devnull, "--format", "arrow"],
    }
    if job == "dump":
        commands = {f"dump-{name}": ["dump", repeated, "--format", name] for name in DUMP_FORMATS}
    for path, command in commands.items():
        yield path, cpu_seconds(bufr, *command, "--threads", 1) / copies
