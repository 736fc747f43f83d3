"""`Table.plot`, and the picture that it gives."""

import io
from pathlib import Path
from xml.etree import ElementTree

import pytest

from bufr_typed import BadMessageWarning, BufrError, DecodeError, Picture, UsageError, read
from bufr_typed.__main__ import main

SVG = "{http://www.w3.org/2000/svg}"


def dots(picture: Picture) -> int:
    return len(ElementTree.fromstring(picture.svg).findall(f"{SVG}g/{SVG}circle"))


def title(picture: Picture) -> str | None:
    return ElementTree.fromstring(picture.svg).findtext(f"{SVG}title")


def test_it_is_the_picture_of_the_program(
    synop_file: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.chdir(synop_file.parent)
    monkeypatch.setattr("sys.argv", ["bufr", "plot", "synop.bufr", "-o", "program.svg"])
    assert main() == 0
    picture = read("synop.bufr").plot()
    picture.save(Path("package.svg"))
    assert Path("package.svg").read_bytes() == Path("program.svg").read_bytes()
    assert picture._repr_svg_() == Path("program.svg").read_text(encoding="utf-8")
    assert (title(picture), dots(picture)) == ("Air temperature (°C)", 40)


def test_the_filters_of_the_table_count_also_for_a_stream(synop: bytes) -> None:
    table = read(io.BytesIO(synop), where="air_temperature>=280", bbox=(-19.5, 0, 0, 90))
    for _ in range(2):
        picture = table.plot("air_temperature")
        assert (dots(picture), picture.notes) == (10, ["Values from 280 to 289 K"])


def test_a_column_goes_by_its_name_in_the_table(synop: bytes) -> None:
    table = read(synop, columns={"t": "air_temperature (degF)", "north": "latitude"})
    assert title(table.plot("t")) == "Air temperature (°F)"
    assert title(table.select("north").plot()) == "Latitude (deg)"


def test_a_sounding_is_a_skew_t_unless_a_map_is_asked_for(sounding: bytes) -> None:
    table = read(sounding, where="station_id=03007", kind="sounding")
    assert title(table.plot()) == "Sounding 03007"
    assert title(table.plot(style="skew-t", title="<Ascent> & co")) == "<Ascent> & co"
    assert dots(table.plot(style="dots")) == 1


def test_a_bad_message_is_told_of_once_or_raised(damaged: bytes) -> None:
    with pytest.warns(BadMessageWarning) as caught:
        picture = read(damaged).plot()
    assert (len(caught), dots(picture)) == (1, 39)
    assert "Left out: 1 message that could not be read" in picture.notes
    with pytest.raises(DecodeError):
        read(damaged, errors="raise").plot()


def test_what_cannot_be_drawn_is_refused(synop: bytes, tmp_path: Path) -> None:
    table = read(synop)
    with pytest.raises(UsageError, match="air_temperature"):
        table.plot("air_temperatur")
    with pytest.raises(UsageError, match="skew-t"):
        table.plot(style="pie")  # type: ignore[arg-type]
    with pytest.raises(UsageError, match="head"):
        table.head().plot()
    with pytest.raises(BufrError, match="no row has a position and a wind"):
        table.plot(style="barbs")
    with pytest.raises(UsageError, match=r"\.svg"):
        table.plot().save(tmp_path / "map.png")
    assert not list(tmp_path.iterdir())
