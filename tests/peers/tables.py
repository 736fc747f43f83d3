#!/usr/bin/env python3
"""Check `bufr convert` and `bufr encode --sequence` against pyarrow, DuckDB and ecCodes.

usage: tables.py BUFR_BINARY

The data comes from $BUFR_SHARED, or else from `shared` beside the workspace.
Needs the PyPI packages `eccodes`, `pyarrow` and `duckdb`.
"""
import csv
import datetime
import lzma
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import duckdb
import eccodes
import numpy
import pyarrow
import pyarrow.compute as compute
import pyarrow.csv
import pyarrow.parquet

SHARED = Path(os.environ.get("BUFR_SHARED", Path(__file__).resolve().parents[3] / "shared"))
COUNTS = [31000, 31001, 31002, 31011, 31012]
NUMBER = r"^-?[0-9]+(\.[0-9]+)?$"


def bufr(*arguments):
    ran = subprocess.run([sys.argv[1], *map(str, arguments)], capture_output=True, text=True)
    assert ran.returncode == 0, f"bufr {' '.join(map(str, arguments))}: {ran.stderr}"


def leaves(field, array):
    """Each column of single values with its field, from inside any structs and lists."""
    if pyarrow.types.is_struct(field.type):
        for inner, values in zip(field.type, array.flatten()):
            yield from leaves(inner, values)
    elif pyarrow.types.is_list(field.type):
        yield from leaves(field.type.value_field, array.flatten())
    else:
        yield field, array


def sorted_numbers(arrays):
    """Texts that spell a number count too, as the expected values do not tell them apart."""
    numbers = [numpy.zeros(0)]
    for array in arrays:
        if pyarrow.types.is_string(array.type):
            array = array.filter(compute.match_substring_regex(array, NUMBER))
        numbers.append(array.drop_null().cast("float64", safe=False).to_numpy())
    return numpy.sort(numpy.concatenate(numbers))


def check_whole_file(path):
    """The Parquet file has a row for each subset, and exactly the numbers that ecCodes reads."""
    with tempfile.TemporaryDirectory() as folder:
        bufr("convert", path, "--threads", 1, "-o", f"{folder}/out.parquet")
        table = pyarrow.parquet.ParquetFile(f"{folder}/out.parquet").read(use_threads=False)
    found = [
        array
        for field in table.schema
        for leaf, array in leaves(field, table[field.name].combine_chunks())
        if b"bufr:fxy" in (leaf.metadata or {})
        and not ("_reference" in leaf.name and b"bufr:unit" not in leaf.metadata)
        and int(leaf.metadata[b"bufr:fxy"][:6]) not in COUNTS
    ]
    names = ["message", "subset", "descriptor", "value"]
    lines = lzma.decompress(Path(f"{path}.expected.xz").read_bytes()).removeprefix(",".join(names).encode() + b"\n")
    expected = pyarrow.csv.read_csv(
        pyarrow.BufferReader(lines),
        pyarrow.csv.ReadOptions(column_names=names, use_threads=False),
        # Texts are not quoted there, and one with a comma is no number.
        pyarrow.csv.ParseOptions(quote_char=False, invalid_row_handler=lambda _: "skip"),
        convert_options=pyarrow.csv.ConvertOptions(column_types={"value": pyarrow.string()}),
    )
    subsets = expected.group_by(["message", "subset"]).aggregate([]).num_rows
    is_count = compute.is_in(expected["descriptor"], pyarrow.array(COUNTS))
    wanted = sorted_numbers([expected["value"].filter(compute.invert(is_count)).combine_chunks()])
    got = sorted_numbers(found)
    if table.num_rows != subsets or not numpy.array_equal(got, wanted):
        return f"{path.name}: {table.num_rows} rows, {len(got)} numbers; expected {subsets}, {len(wanted)}"
    return len(got)


def check_corpus():
    paths = sorted((SHARED / "corpus/real").glob("*.bufr"))
    with ProcessPoolExecutor(2) as pool:
        outcomes = list(pool.map(check_whole_file, paths))
    faults = [outcome for outcome in outcomes if isinstance(outcome, str)]
    assert paths and not faults, "\n".join(faults)
    print(f"{len(paths)} real files convert to Parquet, with the {sum(outcomes):,} numbers of ecCodes")


def check_ncep(folder):
    with open(SHARED / "corpus/ncep/expected.tsv") as file:
        rows = list(csv.reader(file, delimiter="\t"))[1:]
    for name, subsets, *_ in rows:
        bufr("convert", SHARED / "corpus/ncep" / name, "-o", folder / "ncep.parquet")
        assert pyarrow.parquet.read_table(folder / "ncep.parquet").num_rows == int(subsets), name
    print(f"{len(rows)} NCEP files convert to Parquet")


def handles(path):
    with open(path, "rb") as file:
        for handle in iter(lambda: eccodes.codes_bufr_new_from_file(file), None):
            eccodes.codes_set(handle, "unpack", 1)
            yield handle
            eccodes.codes_release(handle)


def array(handle, key):
    values = eccodes.codes_get_double_array(handle, key)
    return numpy.where(values == eccodes.CODES_MISSING_DOUBLE, numpy.nan, values)


