#!/usr/bin/env python3
"""Check that ecCodes reads the numbers that we do from each BUFR file that a case writes.

usage: written_by_cases.py BUFR_BINARY CASES.toml

A case's own tables are exported for ecCodes. Needs Python 3.11 and the PyPI package `eccodes`.
"""

import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

# ecCodes reads its definitions' path once, so each file has a process of its own.
COUNT_AND_SUM = """
import math, sys, eccodes
numbers = []
with open(sys.argv[1], "rb") as file:
    while handle := eccodes.codes_bufr_new_from_file(file):
        eccodes.codes_set(handle, "unpack", 1)
        keys = eccodes.codes_bufr_keys_iterator_new(handle)
        while eccodes.codes_bufr_keys_iterator_next(keys):
            key = eccodes.codes_bufr_keys_iterator_get_name(keys)
            if key[0] == "#" and eccodes.codes_get_native_type(handle, key) is not str:
                numbers += list(eccodes.codes_get_double_array(handle, key))
numbers = [it for it in numbers if it not in (-1e100, 2147483647)]
print(len(numbers), math.fsum(numbers))
"""


def agrees(command: str, file: Path, env: dict[str, str]) -> bool:
    def run(*arguments: str | Path) -> str:
        return subprocess.check_output(arguments, cwd=file.parent, env=env, text=True)

    own = re.search(r"--tables ([\w-]+)", command)
    tables = ["--tables", own[1]] if own else []
    if own:
        run("bufr", "tables", "export", *tables, "-o", "definitions")
        env = env | {"ECCODES_EXTRA_DEFINITION_PATH": str(file.parent / "definitions")}
    totals = dict(line.split(":") for line in run("bufr", "validate", *tables, file).splitlines())
    count, total = run(sys.executable, "-c", COUNT_AND_SUM, file).split()
    return int(count) == int(totals["numbers"]) and math.isclose(float(total), float(totals["sum"]))


def main(bufr: str, cases: Path) -> int:
    shared, read, failed = cases.parent.parent, 0, 0
    for name, case in tomllib.loads(cases.read_text()).items():
        with tempfile.TemporaryDirectory() as scratch:
            work, programs = Path(scratch, "work"), Path(scratch, "bin")
            shutil.copytree(cases.parent / "inputs", work, copy_function=shutil.copyfile)
            for folder in [work, *work.rglob("*/")]:
                folder.chmod(0o755)
            programs.mkdir()
            (programs / "bufr").symlink_to(Path(bufr).resolve())
            env = os.environ | {
                "PATH": f"{programs}:{shared / 'tools'}:{os.environ['PATH']}",
                "CORPUS": str(shared / "corpus"),
                "BUFR_PYTHON": sys.executable,
            }
            before, command = set(work.glob("*.bufr")), case["run"]
            shell = ["bash", "-c", command]
            subprocess.run(shell, cwd=work, env=env, capture_output=True, check=False)
            for file in set(work.glob("*.bufr")) - before:
                read += 1
                if not agrees(command, file, env):
                    print(f"{name}: ecCodes reads other numbers from {file.name}")
                    failed += 1
    print(f"ecCodes read {read} files, of which {failed} differ")
    return int(failed > 0 or read == 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], Path(sys.argv[2]).resolve()))
