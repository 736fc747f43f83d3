"""The program's columns on real files: their names, types, metadata and values."""

# mypy: disable-error-code="import-untyped, import-not-found"

import csv
import io
import re
from collections.abc import Collection, Iterator
from functools import partial
from itertools import zip_longest
from pathlib import Path

import pyarrow as pa
import pyarrow.compute

from versions import CheckError, Difference, Ran, Versions, in_parallel, run, status_change

ROW_KEYS = "message,subset"


def arrow_table(ran: Ran) -> pa.Table:
    return pa.ipc.open_stream(ran.stdout).read_all().combine_chunks()


def first_change(old: list[object], new: list[object]) -> str:
    for row, (one, other) in enumerate(zip(old, new, strict=False), 1):
        if one != other:
            return f"row {row}: {one!s:.80} is now {other!s:.80}"
    return f"{len(old)} rows are now {len(new)}"


def column_changes(
    key: str, old_field: pa.Field, new_field: pa.Field, old: pa.Array, new: pa.Array
) -> Iterator[Difference]:
    if not (old_field.metadata or {}).items() <= (new_field.metadata or {}).items():
        yield Difference(key, f"its metadata is now {new_field.metadata!s:.160}")
    if old.equals(new) and old_field.equals(new_field, check_metadata=True):
        return
    if pa.types.is_struct(old.type) and pa.types.is_struct(new.type):
        yield from struct_changes(f"{key}.", old, new)
    elif pa.types.is_list(old.type) and pa.types.is_list(new.type):
        if old.value_lengths().equals(new.value_lengths()):
            fields = old.type.value_field, new.type.value_field
            yield from column_changes(key, *fields, old.flatten(), new.flatten())
        else:
            yield Difference(key, "its lists have other lengths")
    elif old.type != new.type:
        yield Difference(key, f"{old.type!s:.80} is now {new.type!s:.80}")
    elif not old.equals(new):
        yield Difference(key, first_change(old.to_pylist(), new.to_pylist()))


def new_name(name: str, names: Collection[str]) -> str:
    """A column's name in the checkout, where only its underscores may have moved."""
    alike = (it for it in names if it.replace("_", "") == name.replace("_", ""))
    return name if name in names else next(alike, name)


def name_changes(key: str, old: Collection[str], new: Collection[str]) -> Iterator[Difference]:
    kept = []
    for name in old:
        now = new_name(name, new)
        if now not in new:
            yield Difference(key + name, "is gone", is_result=False)
            continue
        kept.append(now)
        if now != name:
            yield Difference(f"{key}{name} underscores", f"is now {now}")
    if kept != [it for it in new if it in kept]:
        yield Difference(f"{key}order", "the columns are in another order", is_result=False)


def struct_changes(key: str, old: pa.StructArray, new: pa.StructArray) -> Iterator[Difference]:
    before, after = (
        {field.name: (field, array) for field, array in zip(it.type, it.flatten(), strict=True)}
        for it in (old, new)
    )
    yield from name_changes(key, before, after)
    for name, (field, array) in before.items():
        if found := after.get(new_name(name, after)):
            yield from column_changes(key + name, field, found[0], array, found[1])


def arrow_changes(key: str, old: Ran, new: Ran) -> Iterator[Difference]:
    yield from status_change(key, old, new)
    if old.stdout == new.stdout or not old.stdout or not new.stdout:
        return
    before, after = arrow_table(old), arrow_table(new)
    if old.returncode != 0:
        after = after.filter(pa.compute.is_in(after["message"], before["message"].unique()))
    if len(before) != len(after):
        yield Difference(f"{key} rows", f"{len(before)} are now {len(after)}")
    elif len(before):
        rows = (it.to_struct_array().combine_chunks() for it in (before, after))
        yield from struct_changes(f"{key} ", *rows)


