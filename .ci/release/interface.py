"""The release's Cargo features, and the program's commands, options and their values."""

import json
import re
from collections.abc import Iterator
from pathlib import Path

from versions import ROOT, CheckError, Difference, Versions, output, run


def features(workspace: Path) -> set[str]:
    """Each published crate, its features, and which of them turns on which."""
    metadata = run("cargo", "metadata", "--no-deps", "--format-version=1", cwd=workspace)
    found: set[str] = set()
    for package in json.loads(output(metadata))["packages"]:
        if package["publish"] == []:
            continue
        name, table = package["name"], package["features"]
        found.add(f"crate {name}")
        for feature in table:
            found.add(f"feature {name}/{feature}")
            enabled = [feature]
            for each in enabled:
                enabled += [it for it in table[each] if it in table and it not in enabled]
            found.update(f"feature {name}/{feature} enables {it}" for it in enabled[1:])
    return found


def options(program: Path, command: list[str]) -> Iterator[str]:
    """What `--help` lists for a command and those under it."""
    name = " ".join(["bufr", *command])
    text = output(run(program, *command, "--help"))
    yield name
    for entry in re.split(r"^(?= {2,6}(?:--?[a-zA-Z]|[<\[][A-Z]))", text, flags=re.M)[1:]:
        entry = re.split(r"^\S", entry, flags=re.M)[0]
        heading = re.split(r"\s{2,}", entry.strip())[0]
        flags = re.findall(r"(?<![\w<-])--?[\w-]+", heading)
        aliases = "".join(re.findall(r"\[alias(?:es)?: ([^\]]*)\]", entry))
        takes_value = " VALUE" if re.search(r" <", heading) else ""
        yield from (f"{name} {it}{takes_value}" for it in flags + re.findall(r"[\w-]+", aliases))
        option = flags[-1] if flags else "ARGUMENT"
        values = re.findall(r"^ +- ([\w-]+)", entry, re.M)
        values += re.findall(r"[\w-]+", "".join(re.findall(r"possible values: ([^\]]*)", entry)))
        yield from (f"{name} {option} {value}" for value in values)
        for default in re.findall(r"\[default: ([\w-]+)\]", entry):
            yield f"{name} {option} defaults to {default}"
    listed = "".join(re.findall(r"^Commands:\n(.*?)^$", text, re.M | re.S))
    for inner in re.findall(r"^  (\w[\w-]*)", listed, re.M):
        if inner != "help":
            yield from options(program, [*command, inner])


def check(versions: Versions) -> Iterator[Difference]:
    old = features(versions.old_source) | set(options(versions.old_program, []))
    if not {"feature bufr-typed/serde", "bufr tables export --format markdown"} <= old:
        raise CheckError("the release's features and options were not understood")
    for gone in sorted(old - features(ROOT) - set(options(versions.new_program, []))):
        yield Difference(f"interface {gone}", "is gone", is_result=False)
