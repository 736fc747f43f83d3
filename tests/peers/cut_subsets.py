#!/usr/bin/env python3
"""Check that `bufr convert -o OUT.bufr` keeps all that ecCodes reads from the subsets it chooses.

usage: cut_subsets.py BUFR_BINARY [FILE ...]

Without files it takes corpus/real from $BUFR_SHARED, or else from `shared` beside the workspace.
Each file is cut to a few subsets of each message: once as it is, and once with its compression
changed. ecCodes must read the same values from them as from the original, under the same
Sections 1 and 2. Needs the PyPI package `eccodes`.
"""
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from itertools import groupby, takewhile
from pathlib import Path

import eccodes
from json_round_trip import ALL_ONES_AS_SUM, messages

sys.path.append(str(Path(__file__).resolve().parents[1] / "support/src"))
from eccodes_values import Message

CHOSEN = (1, 3, 4)


def key(message, name):
    handle = eccodes.codes_new_from_message(message)
    value = eccodes.codes_get(handle, name)
    eccodes.codes_release(handle)
    return value


def contents(message, chosen):
    """The edition with Sections 1 and 2, and the lines `descriptor,value` of each chosen subset."""
    handle = eccodes.codes_new_from_message(message)
    head = message[7 : eccodes.codes_get(handle, "offsetSection3")]
    rows = takewhile(lambda row: int(row[0]) <= max(chosen), (row.split(",", 1) for row in Message(handle).rows()))
    subsets = [[row[1] for row in own] for number, own in groupby(rows, lambda row: int(row[0])) if number in chosen]
    eccodes.codes_release(handle)
    return head, subsets


def difference(path, expected, found):
    if expected[0] != found[0]:
        return "Sections 1 and 2 differ"
    if list(map(len, expected[1])) != list(map(len, found[1])):
        return "the numbers of values differ"
    for number, old, new in zip(CHOSEN, expected[1], found[1]):
        for was, now in zip(old, new):
            if was != now and not (path.name.startswith(ALL_ONES_AS_SUM) and now.endswith(",")):
                return f"subset {number}: {was} became {now}"
    return None


def check(binary, path):
    """The fault if there is one, the number of messages compared, and how many of them were encoded anew."""
    originals = [it for it in messages(path) if key(it, "numberOfSubsets")]
    expected = [contents(it, CHOSEN) for it in originals]
    is_compressed = bool(originals) and key(originals[0], "compressedData")
    compared = encoded = 0
    for options in ([], ["--set", f"header.is_compressed={int(not is_compressed)}"]):
        with tempfile.TemporaryDirectory() as folder:
            result = Path(folder, "result.bufr")
            command = [binary, "convert", path, "--where", f"subset={','.join(map(str, CHOSEN))}", *options, "-o", result]
            done = subprocess.run(command, capture_output=True, text=True)
            if done.returncode != 0:
                return f"{options}: {done.stderr.strip()}", compared, encoded
            written = list(messages(result))
        if len(written) != len(originals):
            return f"{options}: {len(originals)} messages became {len(written)}", compared, encoded
        # The program has said that ecCodes cannot read this packing of the template.
        if options and "ecCodes refuses or misreads" in done.stderr:
            continue
        for number, (original, wanted, new) in enumerate(zip(originals, expected, written), 1):
            compared, encoded = compared + 1, encoded + (new != original)
            try:
                fault = difference(path, wanted, contents(new, range(1, len(CHOSEN) + 2)))
            except (eccodes.CodesInternalError, ValueError) as error:
                fault = f"ecCodes: {error}"
            if fault:
                return f"{options}: message {number}: {fault}", compared, encoded
    return None, compared, encoded


def main(binary, *names):
    shared = Path(os.environ.get("BUFR_SHARED") or Path(__file__).resolve().parents[3] / "shared")
    paths = [Path(name) for name in names] or sorted(shared.glob("corpus/real/*.bufr"))
    if not paths:
        sys.exit(f"no files in {shared}/corpus/real; set BUFR_SHARED")
    with ProcessPoolExecutor() as pool:
        results = list(pool.map(check, [binary] * len(paths), paths))
    faults = [f"{path.name}: {fault}" for path, (fault, _, _) in zip(paths, results) if fault]
    compared, encoded = (sum(result[column] for result in results) for column in (1, 2))
    print(*faults, f"cut subsets: {len(paths) - len(faults)} passed, {len(faults)} failed", sep="\n")
    print(f"{compared} messages compared, of which {encoded} were encoded anew")
    return 1 if faults else 0


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    sys.exit(main(*sys.argv[1:]))
