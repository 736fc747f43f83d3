"""A crate written against the release, which is built and run against the checkout.

It has the Rust examples of the release's manual and API pages, its example programs and crate, and
a use of every name that it generates from WMO's tables and from its users' tables and names files.
"""

import re
import shutil
from collections.abc import Iterator
from pathlib import Path

import generated
from stored import TABLE_FOLDERS
from versions import ROOT, CheckError, Difference, Versions, cargo, output, run

MANIFEST = f"""
[package]
name = "written-for-the-release"
edition = "2024"

[dependencies]
bufr-tables = {{ path = "{ROOT}/bufr-tables", features = ["codegen"] }}
bufr-typed = {{ path = "{ROOT}", features = ["arrow", "derive", "serde"] }}
serde_json = "1"
tempfile = "3"

[build-dependencies]
bufr-tables = {{ path = "{ROOT}/bufr-tables", features = ["codegen"] }}

[[bin]]
name = "generated-names"
path = "src/names.rs"
test = false

[workspace]
"""


def rust_examples(source: Path) -> Iterator[tuple[str, str]]:
    """Each page or source file that has examples, and those examples as Markdown."""
    for path in [source / "README.md", *sorted(source.glob("docs/*.md"))]:
        blocks = re.findall(r"^```rust.*?^```\n", path.read_text(), re.M | re.S)
        yield path.stem, "\n".join(blocks)
    for folder in ("src", "bufr-tables/src", "bufr-derive/src"):
        for path in sorted((source / folder).rglob("*.rs")):
            comments = "\n".join(re.findall(r"^ *//[/!] ?(.*)", path.read_text(), re.M))
            blocks = re.findall(r"^```.*?^```$", comments, re.M | re.S)
            yield str(path.relative_to(source)), "\n\n".join(blocks)


def names_program(versions: Versions, crate: Path) -> str:
    """Each folder of tables gives a module: the checkout's types, used by the release's names."""
    wmo = "".join(path.read_text() for path in sorted(versions.old_generated.glob("*.rs")))
    modules = {"wmo": ("use bufr_typed::{codes, sequences::*};", generated.user_of(wmo, ""))}
    for option, folder in TABLE_FOLDERS:
        name = re.sub(r"\W", "_", folder)
        for side, program in ("old", versions.old_program), ("new", versions.new_program):
            command = [
                "generate",
                option,
                folder,
                "--out",
                str(crate / side / name),
                "--dep-version",
            ]
            output(run(program, *command, cwd=versions.old_source, env={"RUSTFMT": "false"}))
        old = (crate / "old" / name / "src/generated.rs").read_text()
        types = f'#[path = "{crate}/new/{name}/src/generated.rs"] mod types; use types::*;'
        modules[name] = (types, generated.user_of(old, f"{folder}/"))
    text = f"#![allow(warnings)]\nmod prelude {{ {generated.PRELUDE} }}\n"
    for name, (types, user) in modules.items():
        text += f"mod {name} {{\n{types}\nuse self::codes::*;\nuse crate::prelude::*;\n{user}}}\n"
    return text + f"fn main() {{ {' '.join(f'{name}::run();' for name in modules)} }}\n"


def write_crate(versions: Versions, crate: Path) -> None:
    source = versions.old_source
    shutil.rmtree(crate, ignore_errors=True)
    shutil.copytree(source / "examples/own-tables", crate)
    shutil.copytree(source / "examples", crate / "examples", ignore=shutil.ignore_patterns("own-*"))
    shutil.copy(ROOT / "Cargo.lock", crate)
    (crate / "Cargo.toml").write_text(MANIFEST)
    (crate / "src/names.rs").write_text(names_program(versions, crate))
    with open(crate / "src/lib.rs", "a") as library:
        for origin, examples in rust_examples(source):
            if examples:
                name = re.sub(r"\W", "_", origin).lower()
                library.write(f'#[doc = r#####"\n{examples}\n"#####]\nmod {name} {{}}\n')


def check(versions: Versions) -> Iterator[Difference]:
    crate, outputs = versions.work / "user", versions.work
    write_crate(versions, crate)
    built = cargo(
        crate, outputs, "build", "--bins", "--examples", "--keep-going", "--message-format=short"
    )
    if built.returncode != 0:
        errors = [line for line in built.stderr.decode().splitlines() if "error" in line]
        detail = "\n    ".join([f"{crate} does not compile", *errors[:40]])
        yield Difference("rust build", detail, is_result=False)
        return
    for line in output(run(outputs / "debug/generated-names")).splitlines():
        name, detail = line.split("\t")
        yield Difference(f"rust {name}", detail)
    for example in sorted(crate.glob("examples/*.rs")):
        ran = run(outputs / "debug/examples" / example.stem)
        if ran.returncode != 0 or not ran.stdout:
            yield Difference(f"rust {example.name}", ran.stderr.decode(), is_result=False)
    for kind in "--lib", "--doc":
        tested = cargo(crate, outputs, "test", "--quiet", kind)
        report = (tested.stdout + tested.stderr).decode()
        failures = re.findall(
            r"^---- (?:\S+ - )?(\S+) .*?stdout ----$(.*?)(?=^-{4} |\Z)", report, re.M | re.S
        )
        for name, detail in failures:
            compiles = "Couldn't compile" not in detail
            yield Difference(f"rust example {name}", detail[:3000], is_result=compiles)
        if tested.returncode != 0 and not failures:
            yield Difference(f"rust test {kind}", report[-6000:], is_result=False)
        elif not re.search(r"\. [1-9]\d* passed", report):
            raise CheckError(f"`cargo test {kind}` ran none of the release's examples")
