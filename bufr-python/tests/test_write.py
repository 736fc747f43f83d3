"""`write`, from each library's data frame."""

import io
import json
import subprocess
from pathlib import Path

import fsspec
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from bufr_typed import EncodeError, UsageError, messages, read, write


def test_every_form_of_table_gives_the_same_bits() -> None:
    columns = {"air_temperature (degC)": [1.5, None], "station_number": [None, 3]}
    rows = pa.table(columns).to_pylist()
    frames = [pd.DataFrame(columns), pd.DataFrame(columns).convert_dtypes(), pl.DataFrame(columns)]
    arrays = {name: np.array(values, float) for name, values in columns.items()}
    # 274.65 K in 16 bits and a missing number in 10; a missing temperature, and 3.
    bits = f"{27465:016b}{'1' * 10}{'1' * 16}{3:010b}0000"
    for frame in [columns, rows, arrays, pa.table(columns), *frames]:
        data = write(frame, sequence=[12101, "001002"], typical_time="2024-01-01")
        assert data.endswith(int(bits, 2).to_bytes(7, "big") + b"7777"), frame


def test_what_read_gives_can_be_written(sounding: bytes) -> None:
    table = read(sounding)
    for frame in (table, table.to_pandas(), table.to_polars()):
        assert write(frame, sequence=309052, centre=74) == sounding


def test_eccodes_reads_it(peer_python: Path, tmp_path: Path) -> None:
    times = pd.to_datetime(["2024-03-31T20:00+02:00"] * 2)
    frame = pd.DataFrame({"timestamp": times, "air_temperature (degC)": [1.234, -40.0]})
    write(frame, tmp_path / "out.bufr", sequence="301011,301012,012101", compress=True, centre=98)
    script = """
import sys, eccodes
message = eccodes.codes_bufr_new_from_file(open(sys.argv[1], "rb"))
eccodes.codes_set(message, "unpack", 1)
keys = ["bufrHeaderCentre", "compressedData", "hour", "airTemperature"]
print([eccodes.codes_get_array(message, key).round(2).tolist() for key in keys])
"""
    printed = subprocess.check_output([peer_python, "-c", script, tmp_path / "out.bufr"])
    assert json.loads(printed) == [[98], [1], [18], [274.38, 233.15]]


def test_targets() -> None:
    columns, options = (
        {"station_number": [1, 2, 3]},
        {"sequence": 1002, "typical_time": "2024-01-01"},
    )
    file = io.BytesIO()
    data = write(columns, file, max_subsets=2, **options)
    assert [message.subset_count for message in messages(file.getvalue())] == [2, 1]
    write(columns, "memory://written.bufr", max_subsets=2, **options)
    assert fsspec.filesystem("memory").cat("written.bufr") == data


def test_every_fault_is_told_and_nothing_is_written(tmp_path: Path) -> None:
    with pytest.raises(EncodeError, match="999 is outside") as caught:
        write({"air_temperature": [280, 999, "warm"]}, tmp_path / "out.bufr", sequence=12101)
    places = [(fault.row, fault.column) for fault in caught.value.faults]
    assert places == [(2, "air_temperature"), (3, "air_temperature")]
    assert (caught.value.row, list(tmp_path.iterdir())) == (2, [])


def test_a_stations_own_columns(tmp_path: Path) -> None:
    log = {"site": ["a", "b"], "when": ["01/02/2024 13:00"] * 2, "T": [11.0, -999.0], "V": [12, 12]}
    pd.DataFrame(log).to_csv(tmp_path / "log.csv", index=False)
    for source in (pd.DataFrame(log), tmp_path / "log.csv"):
        data = write(
            source,
            sequence=[301001, 301011, 301012, 12101],
            rename={"T": "air_temperature (degC)", "when": "timestamp"},
            ignore="V",
            set={"block_number": 6},
            missing=-999,
            stations={"site": ["b", "a"], "station_number": [380, 260]},
            date_order="dmy",
            utc_offset="+01:00",
        )
        (message,) = messages(data)
        assert [[it.value for it in message.values(subset)] for subset in (0, 1)] == [
            [6, 260, 2024, 2, 1, 12, 0, 284.15],
            [6, 380, 2024, 2, 1, 12, 0, None],
        ]


def test_warnings_can_be_denied() -> None:
    with pytest.warns(UserWarning, match="no date"), pytest.raises(EncodeError, match="deny_warn"):
        write({"station_number": [1]}, sequence=1002, deny_warnings=True)


def test_wrong_arguments() -> None:
    with pytest.raises(UsageError, match="has 1 values"):
        write({"latitude": [1, 2], "longitude": [1]}, sequence=301021)
    with pytest.raises(UsageError, match="edition"):
        write({"latitude": [1]}, sequence=301021, edition=5)
    with pytest.raises(UsageError, match="complex"):
        write({"latitude": [1j]}, sequence=301021)
    with pytest.raises(EncodeError, match="latitude"):
        write({"latitud": [1]}, sequence=301021)


# 274.65 K in 16 bits.
ONE_TEMPERATURE = (27465).to_bytes(2, "big") + b"7777"


def test_a_csv2bufr_template_gives_the_sequence_and_columns(tmp_path: Path) -> None:
    column = {"eccodes_key": "#1#airTemperature", "value": "data:t"}
    template = {
        "conformsTo": "csv2bufr-template-v2.json",
        "inputDelayedDescriptorReplicationFactor": [],
        "number_header_rows": 1,
        "column_names_row": 1,
        "header": [{"eccodes_key": "unexpandedDescriptors", "value": "array:12101"}],
        "data": [{**column, "scale": "const:0", "offset": "const:273.15"}],
    }
    (tmp_path / "template.json").write_text(json.dumps(template))
    (tmp_path / "in.csv").write_text("t\n1.5\n")
    data = write(tmp_path / "in.csv", mapping=tmp_path / "template.json", typical_time="2024-01-01")
    assert data.endswith(ONE_TEMPERATURE)


def test_a_sheet_of_a_workbook_is_chosen_by_name(tmp_path: Path) -> None:
    with pd.ExcelWriter(tmp_path / "in.xlsx") as book:
        for name, degrees in [("old", 9.0), ("new", 1.5)]:
            sheet = pd.DataFrame({"air_temperature (degC)": [degrees]})
            sheet.to_excel(book, sheet_name=name, index=False)
    data = write(tmp_path / "in.xlsx", sequence=12101, sheet="new", typical_time="2024-01-01")
    assert data.endswith(ONE_TEMPERATURE)