def first_in_each_subset(path, key):
    values = []
    for handle in handles(path):
        subsets = eccodes.codes_get(handle, "numberOfSubsets")
        if not eccodes.codes_is_defined(handle, key):
            values += [numpy.nan] * subsets
        elif eccodes.codes_get(handle, "compressedData"):
            values += list(numpy.broadcast_to(array(handle, f"#1#{key}"), subsets))
        else:
            values += [array(handle, f"/subsetNumber={n + 1}/{key}")[0] for n in range(subsets)]
    return values


def assert_same(got, wanted, what):
    """ecCodes multiplies by a power of ten that is itself rounded, so the last digit may differ."""
    got, wanted = numpy.array(got, dtype=float), numpy.array(wanted, dtype=float)
    assert not numpy.isnan(wanted).all(), f"{what}: nothing to compare"
    numpy.testing.assert_allclose(got, wanted, rtol=1e-14, atol=0, err_msg=what)


def check_readers(folder, path, keys):
    """`keys` maps the path of a column to ecCodes' name for its first occurrence."""
    parquet, feather = folder / "t.parquet", folder / "t.arrow"
    bufr("convert", path, "-o", parquet)
    bufr("convert", path, "-o", feather)
    table = pyarrow.parquet.read_table(parquet)
    assert pyarrow.ipc.open_file(feather).read_all().to_pylist() == table.to_pylist()
    for column, key in keys.items():
        top, *inner = column.split(".")
        wanted = first_in_each_subset(path, key)
        got = compute.struct_field(table[top], inner) if inner else table[top]
        assert_same(got.to_pylist(), wanted, f"pyarrow: {column}")
        assert_same([row[0] for row in duckdb.sql(f"select {column} from '{parquet}'").fetchall()], wanted, f"DuckDB: {column}")
    elements = zip(*(first_in_each_subset(path, key) for key in ["year", "month", "day", "hour", "minute"]))
    times = [datetime.datetime(*map(int, it), tzinfo=datetime.timezone.utc).timestamp() for it in elements]
    minutes = duckdb.sql(f"select epoch(timestamp) - epoch(timestamp) % 60 from '{parquet}'").fetchall()
    assert [row[0] for row in minutes] == times
    print(f"pyarrow and DuckDB read {path.name} as ecCodes does")


def check_levels(folder, path):
    nested, exploded = folder / "nested.parquet", folder / "exploded.parquet"
    bufr("convert", path, "-o", nested)
    bufr("convert", path, "--explode", "levels", "--columns", "air_temperature,wind_speed", "-o", exploded)
    levels = pyarrow.parquet.read_table(nested)["levels"][0].as_py()
    for column, key in {"air_temperature": "airTemperature", "wind_speed": "windSpeed"}.items():
        (wanted,) = [array(handle, key) for handle in handles(path)]
        assert_same([level[column] for level in levels], wanted, f"pyarrow: {column}")
        for query in [f"select unnest(levels).{column} from '{nested}'", f"select {column} from '{exploded}'"]:
            assert_same([row[0] for row in duckdb.sql(query).fetchall()], wanted, query)
    print(f"the {len(levels)} levels of {path.name} agree too, nested and exploded")


def check_round_trip(folder, path, *options):
    """ecCodes reads the same numbers after convert to CSV and encode."""
    keys = ["unexpandedDescriptors", "masterTablesVersionNumber", "compressedData", "numberOfSubsets"]
    descriptors, version, compressed, subsets = next([eccodes.codes_get_array(it, key) for key in keys] for it in handles(path))
    bufr("convert", path, *options, "-o", folder / "t.csv")
    sequence = ",".join(f"{descriptor:06}" for descriptor in descriptors)
    flags = ["--master-version", version[0]] + (["--compress"] if compressed[0] else [])
    # ecCodes numbers the texts of a message among its values, so messages must divide as before.
    split = ["--max-subsets", subsets[0]]
    bufr("encode", folder / "t.csv", "--sequence", sequence, *flags, *split, "-o", folder / "t.bufr")

    def numbers(path):
        return numpy.concatenate([array(handle, "numericValues") for handle in handles(path)])

    assert_same(numbers(folder / "t.bufr"), numbers(path), f"{path.name} {options}")
    print(f"{path.name} goes through CSV and back {' '.join(options)}")


def main():
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    check_corpus()
    bench, real = SHARED / "bench", SHARED / "corpus/real"
    with tempfile.TemporaryDirectory() as folder:
        folder = Path(folder)
        check_ncep(folder)
        winds = {"latitude": "latitude", "pressure": "pressure", "wind_speed": "windSpeed"}
        check_readers(folder, bench / "winds.bufr", winds)
        check_readers(folder, bench / "radiosonde.bufr", {"launch_site.position.latitude": "latitude"})
        check_levels(folder, bench / "radiosonde.bufr")
        # 307080 alone and after a WIGOS identifier, in several table versions, compressed and not.
        mixed = folder / "mixed-synop.bufr"
        parts = [bench / "synop.bufr", real / "ISND02_LLBD.bufr", real / "ISMD01_OKPR.bufr"]
        mixed.write_bytes(b"".join(part.read_bytes() for part in parts))
        synop = {"station.position.latitude": "latitude", "instantaneous.temperature.air_temperature": "airTemperature"}
        check_readers(folder, mixed, synop)
        check_round_trip(folder, bench / "winds.bufr", "--meanings")
        check_round_trip(folder, bench / "radiosonde.bufr", "--explode", "levels")
        check_round_trip(folder, bench / "synop.bufr", "--meanings")


if __name__ == "__main__":
    main()
