"""Writes Rust that uses every item of the source that the release generated.

It compiles only while each name exists with its type. When run, it prints each constant and
default value that is no longer the release's.
"""

import re
from collections.abc import Iterator

from versions import CheckError

# The release's generator put every item at the left margin, and ended it with `}` there.
BLOCK = r"^(pub struct|impl(?:<[^>]*>)?) ([^{;\n]*)\{\n(.*?)^\}"

PRELUDE = """
pub use bufr_typed::columns::Access;
pub use bufr_typed::{Decimal, Descriptor, List, Record, Sequence, Text, TextRef};
use std::fmt::Debug;

pub fn same<T: PartialEq + Debug>(name: &str, found: T, released: T) {
    if found != released {
        println!("{name}\\t{released:?} is now {found:?}");
    }
}
"""


def unwrapped(body: str) -> str:
    """A block without comments, and with each member on one line."""
    text = " ".join(re.sub(r"^\s*(//|#\[).*", "", body, flags=re.M).split())
    return re.sub(r",? \)", ")", text).replace("( ", "(")


def fields(body: str) -> list[tuple[str, str]]:
    return re.findall(r"pub ([\w#]+): (.*?),(?= pub |$)", unwrapped(body))


def type_checks(source: str) -> Iterator[str]:
    """Functions that are never called."""
    for derives, name, rest in re.findall(
        r"^#\[derive\((.*)\)\]\npub struct (\w+)(.*)", source, re.M
    ):
        generic = {"<'": "<'static>", "<A": "<bufr_typed::columns::Reading<'static>>"}.get(
            rest[:2], ""
        )
        traits = derives.replace(",", " +").replace("Debug", "std::fmt::Debug")
        traits = traits.replace("Hash", "std::hash::Hash")
        yield f"const _: () = {{ fn f() where {name}{generic}: {traits} {{}} }};"
    for name, inner in re.findall(r"^pub struct (\w+)\(pub (\w+)\);", source, re.M):
        yield f"const _: fn({inner}) -> {name} = {name};"
    for alias, name in re.findall(r"^pub type (\w+) =\s+(\w+);", source, re.M):
        yield f"const _: fn({alias}) -> {name} = |it| it;"

    for keyword, head, body in re.findall(BLOCK, source, re.M | re.S):
        head = " ".join(head.split())
        if keyword == "pub struct":
            # A literal, as a new field would break one.
            parameters = ", ".join(f"{name}: {kind}" for name, kind in fields(body))
            names = ", ".join(name for name, _ in fields(body))
            yield f"const _: () = {{ fn f({parameters}) -> {head} {{ {head} {{ {names} }} }} }};"
        elif " for " not in head and keyword != "impl":
            getters = re.findall(r"pub fn ([\w#]+)\(&self\) -> (.*?) \{", unwrapped(body))
            if len(getters) != body.count("pub fn "):
                raise CheckError(f"the methods of {head} were not understood")
            calls = " ".join(f"let _: {kind} = it.{name}();" for name, kind in getters)
            generics = keyword.removeprefix("impl")
            yield f"const _: () = {{ fn f{generics}(it: {head}) {{ {calls} }} }};"


def value_checks(source: str, prefix: str) -> Iterator[str]:
    """A function's body for each type that has constants or fields."""
    blocks = [
        (keyword, " ".join(head.split()), body)
        for keyword, head, body in re.findall(BLOCK, source, re.M | re.S)
    ]
    defaults = {head.split()[-1]: body for _, head, body in blocks if head.startswith("Default ")}
    for keyword, head, body in blocks:
        name = head.split()[-1]
        if keyword == "pub struct":
            own = dict(re.findall(r"([\w#]+): ([^,]*),", unwrapped(defaults.get(name, ""))))
            checks = []
            for field, kind in fields(body):
                value = own.get(field, "None" if kind.startswith("Option<") else "")
                label = f'"{prefix}{name}.{field}"'
                if value == "None":
                    checks.append(f"same({label}, it.{field}.is_none(), true);")
                elif re.match(r"Some|codes::|-?\d", value):
                    checks.append(f"same({label}, it.{field}, {value});")
            yield f"let it = {name}::default(); {' '.join(checks)}"
        elif keyword == "impl" and head.split()[0] in (name, "Sequence"):
            constants = re.findall(
                r"const (\w+): [^=]* = (.*?);", unwrapped(body).replace("Self", name)
            )
            yield " ".join(
                f'same("{prefix}{name}::{constant}", {name}::{constant}, {value});'
                for constant, value in constants
                if constant not in ("FINGERPRINT", "TABLES")  # hidden
            )


def user_of(source: str, prefix: str) -> str:
    """The items of a module with a function `run`. `prefix` starts each name that it prints."""
    # A user's code types stand in a module, one level in.
    inner = re.search(r"^pub mod codes \{\n(.*?)^\}", source, re.M | re.S)
    if inner:
        source = source.replace(inner[0], re.sub(r"^    ", "", inner[1], flags=re.M))
    types, values = list(type_checks(source)), list(value_checks(source, prefix))
    if len(types) < source.count("\npub struct ") * 2 or not values:
        raise CheckError("the release's generated source was not understood")
    functions = [f"fn values_{number}() {{ {body} }}" for number, body in enumerate(values)]
    calls = " ".join(f"values_{number}();" for number in range(len(values)))
    return "\n".join([*types, *functions, f"pub fn run() {{ {calls} }}\n"])
