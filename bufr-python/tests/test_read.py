"""`read`: its inputs, its options, and the libraries that take its table."""

import bz2
import datetime
import gzip
import io
from pathlib import Path
from typing import Any

import duckdb
import fsspec
import polars as pl
import pyarrow as pa
import pytest

import bufr_typed
from bufr_typed import read

KELVINS = [270.0 + n for n in range(40)]


def column(name: str, source: Any, **options: Any) -> list[Any]:
    return read(source, **options).to_arrow()[name].to_pylist()


def test_every_form_of_input(synop: bytes, synop_file: Path) -> None:
    with fsspec.open("memory://archive/synop.bufr.gz", "wb") as file:
        file.write(gzip.compress(synop))
    with synop_file.open("rb") as opened:
        for source in [
            synop_file,
            str(synop_file.parent / "*.bufr"),
            synop,
            bytearray(synop),
            memoryview(synop),
            bz2.compress(synop),
            opened,
            io.BytesIO(gzip.compress(synop)),
            "memory://archive/synop.bufr.gz",
            "memory://archive/*.gz",
            fsspec.open("memory://archive/synop.bufr.gz"),
            list(bufr_typed.messages(synop)),
        ]:
            table = read(source, kind="surface")
            for _ in range(2):
                assert table.to_arrow()["air_temperature"].to_pylist() == KELVINS, source


def test_several_files_are_named(synop_file: Path, sounding: bytes) -> None:
    assert column("file", [synop_file, sounding]) == [str(synop_file)] * 40 + ["(bytes)"] * 2


def test_inputs_that_cannot_be_read(synop_file: Path) -> None:
    for missing in ("nowhere.bufr", "nowhere/*.bufr", "memory://nowhere.bufr"):
        with pytest.raises(FileNotFoundError):
            read(missing)
    with pytest.raises(IsADirectoryError):
        read(synop_file.parent)
    with pytest.raises(TypeError, match="not int"):
        read(3)
    with pytest.raises(bufr_typed.UsageError, match="'rb'"):
        read(io.StringIO("BUFR"))


def test_selectors_and_filters(synop: bytes) -> None:
    names = {"t": "air_temperature (degC)", "n": "stationNumber"}
    rows = read(synop, columns=names, where="air_temperature>308").to_arrow().to_pylist()
    assert rows == [{"t": 35.85, "n": 39}]
    assert column("latitude", synop, columns="latitude,longitude", bbox=(-2, 1, 0, 5)) == [1, 2]
    zone = datetime.timezone(datetime.timedelta(hours=2))
    times = {"since": datetime.datetime(2024, 3, 31, 22, tzinfo=zone), "until": "2024-03-31T22:00"}
    assert column("station_id", synop, kind="surface", **times) == ["10020", "10021"]


def test_explode(sounding: bytes) -> None:
    found = column("air_temperature", sounding, explode="levels", columns=["air_temperature"])
    assert found == [275.5, 250.25, 276.0, None]


def test_units_and_meanings(synop: bytes, sounding: bytes) -> None:
    table = read(synop, columns=["station_type", "air_temperature"])
    assert table.to_pandas().attrs["units"]["air_temperature"] == "K"
    assert table.meanings("station_type")[1] == "Manned"
    assert column("station_type", synop, columns="station_type", meanings=True)[1] == "Manned"
    assert read(sounding).units["levels.pressure"] == "Pa"
    with pytest.raises(bufr_typed.UsageError, match="no code or flag table"):
        table.meanings("air_temperature")


def test_own_tables(tmp_path: Path) -> None:
    titles = "FXY,ElementName_en,BUFR_Unit,BUFR_Scale,BUFR_ReferenceValue,BUFR_DataWidth_Bits\n"
    (table := tmp_path / "BUFRCREX_TableB_en_48.csv").write_text(titles + "048001,Foam,m,1,0,8\n")
    data = bufr_typed.write(
        {"foam": [1.5]}, sequence="048001", tables=tmp_path, typical_time="2024-01-01"
    )
    assert data[-5] == 15
    assert column("foam", data, tables=tmp_path) == [1.5]
    table.write_text(titles + "048001,Foam,m,1,0,wide\n")
    with pytest.raises(bufr_typed.TableError, match="wide") as caught:
        read(data, tables=tmp_path)
    assert (Path(caught.value.file).name, caught.value.row) == (table.name, 2)


def test_other_libraries_take_the_stream(synop: bytes) -> None:
    reports = read(synop, kind="surface")
    assert pa.table(reports)["air_temperature"].to_pylist() == KELVINS
    assert pl.DataFrame(reports)["air_temperature"].to_list() == KELVINS
    assert reports.to_polars()["air_temperature"].to_list() == KELVINS
    assert duckdb.sql("SELECT max(air_temperature), count(*) FROM reports").fetchall() == [
        (309, 40)
    ]
    assert [(batch.num_rows, batch.schema) for batch in reports] == [(40, reports.schema)]


def test_lazy_scan(synop: bytes) -> None:
    lazy = read(synop, kind="surface").lazy()
    warm = lazy.filter(pl.col("air_temperature") > 307).select("station_id")
    assert warm.collect()["station_id"].to_list() == ["10038", "10039"]
    assert warm.head(1).collect()["station_id"].to_list() == ["10038"]
    assert lazy.head(3).filter(pl.col("latitude") > 1).collect()["latitude"].to_list() == [2]
    assert lazy.select(pl.len()).collect().item() == 40


def test_lazy_scan_pushes_down(synop: bytes, monkeypatch: pytest.MonkeyPatch) -> None:
    lazy, asked, own = read(synop).lazy(), [], bufr_typed.Table._read

    def spy(table: bufr_typed.Table) -> Any:
        asked.append((table.column_names, table._limit))
        return own(table)

    monkeypatch.setattr(bufr_typed.Table, "_read", spy)
    assert lazy.select("subset").head(3).collect().height == 3
    assert asked == [(["subset"], 3)]


@pytest.mark.parametrize("options", [{}, {"kind": "surface"}, {"where": "latitude>50"}])
def test_select_gives_the_columns_of_the_whole(corpus: Path, options: dict[str, Any]) -> None:
    table = read(corpus / "mixed/gts-synop.bufr", errors="ignore", **options)
    whole = table.to_arrow()
    for first in range(3):
        names = table.column_names[first::3]
        assert table.select(names).to_arrow().equals(whole.select(names))


def test_what_a_notebook_shows(synop: bytes) -> None:
    table = read(synop, columns=["station_name", "air_temperature"])
    assert repr(table).splitlines()[2].split() == ["air_temperature", "float64", "K"]
    assert "<td>STATION 4</td><td>274.0</td>" in table._repr_html_()
    assert "STATION 5" not in table._repr_html_()


def test_messages(sounding: bytes) -> None:
    (message,) = bufr_typed.messages(sounding)
    assert (message.number, message.descriptors, message.subset_count) == (1, ["309052"], 2)
    assert (message.header.centre, message.header.is_compressed) == (74, False)
    assert message.header.typical_time.isoformat() == "2024-03-31T12:00:00+00:00"
    station = message.values(1)[1]
    assert (station.descriptor, station.value, station.key) == ("001002", 7, "stationNumber")
    found = message.select("levels.air_temperature (degC)")
    assert [[it.value for it in subset] for subset in found] == [[2.35, -22.9], [2.85, None]]
    assert bytes(message) == sounding
    with pytest.raises(IndexError):
        message.values(2)
