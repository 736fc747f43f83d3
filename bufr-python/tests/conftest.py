"""Small files with known values, and the data and programs that tests may compare with."""

import os
from pathlib import Path

import pytest

import bufr_typed

STATIONS = 40


def _needed(what: str, path: Path) -> Path:
    if path.exists():
        return path
    if os.environ.get("BUFR_REQUIRE_PEERS"):
        pytest.fail(f"{what} is required, and is not at {path}")
    pytest.skip(f"{what} is not at {path}")


@pytest.fixture(scope="session")
def corpus() -> Path:
    shared = os.environ.get("BUFR_SHARED") or Path(__file__).parents[3] / "shared"
    return _needed("the shared data", Path(shared) / "corpus")


@pytest.fixture(scope="session")
def peer_python() -> Path:
    usual = Path(__file__).parents[2] / "target/peers/bin/python"
    return _needed("a Python with ecCodes and pdbufr", Path(os.environ.get("BUFR_PYTHON", usual)))


@pytest.fixture(scope="session")
def synop() -> bytes:
    """A message for each station n from 0: 10000 + n, at n degrees north, with 270 + n kelvins."""
    numbers = range(STATIONS)
    columns = {
        "block_number": [10] * STATIONS,
        "station_number": numbers,
        "station_name": [f"STATION {n}" for n in numbers],
        "station_type": [n % 2 for n in numbers],
        "timestamp": [f"2024-03-31T{n % 24:02}:00" for n in numbers],
        "latitude": numbers,
        "longitude": [-n for n in numbers],
        "airTemperature": [270 + n for n in numbers],
    }
    return bufr_typed.write(columns, sequence=307080, max_subsets=1, centre=78)


@pytest.fixture(scope="session")
def sounding() -> bytes:
    """Two stations with two levels each, the last without a temperature."""
    columns = {
        "block_number": [3, 3, 3, 3],
        "station_number": [5, 5, 7, 7],
        "timestamp": ["2024-03-31T12:00"] * 4,
        "latitude": [49.43, 49.43, 52.0, 52.0],
        "longitude": [-2.6, -2.6, 1.0, 1.0],
        "levels.pressure": [85000, 50000, 85000, 50000],
        "levels.air_temperature": [275.5, 250.25, 276.0, None],
    }
    return bufr_typed.write(columns, sequence=309052, centre=74)


@pytest.fixture(scope="session")
def damaged(synop: bytes) -> bytes:
    """The same stations, with the end of the third message overwritten."""
    end = len(synop) // STATIONS * 3
    return synop[: end - 4] + b"XXXX" + synop[end:]


@pytest.fixture
def synop_file(synop: bytes, tmp_path: Path) -> Path:
    (path := tmp_path / "synop.bufr").write_bytes(synop)
    return path
