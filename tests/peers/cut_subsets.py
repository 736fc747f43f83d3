"""Checks that `bufr convert -o OUT.bufr` keeps all that ecCodes reads from the chosen subsets.

usage: cut_subsets.py BUFR_PROGRAM FILE...

Each file is cut to a few subsets of each message: once as it is, and once with its compression
changed. ecCodes must read the same values as from the original, under the same Sections 1 and 2.
"""

import runpy
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import groupby, takewhile
from pathlib import Path

import eccodes  # type: ignore[import-untyped, unused-ignore]

TESTS = Path(__file__).resolve().parents[1]
Message = runpy.run_path(str(TESTS / "support/src/eccodes_values.py"))["Message"]
ROUND_TRIP = runpy.run_path(str(TESTS / "peers/json_round_trip.py"))
CHOSEN = (1, 3, 4)

# The edition with Sections 1 and 2, and the lines `descriptor,value` of each subset.
Contents = tuple[bytes, list[list[str]]]


def key(message: bytes, name: str) -> int:
    handle = eccodes.codes_new_from_message(message)
    value = int(eccodes.codes_get(handle, name))
    eccodes.codes_release(handle)
    return value


def contents(message: bytes, chosen: Sequence[int]) -> Contents:
    handle = eccodes.codes_new_from_message(message)
    rows = (row.split(",", 1) for row in Message(handle).rows())
    numbered = groupby(rows, lambda row: int(row[0]))
    wanted = takewhile(lambda subset: subset[0] <= max(chosen), numbered)
    subsets = [[row[1] for row in own] for number, own in wanted if number in chosen]
    eccodes.codes_release(handle)
    return message[7 : key(message, "offsetSection3")], subsets


def difference(path: Path, expected: Contents, message: bytes) -> str | None:
    # One more than was chosen, so that a subset too many is seen.
    head, subsets = contents(message, range(1, len(CHOSEN) + 2))
    if head != expected[0]:
        return "Sections 1 and 2 differ"
    if list(map(len, subsets)) != list(map(len, expected[1])):
        return "the numbers of values differ"
    may_become_missing = path.name.startswith(ROUND_TRIP["ALL_ONES_AS_SUM"])
    for old, new in zip(expected[1], subsets, strict=True):
        for was, now in zip(old, new, strict=True):
            if was != now and not (may_become_missing and now.endswith(",")):
                return f"{was} became {now}"
    return None


def check(program: str, path: Path) -> Counter[str]:
    """Prints the first fault, and gives the counts."""
    counts: Counter[str] = Counter(files=1)

    def failed(cause: str) -> Counter[str]:
        print(f"{path.name}: {cause}")
        return counts + Counter(failed=1)

    originals = [it for it in ROUND_TRIP["messages"](path) if key(it, "numberOfSubsets")]
    expected = [contents(it, CHOSEN) for it in originals]
    is_compressed = any(key(it, "compressedData") for it in originals)
    command = [program, "convert", str(path), "--where", f"subset={','.join(map(str, CHOSEN))}"]
    for options in ([], ["--set", f"header.is_compressed={not is_compressed}"]):
        with tempfile.TemporaryDirectory() as folder:
            result = f"{folder}/result.bufr"
            ran = subprocess.run([*command, *options, "-o", result], capture_output=True, text=True)
            if ran.returncode != 0:
                return failed(f"{options}: {ran.stderr.strip()}")
            written = list(ROUND_TRIP["messages"](result))
        if len(written) != len(originals):
            return failed(f"{options}: {len(originals)} messages became {len(written)}")
        if options and "ecCodes refuses or misreads" in ran.stderr:
            counts["packings that ecCodes cannot read"] += 1
            continue
        for index, message in enumerate(written):
            counts["messages compared"] += 1
            counts["of them encoded anew"] += message != originals[index]
            try:
                fault = difference(path, expected[index], message)
            except (eccodes.CodesInternalError, ValueError) as error:
                fault = f"ecCodes: {error}"
            if fault:
                return failed(f"{options}: message {index + 1}: {fault}")
    return counts


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    total: Counter[str] = Counter(failed=0)
    with ProcessPoolExecutor() as pool:
        for more in pool.map(partial(check, sys.argv[1]), map(Path, sys.argv[2:])):
            total.update(more)
    print("cut subsets:", ", ".join(f"{count} {what}" for what, count in total.items()))
    sys.exit(total["failed"] > 0)
