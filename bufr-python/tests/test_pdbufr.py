"""`pdbufr.read_bufr`, on known values and beside pdbufr itself."""

import datetime
import pickle
import subprocess
from pathlib import Path
from typing import Any

import pandas as pd
import pytest

import bufr_typed
from bufr_typed.pdbufr import read_bufr


def test_a_row_for_each_level(sounding: bytes) -> None:
    frame = read_bufr(sounding, ["WMO_station_id", "airTemperature", "pressure", "edition"])
    expected = {
        "edition": [4] * 4,
        "pressure": [85000.0, 50000.0] * 2,
        "airTemperature": [275.5, 250.25, 276.0, None],
        "WMO_station_id": [3005, 3005, 3007, 3007],
    }
    pd.testing.assert_frame_equal(frame, pd.DataFrame(expected))


@pytest.mark.parametrize(
    ("filters", "stations"),
    [
        ({"stationNumber": 3}, [3]),
        ({"WMO_station_id": {10001, 10002}}, [1, 2]),
        ({"airTemperature": slice(308, None)}, [38, 39]),
        ({"stationOrSiteName": lambda name: name.endswith(" 7")}, [7]),
        ({"data_datetime": datetime.datetime(2024, 3, 31, 2)}, [2, 26]),
        ({"count": range(3), "bufrHeaderCentre": 78}, [0, 1]),
    ],
)
@pytest.mark.parametrize("reader", ["generic", "flat"])
def test_filters(synop: bytes, reader: str, filters: dict[str, Any], stations: list[int]) -> None:
    frame = read_bufr(synop, "stationNumber", filters=filters, reader=reader)
    assert list(frame["stationNumber"]) == stations


def test_ranks(sounding: bytes) -> None:
    frame = read_bufr(sounding, ["#2#airTemperature", "~pressure"], flat=True)
    expected = {"#2#airTemperature": 250.25, "#1#pressure": 85000, "#2#pressure": 50000}
    assert frame.iloc[0].to_dict() == expected


def test_message_lists(synop: bytes) -> None:
    mappings = [{"edition": 4, "#1#pressure": 850, "#2#pressure": 2147483647}]
    assert read_bufr(mappings, "~pressure", flat=True).values.tolist() == [[850, None]]
    assert len(read_bufr(bufr_typed.messages(synop), "count")) == 40


def test_errors(synop: bytes, damaged: bytes) -> None:
    for reader, kind in [("synop", "surface"), ("temp", "sounding"), ("tropical_cyclone", "kind")]:
        with pytest.raises(bufr_typed.UsageError, match=kind):
            read_bufr(synop, reader=reader)
    with pytest.raises(ZeroDivisionError):
        read_bufr(synop, "latitude", filters={"latitude": lambda it: 1 / it})
    with pytest.warns(bufr_typed.BadMessageWarning, match="message 3"):
        assert list(read_bufr(damaged, ["count", "stationNumber"])["count"][:3]) == [1, 2, 4]


PLACE = ["latitude", "longitude", "data_datetime"]
CALLS: list[dict[str, Any]] = [
    {"columns": [*PLACE, "count", "dataCategory", "pressure", "airTemperature"]},
    {"columns": ["WMO_station_id", "WIGOS_station_id", "geometry", "CRS"], "required_columns": []},
    {"columns": ["timePeriod", "windSpeed", "stationOrSiteName"], "required_columns": False},
    {"columns": ["pressure", "windSpeed"], "filters": {"pressure": slice(30000, 90000)}},
    {"columns": ["latitude"], "filters": {"timePeriod": [-10, -1], "windSpeed": slice(2, None)}},
    {"columns": [*PLACE, "~pressure", "#2#timePeriod"], "required_columns": False, "flat": True},
    {"columns": "data", "flat": True},
]
PEER = """
import pickle, sys, warnings, pdbufr
warnings.simplefilter("ignore")
frames = [pdbufr.read_bufr(sys.argv[1], **call) for call in pickle.load(sys.stdin.buffer)]
pickle.dump([frame.to_dict("list") for frame in frames], sys.stdout.buffer)
"""


@pytest.mark.filterwarnings("ignore:not all BUFR")
@pytest.mark.parametrize("name", ["mixed/gts-synop", "real/btem_109", "mixed/gts-buoy"])
def test_the_same_rows_as_pdbufr(
    name: str, corpus: Path, peer_python: Path, tmp_path: Path
) -> None:
    every = list(bufr_typed.messages(corpus / f"{name}.bufr", errors="ignore"))
    one_of_each = {tuple(it.descriptors): bytes(it) for it in every if it.subset_count < 200}
    (path := tmp_path / "some.bufr").write_bytes(b"".join(one_of_each.values()))
    printed = subprocess.check_output([peer_python, "-c", PEER, path], input=pickle.dumps(CALLS))
    expected = [pd.DataFrame(columns) for columns in pickle.loads(printed)]
    assert any(len(frame) for frame in expected)
    for call, frame in zip(CALLS, expected, strict=True):
        own = pd.DataFrame(read_bufr(path, errors="ignore", **call).to_dict("list"))
        # Text that is not UTF-8 is Latin-1 to us, and unreadable to ecCodes.
        own, frame = (it.replace(r"[^ -~]+", "?", regex=True) for it in (own, frame))
        pd.testing.assert_frame_equal(
            own, frame, check_dtype=False, check_exact=True, obj=str(call)
        )
