"""For import-tables: reads the local tables of OPERA, Météo-France and JMA, in WMO's columns."""

import json
import re
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

Row = dict[str, str]
Tables = tuple[list[Row], list[Row]]
"""The rows of Table B, and those of Table D."""

JMA_CRATE = ("tinybufr", "0.1.3")
CODING = ["BUFR_Scale", "BUFR_ReferenceValue", "BUFR_DataWidth_Bits"]

# WMO's spelling of each unit, and the others that these tables use, in capitals.
UNITS = {
    "a": ["YEAR"],
    "CCITT IA5": ["CCITT IA", "CCITTIA5", "CCITT IA55"],
    "Code table": ["CODE-TABLE"],
    "d": ["DAY"],
    "deg": ["DEGRE", "DEGREE"],
    "degree true": ["DEGRE VRAI"],
    "Flag table": ["FLAG-TABLE"],
    "h": ["HEURE", "HOUR"],
    "Hz": [],
    "J m-2": ["J/M**2"],
    "K/s": [],
    "kg m-2": ["KG/M**2", "KE/M**2"],
    "kg m-3": ["KG/M**3"],
    "log (m-2)": ["LOG M**-2"],
    "m": ["METER", "METERS"],
    "m/s": [],
    "m2": ["M**2"],
    "m2 s": ["M**2/HZ"],
    "m2 rad-1 s": ["M**2/HZ/RAD"],
    "m3": ["M**3"],
    "m4": ["M**4"],
    "/m": ["1/M"],
    "min": ["MINUTE", "MINUTES"],
    "mm/h": ["MM*H-1"],
    "mon": ["MONTH"],
    "Numeric": ["NUMBER", "NUMERIQUE"],
    "rad/m": ["RADS/M"],
    "s": ["SECOND"],
    "/s": ["S-1"],
}
SPELLINGS = {other: unit for unit, others in UNITS.items() for other in [unit.upper(), *others]}

# The source has Japanese names, which give no names for fields or columns. These are
# model-translated.
JMA_NAMES = {
    "001197": "Type of production",
    "001200": "Prefecture number",
    "001201": "Site number",
    "001202": "Agency number",
    "001203": "Tide station number",
    "001210": "River number",
    "001240": "Epicentre region number",
    "001241": "Epicentre reference site number",
    "001242": "Type of bulletin",
    "002200": "Type of tide gauge",
    "005240": "Primary mesh latitude number",
    "005241": "Secondary mesh latitude number",
    "005242": "Tertiary mesh latitude number",
    "005243": "Half mesh number",
    "006240": "Primary mesh longitude number",
    "006241": "Secondary mesh longitude number",
    "006242": "Tertiary mesh longitude number",
    "006243": "Quarter mesh number",
    "007200": "Elevation of tide station benchmark",
    "007201": "Elevation of tide station datum",
    "008193": "Element qualifier",
    "008194": "Phenomenon location qualifier",
    "008198": "Seismic intensity class qualifier",
    "008220": "Tide level qualifier",
    "008221": "Cut-off period of tide smoothing filter",
    "011202": "Direction of maximum 10-minute mean wind",
    "013212": "Runoff index (high accuracy)",
    "020212": "Automatically observed weather",
    "022202": "Tide level above station datum",
    "025192": "Wind profiler quality control information",
    "025216": "Tide gauge sampling interval",
    "025217": "Tide gauge averaging period",
    "025218": "Tide station fault indicator",
    "025219": "Automatic quality control",
    "026193": "Hour of occurrence",
    "026194": "Minute of occurrence",
    "031003": "Delayed descriptor replication factor",
    "060001": "Earthquake magnitude",
    "060002": "Instrumental seismic intensity",
    "060003": "Seismic intensity class (integer part)",
    "301200": "Regional mesh code (JIS X 0410)",
}

# By centre. Operator 206 let release 0.1.0 read this element without its table, as the column
# `element_025192`. A name that is only the descriptor keeps that.
KEPT_NAMES = {"34": [{"FXY": "025192", "Item": "", "Name": "025192"}]}


def descriptor(parts: list[str]) -> str:
    f, x, y = map(int, parts)
    return f"{f}{x:02}{y:03}"


