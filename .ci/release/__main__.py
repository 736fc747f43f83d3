"""Checks that what worked with the release still works. Additions pass; removals fail.

The release is built from its commit, so no file of the checkout can stand in for it. Only
docs/corrected-results.md excuses a difference. Needs pyarrow, and the shared data.
"""

import argparse
import sys
import time
from collections.abc import Callable, Iterable
from pathlib import Path

import columns
import corrections
import interface
import manual
import rust_user
import signatures
import stored
from versions import RELEASE, CheckError, Difference, Versions

CHECKS: dict[str, Callable[[Versions], Iterable[Difference]]] = {
    "interface": interface.check,
    "manual": manual.check,
    "stored": stored.check,
    "columns": columns.check,
    "signatures": signatures.check,
    "rust": rust_user.check,
}


def run(versions: Versions, names: list[str]) -> int:
    """Prints what fails, and gives the number of checks that do."""
    corrected = corrections.read()
    failed = 0
    for name in names:
        start = time.monotonic()
        differences = {it.key: it for it in CHECKS[name](versions)}.values()
        faults = [f"{it.key}: {it.detail}" for it in differences if not corrected.excuse(it)]
        excused = len(differences) - len(faults)
        faults += [f"{it}: listed as corrected, but unchanged" for it in corrected.unused(name)]
        for fault in faults:
            print(f"  {fault}")
        seconds = time.monotonic() - start
        print(f"{name}: {len(faults)} faults, {excused} corrected, {seconds:.0f} s", flush=True)
        failed += bool(faults)
    return failed


def main() -> int:
    parser = argparse.ArgumentParser(prog=".ci/release", description=__doc__)
    parser.add_argument("program", type=Path, help="the checkout's `bufr`")
    parser.add_argument("checks", nargs="*", help=f"{', '.join(CHECKS)}; by default all")
    arguments = parser.parse_args()
    names = arguments.checks or list(CHECKS)
    if unknown := set(names) - set(CHECKS):
        parser.error(f"there is no check called {', '.join(unknown)}")
    try:
        failed = run(Versions(arguments.program.resolve()), names)
    except CheckError as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    if failed:
        print(f"The checkout differs from {RELEASE[:7]}. Restore what is listed above or, if the")
        print(f"release's result was wrong, add it to {corrections.PAGE}.")
    print(f"release: {len(names) - failed} passed, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
