"""The commands in the release's manual, run by both programs in folders of their own.

What the release printed must still be printed, in order, and what it wrote must still be written.
The wording of diagnostics may change.
"""

import gzip
import os
import re
import shutil
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from stored import dump_changes
from versions import CORPUS, CheckError, Difference, Ran, Versions, in_parallel, run, status_change


def steps(page: str) -> Iterator[tuple[str | None, str]]:
    """A file to save with its text, or else None with a command."""
    parts = page.split("```")
    for before, block in zip(parts[::2], parts[1::2], strict=False):
        language, text = block.split("\n", 1)
        if language == "csv" and (names := re.findall(r"`([\w/-]+\.csv)`:\s*$", before)):
            yield names[0], text
        elif language == "console":
            yield from ((None, command) for command in re.findall(r"^\$ (.*)", text, re.M))
        elif language == "sh":
            # The other commands build or test the project.
            commands = re.findall(r"^(?:bufr|jq) .*(?:\n +.*)*", text, re.M)
            yield from ((None, command) for command in commands)


def prepare(folder: Path, program: Path, source: Path) -> dict[str, str]:
    """Puts the files that the pages take for granted in a folder, and gives its environment."""
    for name in "archive", "bin", ".local/share/bash-completion/completions":
        (folder / name).mkdir(parents=True)
    synop = (CORPUS / "real/ISMD01_OKPR.bufr").read_bytes()
    for name in "in.bufr", "synop.bufr":
        (folder / name).write_bytes(synop)
    (folder / "archive/synop.bufr.gz").write_bytes(gzip.compress(synop))
    shutil.copytree(source / "examples/drafts", folder / "examples/drafts")
    shutil.copytree(source / "examples/own-tables/tables", folder / "tables")
    (folder / "bin/bufr").symlink_to(program)
    eccodes = Path(sys.prefix).glob("lib/*/site-packages/eccodeslib/bin")
    path = os.pathsep.join(map(str, [folder / "bin", *eccodes, os.environ["PATH"]]))
    return {"PATH": path, "HOME": str(folder), "RUSTFMT": "false"}


def printed_changes(key: str, old: Ran, new: Ran) -> Iterator[Difference]:
    yield from status_change(key, old, new)
    lines = iter(new.stdout.splitlines())
    lost = next((line for line in old.stdout.splitlines() if line not in lines), None)
    if lost is not None:
        yield Difference(f"{key} output", f"`{old.args[-1]}` no longer prints {lost!r}")


def follow(versions: Versions, page: Path) -> Iterator[Difference]:
    key = f"manual {page.relative_to(versions.old_source)}"
    with tempfile.TemporaryDirectory() as scratch:
        programs = {
            Path(scratch, "old"): versions.old_program,
            Path(scratch, "new"): versions.new_program,
        }
        sides = {it: prepare(it, program, versions.old_source) for it, program in programs.items()}
        number = 0
        for name, text in steps(page.read_text()):
            if name:
                for folder in sides:
                    (folder / name).parent.mkdir(exist_ok=True)
                    (folder / name).write_text(text)
                continue
            number += 1
            old, new = (run("bash", "-c", text, cwd=it, env=env) for it, env in sides.items())
            # One page shows a check of tables that fails.
            if old.returncode != 0 and "tables check" not in text:
                raise CheckError(f"`{text}` fails with the release: {old.stderr.decode()}")
            yield from printed_changes(f"{key} command-{number}", old, new)

        old_folder, new_folder = sides
        for path in sorted(old_folder.rglob("*")):
            name = str(path.relative_to(old_folder))
            if not (new_folder / name).exists():
                yield Difference(f"{key} {name}", "is not written", is_result=False)
            elif path.suffix == ".bufr":
                tables = ["--tables=road"] if (old_folder / "road").exists() else []
                tables += ["--amend=examples/drafts/iasi-pc-scores"] if name == "iasi.bufr" else []
                dump = [str(versions.old_program), "dump", "--format=json", name, *tables]
                yield from dump_changes(f"{key} {name}", *(run(*dump, cwd=it) for it in sides))


def check(versions: Versions) -> Iterator[Difference]:
    source = versions.old_source
    pages = [source / "README.md", source / "examples/drafts/README.md", *source.glob("docs/*.md")]
    pages = sorted(page for page in pages if any(steps(page.read_text())))
    if source / "docs/recipes.md" not in pages:
        raise CheckError("the release's manual was not understood")
    yield from in_parallel(partial(follow, versions), pages)
