"""The two versions that are compared: the release, built from its commit, and the checkout."""

import json
import os
import shutil
import subprocess
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TypeVar

RELEASE = "097c6a4dbf64272bf44d4c4811482bde180b301f"
ROOT = Path(__file__).resolve().parents[2]
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).resolve()
CORPUS = Path(os.environ.get("BUFR_SHARED", ROOT / "../shared")).resolve() / "corpus"

Ran = subprocess.CompletedProcess[bytes]
T = TypeVar("T")


class CheckError(Exception):
    """The comparison itself cannot be made."""


@dataclass(frozen=True)
class Difference:
    """Something of the release's that the checkout lacks, or gives otherwise."""

    key: str
    """The check's name and then the place, as words that the list of corrections can match."""
    detail: str
    is_result: bool = True
    """False for a removal, which no correction excuses."""


def run(*command: str | Path, cwd: Path = ROOT, env: dict[str, str] | None = None) -> Ran:
    env = {**os.environ, **(env or {})}
    return subprocess.run(
        command, cwd=cwd, env=env, stdin=subprocess.DEVNULL, capture_output=True, check=False
    )


def output(ran: Ran) -> str:
    """What a command printed, which must have succeeded."""
    if ran.returncode != 0:
        command = " ".join(map(str, ran.args))
        raise CheckError(f"`{command}` failed:\n{ran.stderr.decode(errors='replace')[-6000:]}")
    return ran.stdout.decode()


def cargo(workspace: Path, outputs: Path, *arguments: str) -> Ran:
    """Runs Cargo so that all workspaces share compiled dependencies, but not their results."""
    env = {"CARGO_BUILD_BUILD_DIR": str(TARGET), "CARGO_TARGET_DIR": str(outputs)}
    return run("cargo", *arguments, cwd=workspace, env=env)


def status_change(key: str, old: Ran, new: Ran) -> Iterator[Difference]:
    """A difference if a command ends worse than it did."""
    if new.returncode not in (0, old.returncode):
        cause = new.stderr.decode(errors="replace").strip()[:300]
        yield Difference(f"{key} status", f"{old.returncode} is now {new.returncode}: {cause}")


def in_parallel(check: Callable[[T], Iterable[Difference]], items: Iterable[T]) -> list[Difference]:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return [it for found in pool.map(lambda item: list(check(item)), items) for it in found]


class Versions:
    """Both versions. The release is built once, and kept under target/."""

    def __init__(self, program: Path) -> None:
        self.new_program = program
        self.work = TARGET / "release-check"
        self.cache = self.work / RELEASE[:7]
        self.old_source = self._extract()
        self.old_program = self.cache / "bufr"
        # The source that the release generates for WMO's tables.
        self.old_generated = self.cache / "generated"
        if not self.old_program.exists():
            self._build()

    def _extract(self) -> Path:
        if run("git", "cat-file", "-e", f"{RELEASE}^{{commit}}").returncode != 0:
            raise CheckError(
                f"the Git history lacks the release, commit {RELEASE}; "
                "in a shallow clone, run `git fetch --unshallow`"
            )
        source, partial = self.cache / "source", self.cache / "partial"
        if not source.exists():
            shutil.rmtree(partial, ignore_errors=True)
            partial.mkdir(parents=True)
            output(run("git", "archive", "--output", partial / "all.tar", RELEASE))
            output(run("tar", "-xf", "all.tar", cwd=partial))
            (partial / "all.tar").unlink()
            # At one version, Cargo would take the release's compiled crates for the checkout's.
            manifest = partial / "Cargo.toml"
            text = manifest.read_text()
            manifest.write_text(text.replace('\nversion = "0.1.0"', '\nversion = "0.1.0+released"'))
            partial.rename(source)
        return source

    def _build(self) -> None:
        source = self.old_source
        # As .ci/run builds the checkout's program, so that the dependencies are there already.
        profile = ["profile.release.opt-level=1", 'profile.release.package."*".opt-level=0']
        command = [
            "build",
            "--release",
            "-p",
            "bufr-cli",
            "--message-format=json-render-diagnostics",
        ]
        built = cargo(source, self.cache, *command, *(f"--config={it}" for it in profile))
        # Running its build script alone spares compiling the release's types.
        script = next(
            message["filenames"][0]
            for message in map(json.loads, output(built).splitlines())
            if message.get("manifest_path") == str(source / "Cargo.toml")
            and message["target"]["kind"] == ["custom-build"]
        )
        self.old_generated.mkdir(exist_ok=True)
        env = {"OUT_DIR": str(self.old_generated), "CARGO_FEATURE_ALL_SEQUENCES": "1"}
        output(run(script, cwd=source, env=env))
        (self.cache / "release/bufr").rename(self.old_program)

    def both(self, *arguments: str | Path, cwd: Path = ROOT) -> tuple[Ran, Ran]:
        """Runs the release's program and then the checkout's."""
        return run(self.old_program, *arguments, cwd=cwd), run(
            self.new_program, *arguments, cwd=cwd
        )

    @cached_property
    def real_files(self) -> list[Path]:
        folders = [CORPUS / name for name in ("real", "ncep", "mixed")]
        if not all(folder.is_dir() for folder in folders):
            raise CheckError(f"{CORPUS} lacks the real files; set BUFR_SHARED")
        paths = [path for folder in folders for path in sorted(folder.iterdir())]
        return [path for path in paths if path.suffix not in (".xz", ".tsv")]

    @cached_property
    def file_per_template(self) -> set[Path]:
        """For each list of descriptors among the real files, the smallest file that has it."""
        smallest: dict[bytes, Path] = {}
        for path in sorted(self.real_files, key=lambda it: it.stat().st_size):
            for line in run(self.old_program, "ls", path).stdout.splitlines():
                smallest.setdefault(line.split()[11], path)
        return set(smallest.values())