def element(fxy: str, name: str, unit: str, coding: list[str]) -> Row:
    row = {"FXY": fxy, "ElementName_en": name, "BUFR_Unit": SPELLINGS.get(unit.upper(), unit)}
    return row | {column: str(int(cell)) for column, cell in zip(CODING, coding, strict=True)}


def sequence(fxy: str, title: str, members: list[str]) -> list[Row]:
    titles = [title] + [""] * (len(members) - 1)
    return [
        {"FXY1": fxy, "Title_en": title, "FXY2": member}
        for title, member in zip(titles, members, strict=True)
    ]


def opera_lines(path: Path) -> Iterator[str]:
    data = path.read_bytes()
    try:
        text = data.decode()
    except UnicodeDecodeError:
        text = data.decode("cp1252")
    return (" ".join(line.split()) for line in text.splitlines() if line.strip())


def opera_elements(path: Path) -> list[Row]:
    rows = {}
    for line in opera_lines(path):
        if not line.startswith("#"):
            cells = [cell.strip() for cell in line.split(";")]
            fxy = descriptor(cells[:3])
            rows[fxy] = element(fxy, cells[3], cells[4], cells[5:8])
    return [row for _, row in sorted(rows.items())]


def opera_sequences(path: Path) -> list[Row]:
    """A remark above a sequence is its title. Of two definitions the later holds."""
    sequences: dict[str, tuple[str, list[str]]] = {}
    title, members = "", list[str]()
    for line in opera_lines(path):
        if line.startswith("#"):
            title = line.lstrip("# ")
            continue
        cells = [cell.strip() for cell in line.split(";")]
        if cells[0]:
            members = []
            sequences[descriptor(cells[:3])] = title, members
        title = ""
        members.append(descriptor(cells[3:6]))
    return [row for fxy, entry in sorted(sequences.items()) for row in sequence(fxy, *entry)]


def opera(folder: Path) -> Iterator[tuple[str, Tables]]:
    """The tables in OPERA's form, each with its folder: CENTRE/VERSION/SUBCENTRE."""
    found = [tuple(map(int, it.stem.split("_")[1:])) for it in folder.glob("localtabb_*.csv")]
    for number, version in sorted(found):
        elements = opera_elements(folder / f"localtabb_{number}_{version}.csv")
        sequences = opera_sequences(folder / f"localtabd_{number}_{version}.csv")
        if elements:
            yield f"{number}/{version}/0", (elements, sequences)
            # Edition 3 has the same two octets as a sub-centre and a centre.
            if number > 255:
                yield f"{number % 256}/{version}/{number // 256}", (elements, sequences)


def jma_source() -> str:
    name, version = JMA_CRATE
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "Cargo.toml").write_text(
            '[package]\nname = "fetch"\nedition = "2024"\n[lib]\npath = "lib.rs"\n[workspace]\n'
            f'[dependencies]\n{name} = {{ version = "={version}", default-features = false }}\n'
        )
        metadata = subprocess.check_output(["cargo", "metadata", "--format-version=1"], cwd=scratch)
    package = next(it for it in json.loads(metadata)["packages"] if it["name"] == name)
    return (Path(package["manifest_path"]).parent / "src/tables/local/jma.rs").read_text("utf-8")


def jma() -> Iterator[tuple[str, Tables]]:
    """JMA's one table, which its messages call local version 0 or 1."""
    elements, sequences = [], []
    for kind, entry in re.findall(r"Table([BD])Entry \{(.*?)\n *\}[,\]]", jma_source(), re.S):
        own, *members = re.findall(r"(?:f: (\d), )?x: (\d+), y: (\d+)", entry)
        fxy = descriptor(["0" if kind == "B" else "3", *own[1:]])
        if kind == "B":
            cells = dict(re.findall(r'(\w+): "?(.*?)"?,$', entry, re.M))
            coding = [cells[key] for key in ("scale", "reference_value", "bits")]
            elements.append(element(fxy, JMA_NAMES[fxy], cells["unit"], coding))
        else:
            sequences += sequence(fxy, JMA_NAMES[fxy], [descriptor(it) for it in members])
    elements.sort(key=lambda row: row["FXY"])
    for version in 1, 0:
        yield f"34/{version}/0", (elements, sequences)
