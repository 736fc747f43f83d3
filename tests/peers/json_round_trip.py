#!/usr/bin/env python3
"""Check that `bufr dump --format json | bufr encode` keeps all that ecCodes reads from a file.

usage: json_round_trip.py BUFR_BINARY [FILE ...]

Without files it takes corpus/real from $BUFR_SHARED, or else from `shared` beside the workspace.
ecCodes splits both files into messages. Where two messages are not the same bytes, Sections 1 to 3
must be, and ecCodes must read the same numbers and texts. Needs the PyPI package `eccodes`.
"""
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import eccodes
import numpy
from gribapi.bindings import ffi, lib
from gribapi.gribapi import GRIB_CHECK, get_handle

# In these files some bases and increments add up to all ones. That is a missing value, which
# ecCodes takes for a number until it is written the usual way.
ALL_ONES_AS_SUM = ("MODE_12", "sentinel1")


def messages(path):
    with open(path, "rb") as file:
        for handle in iter(lambda: eccodes.codes_bufr_new_from_file(file), None):
            yield eccodes.codes_get_message(handle)
            eccodes.codes_release(handle)


def texts(handle):
    """Every text up to its first NUL. The Python wrapper fails on octets beyond ASCII."""
    count = ffi.new("size_t*", eccodes.codes_get_size(handle, "stringValues"))
    if count[0] == 0:
        return []
    found = ffi.new("char*[]", count[0])
    GRIB_CHECK(lib.grib_get_string_array(get_handle(handle), b"stringValues", found, count))
    # Some producers compress texts into fewer octets than their field, which is written in full.
    every = [ffi.string(found[index]).rstrip(b" ") for index in range(count[0])]
    # A compressed column of equal texts may be stored once, or once for each subset.
    if eccodes.codes_get(handle, "compressedData"):
        return [text for text, last in zip(every, [None] + every) if text != last]
    return every


def contents(message):
    handle = eccodes.codes_new_from_message(message)
    eccodes.codes_set(handle, "skipExtraKeyAttributes", 1)
    eccodes.codes_set(handle, "unpack", 1)
    # The edition, and all up to the data.
    head = message[7 : eccodes.codes_get(handle, "offsetSection4")]
    found = head, texts(handle), eccodes.codes_get_array(handle, "numericValues")
    eccodes.codes_release(handle)
    return found


def difference(path, original, rebuilt):
    (head, words, numbers), (new_head, new_words, new_numbers) = contents(original), contents(rebuilt)
    if head != new_head:
        return "Sections 1 to 3 differ"
    if words != new_words:
        return "the texts differ"
    if len(numbers) != len(new_numbers):
        return f"{len(numbers)} values became {len(new_numbers)}"
    differs = numbers != new_numbers
    if path.name.startswith(ALL_ONES_AS_SUM):
        differs &= new_numbers != eccodes.CODES_MISSING_DOUBLE
    for at in numpy.flatnonzero(differs)[:1]:
        return f"value {at + 1} was {numbers[at]} and is {new_numbers[at]}"
    return None


def check(binary, path):
    """The fault if there is one, the number of messages, and how many came back as the same bytes."""
    with tempfile.TemporaryDirectory() as folder:
        result = Path(folder, "result.bufr")
        quiet = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        dump = subprocess.run([binary, "dump", "--format", "json", path], **quiet)
        if dump.returncode != 0:
            return f"dump: {dump.stderr.decode().strip()}", 0, 0
        encode = subprocess.run([binary, "encode", "-", "-o", result], input=dump.stdout, **quiet)
        if encode.returncode != 0:
            return f"encode: {encode.stderr.decode().strip()}", 0, 0
        originals, rebuilt = list(messages(path)), list(messages(result))
    if len(originals) != len(rebuilt) or not originals:
        return f"{len(originals)} messages became {len(rebuilt)}", 0, 0
    changed = [(number, *pair) for number, pair in enumerate(zip(originals, rebuilt), 1) if pair[0] != pair[1]]
    counts = len(originals), len(originals) - len(changed)
    for number, original, new in changed:
        try:
            fault = difference(path, original, new)
        except eccodes.CodesInternalError as error:
            fault = f"ecCodes: {error}"
        if fault:
            return f"message {number}: {fault}", *counts
    return None, *counts


def main(binary, *names):
    shared = Path(os.environ.get("BUFR_SHARED") or Path(__file__).resolve().parents[3] / "shared")
    paths = [Path(name) for name in names] or sorted(shared.glob("corpus/real/*.bufr"))
    if not paths:
        sys.exit(f"no files in {shared}/corpus/real; set BUFR_SHARED")
    with ProcessPoolExecutor() as pool:
        results = list(pool.map(check, [binary] * len(paths), paths))
    faults = [f"{path.name}: {fault}" for path, (fault, _, _) in zip(paths, results) if fault]
    total, same = (sum(result[column] for result in results) for column in (1, 2))
    same_files = sum(not fault and count == kept for fault, count, kept in results)
    print(*faults, f"JSON round trip: {len(paths) - len(faults)} passed, {len(faults)} failed", sep="\n")
    print(f"byte-identical: {same} of {total} messages, and every message in {same_files} of {len(paths)} files")
    return 1 if faults else 0


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    sys.exit(main(*sys.argv[1:]))
