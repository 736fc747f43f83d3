"""Compares the kinds `surface` and `sounding` with pdbufr's readers `synop` and `temp`.

usage: kinds.py BUFR_PROGRAM FILE...

Fails unless 99% of each of pdbufr's quantities is in our table too, for the same position or level.
"""

import csv
import io
import math
import subprocess
import sys
import warnings
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

import pdbufr  # type: ignore[import-untyped, unused-ignore]

PERIODS = {f"precipitation_{hours}h": f"precipitation_{hours}h" for hours in (1, 3, 6, 12, 24)}
# For each of our kinds: pdbufr's reader, the columns that tell where a value is, and the values.
PAIRS = {
    "surface": (
        "synop",
        {"lat": "latitude"},
        {
            "t2m": "air_temperature",
            "td2m": "dewpoint_temperature",
            "pressure": "station_pressure",
            "mslp": "mean_sea_level_pressure",
            "wind10m_speed": "wind_speed",
            "wind10m_dir": "wind_direction",
            **PERIODS,
        },
    ),
    "sounding": (
        "temp",
        {"pressure": "pressure"},
        {
            "pressure": "pressure",
            "t": "air_temperature",
            "td": "dewpoint_temperature",
            "wind_speed": "wind_speed",
            "wind_dir": "wind_direction",
        },
    ),
}
LEAST_SHARE = 0.99

Place = tuple[float | None, ...]


def number(cell: str | float | None) -> float | None:
    return None if cell is None or cell == "" or math.isnan(float(cell)) else round(float(cell), 6)


def values(rows: Iterable[Mapping[str, Any]], keys: Iterable[str], name: str) -> Counter[Place]:
    found = ((*(number(row.get(key)) for key in keys), number(row.get(name))) for row in rows)
    return Counter(place for place in found if place[-1] is not None)


def main(program: str, files: list[str]) -> int:
    warnings.simplefilter("ignore")
    theirs: Counter[tuple[str, str]] = Counter()
    lacking: Counter[tuple[str, str]] = Counter()
    for path in files:
        for kind, (reader, keys, columns) in PAIRS.items():
            table = subprocess.run(
                [program, "convert", path, "--kind", kind], capture_output=True, text=True
            )
            ours = list(csv.DictReader(io.StringIO(table.stdout)))
            rows = pdbufr.read_bufr(path, reader=reader).to_dict("records")
            for name, own in columns.items():
                wanted = values(rows, keys, name)
                absent = wanted - values(ours, keys.values(), own)
                theirs[kind, own] += wanted.total()
                lacking[kind, own] += absent.total()
                if absent:
                    share = f"{absent.total()} of {wanted.total()}"
                    print(f"{path}: {own}: we lack {share}, such as {next(iter(absent))}")
    for (kind, column), count in theirs.items():
        print(f"{kind} {column}: {count - lacking[kind, column]} of {count}")
    is_enough = all(lacking[key] <= (1 - LEAST_SHARE) * count for key, count in theirs.items())
    return 0 if is_enough and theirs.total() else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], sys.argv[2:]))