def csv_changes(key: str, old: Ran, new: Ran) -> Iterator[Difference]:
    yield from status_change(key, old, new)
    if old.stdout == new.stdout or old.returncode != 0:
        return
    csv.field_size_limit(1 << 30)
    before, after = (
        {
            it[0]: list(it[1:])
            for it in zip(*csv.reader(io.StringIO(ran.stdout.decode())), strict=True)
        }
        for ran in (old, new)
    )
    yield from name_changes(f"{key} ", before, after)
    for name, cells in before.items():
        now = after.get(new_name(name, after), cells)
        if cells != now:
            yield Difference(f"{key} {name}", first_change(cells, now))


def leaves(field: pa.Field) -> Iterator[pa.Field]:
    if pa.types.is_struct(field.type):
        for inner in field.type:
            yield from leaves(inner)
    elif pa.types.is_list(field.type) and pa.types.is_nested(field.type.value_type):
        yield from leaves(field.type.value_field)
    else:
        yield field


def selectors(versions: Versions, path: Path, schema: pa.Schema) -> list[str]:
    """Every bare name and descriptor of a table that the release takes in `--columns`."""
    fields = [leaf for field in schema for leaf in leaves(field)]
    descriptors = b" ".join((field.metadata or {}).get(b"bufr:fxy", b"") for field in fields)
    wanted = [*(field.name for field in fields), *descriptors.decode().split()]
    wanted = list(dict.fromkeys(it for it in wanted if it not in ROW_KEYS.split(",")))
    # Some columns of mixed templates have names that are no selector.
    no_rows = "--where=header.edition=0"
    tried = run(versions.old_program, "convert", path, no_rows, "-c", ",".join(wanted))
    refused = re.findall(r'there is no column "(.*?)"', tried.stderr.decode())
    return [it for it in wanted if it not in refused]


def compare(versions: Versions, in_depth: set[Path], path: Path) -> Iterator[Difference]:
    key, convert = f"columns {path.name}", partial(versions.both, "convert", path, "--threads=1")
    old, new = convert("--format=arrows")
    if not old.stdout:
        raise CheckError(f"the release does not convert {path}: {old.stderr.decode()}")
    yield from arrow_changes(f"{key} all", old, new)
    if path not in in_depth:
        return
    schema = pa.ipc.open_stream(old.stdout).schema
    yield from csv_changes(f"{key} csv", *convert("--meanings"))
    yield from csv_changes(f"{key} dump", *versions.both("dump", "--format=csv", path))
    old, new = convert(
        "--format=arrows", "-c", ",".join([ROW_KEYS, *selectors(versions, path, schema)])
    )
    if not old.stdout:
        raise CheckError(f"the release refuses the names of {path}: {old.stderr.decode()}")
    yield from arrow_changes(f"{key} select", old, new)
    for field in [it for it in schema if pa.types.is_list(it.type)][:1]:
        chosen = f"{ROW_KEYS},item,{field.name}"
        yield from arrow_changes(
            f"{key} explode", *convert("--format=arrows", "--explode", field.name, "-c", chosen)
        )


def listing(versions: Versions) -> Iterator[Difference]:
    """`ls` has its columns by position, so scripts depend on every one."""
    old, new = versions.both("ls", "--header", *versions.real_files)
    yield from status_change("columns ls", old, new)
    before, after = (
        [line.split() for line in it.stdout.decode().splitlines()] for it in (old, new)
    )
    if before[:1] != after[:1] or len(before) != len(after):
        yield Difference("columns ls", "has other titles or lines", is_result=False)
        return
    for one, other in zip(before, after, strict=True):
        for title, cell, new_cell in zip_longest(before[0], one, other, fillvalue="heading"):
            if cell != new_cell:
                yield Difference(
                    f"columns {Path(one[0]).name} ls {title}", f"{cell} is now {new_cell}"
                )


def check(versions: Versions) -> Iterator[Difference]:
    yield from listing(versions)
    yield from in_parallel(
        partial(compare, versions, versions.file_per_template), versions.real_files
    )
