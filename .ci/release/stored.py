"""What users stored with the release: JSON dumps, and folders of tables and names."""

import json
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from versions import CORPUS, Difference, Ran, Versions, in_parallel, output, run, status_change

TABLE_FOLDERS = [
    ("--tables", "examples/own-tables/tables"),
    ("--tables", "bufr-derive/tests/user/tables"),
    ("--tables", "tests/own-tables/odd"),
    ("--tables", "fuzz/tables"),
    ("--amend", "examples/drafts/iasi-pc-scores"),
    ("--amend", "examples/drafts/satellite-winds"),
    ("--amend", "examples/drafts/sentinel3-water"),
]


def json_changes(key: str, old: object, new: object, path: str = "") -> Iterator[Difference]:
    """Each member that `new` lacks or changes, named by its innermost key or as `header.KEY`."""
    if old == new:
        return
    if isinstance(old, dict) and isinstance(new, dict):
        for name, value in old.items():
            inner = f"header.{name}" if path == "header" else name
            if name in new:
                yield from json_changes(key, value, new[name], inner)
            else:
                yield Difference(f"{key} {inner}", "is gone", is_result=False)
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for one, other in zip(old, new, strict=True):
            yield from json_changes(key, one, other, path)
    else:
        yield Difference(f"{key} {path}", f"{old!r:.80} is now {new!r:.80}")


def dump_changes(key: str, old: Ran, new: Ran) -> Iterator[Difference]:
    """Compares two JSON dumps, in the messages that the release could read."""
    yield from status_change(key, old, new)
    if old.stdout != new.stdout and old.stdout:
        before, after = json.loads(old.stdout), json.loads(new.stdout or b'{"messages": []}')
        numbers = {message["number"] for message in before["messages"]}
        after["messages"] = [it for it in after["messages"] if it.get("number") in numbers]
        yield from json_changes(key, before, after)


def encoded_alike(
    versions: Versions, key: str, dump: Path, *tables: str | Path
) -> Iterator[Difference]:
    old, new = versions.both("encode", dump, "-o", "-", *tables)
    yield from status_change(key, old, new)
    if old.stdout != new.stdout:
        yield Difference(f"{key} bytes", "the dump is written as other BUFR")


def json_dump(versions: Versions, path: Path) -> Iterator[Difference]:
    old, new = versions.both("dump", "--format=json", path)
    yield from dump_changes(f"stored {path.name} dump", old, new)
    with tempfile.NamedTemporaryFile(suffix=".json") as dump:
        Path(dump.name).write_bytes(old.stdout)
        yield from encoded_alike(versions, f"stored {path.name} encode", Path(dump.name))


def table_folder(versions: Versions, source: tuple[str, str]) -> Iterator[Difference]:
    """The folder, and the release's exports of it, read the release's samples as they did."""
    option, name = source
    folder, old = versions.old_source / name, versions.old_program
    yield from status_change(
        f"stored {name} check", *versions.both("tables", "check", option, folder)
    )
    with tempfile.TemporaryDirectory() as scratch:
        forms = {
            "original": folder,
            "csv": Path(scratch, "csv"),
            "eccodes": Path(scratch, "eccodes"),
        }
        for form in "csv", "eccodes":
            output(
                run(old, "tables", "export", option, folder, "--format", form, "-o", forms[form])
            )
        rows = (forms["csv"] / "sequences.csv").read_text().splitlines()[1:]
        sequences = sorted({row[:6] for row in rows})
        samples = Path(scratch, "samples.bufr")
        made = [run(old, "sample", it, option, folder, "-o", "-").stdout for it in sequences]
        samples.write_bytes(b"".join(made))
        for form, tables in forms.items():
            before, after = versions.both("dump", "--format=json", samples, option, tables)
            output(before)
            yield from dump_changes(f"stored {name} {form}", before, after)


def check(versions: Versions) -> Iterator[Difference]:
    fixture = versions.old_source / "bufr-cli/tests/fixtures/format-version-1.json"
    yield from encoded_alike(versions, f"stored {fixture.name} encode", fixture)
    yield from in_parallel(partial(json_dump, versions), sorted(versions.file_per_template))
    yield from in_parallel(partial(table_folder, versions), TABLE_FOLDERS)
    # Whole releases, and the release's own names file.
    sample = CORPUS / "real/ISMD01_OKPR.bufr"
    releases = [CORPUS.parent / "wmo-releases" / it for it in ("v33", "v45")]
    for folder in [versions.old_source / "bufr-tables/data/wmo", *releases]:
        for option in "--tables", "--amend":
            old, new = versions.both("dump", "--format=json", sample, option, folder)
            yield from dump_changes(f"stored {folder.name} {option}", old, new)
