#!/usr/bin/env python3
"""Check that ecCodes reads the same from `bufr encode --mapping` as from WMO's csv2bufr.

usage: csv2bufr_templates.py BUFR_BINARY

Needs the PyPI packages `csv2bufr` and `eccodes`.
"""

import json
import logging
import random
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import csv2bufr  # type: ignore[import-untyped]
import eccodes  # type: ignore[import-untyped]

Json = dict[str, Any]
ROWS = 25
TIME = ["year", "month", "day", "hour", "minute"]


def entry(key: str, value: str, **constants: float) -> Json:
    return {"eccodes_key": key, "value": value} | {
        name: f"const:{number}" for name, number in constants.items()
    }


def template(descriptors: str, counts: list[list[int]], data: list[Json], **more: object) -> Json:
    header = {
        "edition": 4,
        "masterTableNumber": 0,
        "bufrHeaderCentre": 74,
        "bufrHeaderSubCentre": 3,
        "updateSequenceNumber": 1,
        "dataCategory": 0,
        "internationalDataSubCategory": 2,
        "dataSubCategory": 7,
        "masterTablesVersionNumber": 38,
        "numberOfSubsets": 1,
        "observedData": 1,
        "compressedData": 0,
        "typicalSecond": 0,
    }
    wigos = {
        "wigosIdentifierSeries": "series",
        "wigosIssuerOfIdentifier": "issuer",
        "wigosIssueNumber": "issue_number",
        "wigosLocalIdentifierCharacter": "local",
    }
    metadata = dict.fromkeys(["label", "description", "version", "author", "editor", "id"], "test")
    return {
        "conformsTo": "csv2bufr-template-v2.json",
        "metadata": metadata | {"dateCreated": "2024-01-01", "dateModified": "2024-01-01"},
        "inputShortDelayedDescriptorReplicationFactor": counts[0],
        "inputDelayedDescriptorReplicationFactor": counts[1],
        "inputExtendedDelayedDescriptorReplicationFactor": counts[2],
        "number_header_rows": 1,
        "column_names_row": 1,
        "quoting": "QUOTE_MINIMAL",
        "wigos_station_identifier": "data:wsi",
        "header": [entry(key, f"const:{value}") for key, value in header.items()]
        + [entry(f"typical{name.title()}", f"data:{name}") for name in TIME]
        + [entry("unexpandedDescriptors", f"array:{descriptors}")],
        "data": [entry(f"#1#{key}", f"data:_wsi_{part}") for key, part in wigos.items()]
        + [entry(f"#1#{name}", f"data:{name}") for name in TIME]
        + [entry("#1#latitude", "const:52.1"), entry("#1#longitude", "const:-1.25")]
        + data,
    } | more


CELSIUS = {"scale": 0, "offset": 273.15}
TEMPLATES = {
    "synop": template(
        "301150, 307080",
        [[], [2, 0], []],
        [
            entry("#1#stationOrSiteName", "data:name"),
            entry("#1#airTemperature", "data:t", valid_min=-10, valid_max=25, **CELSIUS),
            entry("#1#nonCoordinatePressure", "data:p", scale=2, offset=0),
            entry("#1#relativeHumidity", "data:rh"),
            entry("#3#cloudAmount", "data:oktas"),
            entry("#5#timePeriod", "const:-6"),
            entry("#2#totalPrecipitationOrTotalWaterEquivalent", "data:rain"),
        ],
    ),
    "automatic station": template(
        "301150, 307096",
        [[], [], []],
        [
            entry("#1#airTemperature", "data:t", **CELSIUS),
            entry("#2#soilTemperature", "data:t", **CELSIUS),
            entry("#1#windSpeed", "data:rain"),
        ],
        delimiter=";",
        number_header_rows=3,
        column_names_row=2,
        wigos_station_identifier="const:0-20000-0-06260",
    ),
    "sounding": template(
        "301150, 309052",
        [[], [1], [3]],
        [
            entry("#3#pressure", "data:p", scale=2, offset=0),
            entry("#2#airTemperature", "data:t", **CELSIUS),
        ],
    ),
    "daily values": template(
        "307075",
        [[], [], []],
        [
            entry("#2#airTemperature", "data:t", **CELSIUS),
            entry("#2#airTemperature->associatedField", "data:oktas"),
            entry("#2#airTemperature->associatedField->associatedFieldSignificance", "const:5"),
        ],
    ),
}


def table(mapping: Json) -> str:
    draw = random.Random(1)
    rows = [["wsi", "name", *TIME, "t", "p", "rh", "oktas", "rain"]]
    for row in range(ROWS):
        time = [2024, 2, row + 1, row % 24, 30]
        values = [
            f"{draw.uniform(-20, 35):.1f}",
            f"{draw.uniform(950, 1040):.1f}",
            draw.randrange(40, 200) / 2,
            draw.randrange(9),
            f"{draw.uniform(0, 30):.1f}",
        ]
        cells = [it if draw.random() > 0.15 else draw.choice(["", "NA", "None"]) for it in values]
        rows.append([f"0-826-0-S{row}", f"Site {row}", *map(str, time), *map(str, cells)])
    lines = [mapping.get("delimiter", ",").join(row) for row in rows]
    above = ["A remark"] * (mapping["column_names_row"] - 1)
    below = ["Another"] * (mapping["number_header_rows"] - mapping["column_names_row"])
    return "\n".join([*above, lines[0], *below, *lines[1:]]) + "\n"


def read(path: Path) -> list[Json]:
    """Every key of every message, those of the header included."""
    messages = []
    with path.open("rb") as file:
        while handle := eccodes.codes_bufr_new_from_file(file):
            eccodes.codes_set(handle, "unpack", 1)
            keys, values = eccodes.codes_bufr_keys_iterator_new(handle), {}
            while eccodes.codes_bufr_keys_iterator_next(keys):
                key = eccodes.codes_bufr_keys_iterator_get_name(keys)
                found = eccodes.codes_get_array(handle, key)
                values[key] = [it.strip() if isinstance(it, str) else it for it in found]
            eccodes.codes_release(handle)
            messages.append(values)
    return messages


def main(bufr: str) -> int:
    logging.disable(logging.WARNING)
    failures = 0
    for name, mapping in TEMPLATES.items():
        with tempfile.TemporaryDirectory() as scratch:
            folder, text = Path(scratch), table(mapping)
            (folder / "template.json").write_text(json.dumps(mapping))
            (folder / "in.csv").write_text(text)
            arguments = ["encode", "--mapping", "template.json", "in.csv", "-o", "ours"]
            subprocess.run([Path(bufr).resolve(), *arguments], cwd=folder, check=True)
            results = csv2bufr.transform(text, mapping)
            (folder / "theirs").write_bytes(b"".join(it["bufr4"] for it in results))
            ours, theirs = read(folder / "ours"), read(folder / "theirs")
        differences = [
            (key, own.get(key), other.get(key))
            for own, other in zip(ours, theirs, strict=True)
            for key in own | other
            if own.get(key) != other.get(key)
        ]
        keys = sum(map(len, theirs))
        print(f"{name}: {len(ours)} messages, {keys} keys, {len(differences)} differ")
        for difference in differences[:5]:
            print(*difference)
        failures += bool(differences) or len(ours) != ROWS
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
