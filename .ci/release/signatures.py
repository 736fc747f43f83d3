"""The release's signatures, from the pages that rustdoc writes for both versions.

cargo-semver-checks does not follow re-exports from other crates, which most of bufr-typed's items
are. The pages show just what users see: re-exports in place, and hidden items left out. One
category of generated types stands for the traits and methods of all; rust_user.py has every name.
"""

import html
import re
from collections.abc import Iterator
from pathlib import Path

from versions import ROOT, CheckError, Difference, Versions, cargo, output

FEATURES = {"bufr-typed": "arrow,derive,serde,category-01", "bufr-tables": "codegen"}
SIGNATURE = r'<pre class="rust item-decl">(.*?)</pre>|<h([34]) class="code-header">(.*?)</h\2>'
# Of the auto traits, only `Send` and `Sync` are promised.
UNPROMISED = r"\b(Freeze|(Unsafe)?Unpin|(Ref)?UnwindSafe|StructuralPartialEq) for"


def plain(markup: str) -> str:
    """A signature on one line, without what callers cannot depend on."""
    markup = re.sub(r"<summary.*?</summary>|ⓘ", "", markup)
    markup = re.sub(r"</?div", r" \g<0>", markup)
    text = " ".join(html.unescape(re.sub(r"<[^>]*>", "", markup)).split())
    text = re.sub(r",? ([)}])|,$", r"\1", text).replace("( ", "(")
    text = re.sub(r"#\[(must_use|inline)[^\]]*\] ?", "", text)
    if re.search(r"\bfn \w", text):
        text = re.sub(r"(?<=[( ])(mut )?[a-z_]\w*: |(?<=\()mut (?=self)", "", text)
    return text


def declaration(text: str) -> str:
    """The whole of a type that users can build or match in full, and else just its head."""
    if re.match(r"(#\[.*?\] )*pub (unsafe )?trait ", text):
        # What an implementation must provide. The other members are listed singly.
        required = re.findall(r"\b(?:fn|type|const) (\w+)[^{;=]*;", text)
        return f"{text.split(' {')[0]} requires {', '.join(sorted(required))}"
    if "#[non_exhaustive] pub" in text or "/* private fields */" in text:
        return re.sub(r"\s*[{(;].*", "", text.replace("#[non_exhaustive] ", ""))
    return text


def signatures(page: str) -> Iterator[str]:
    page = re.split(r'id="(?:blanket-implementations|implementors)', page)[0]
    page = re.sub(r'id="deref-methods.*?id="trait-implementations"', "", page, flags=re.S)
    for field in re.findall(r'id="structfield\.[^>]*>.*?<code>(.*?)</code>', page):
        yield plain(field)
    for export in re.findall(r'id="reexport\.(\w+)"', page):
        yield f"pub use {export}"
    block = ""
    for whole, level, header in re.findall(SIGNATURE, page, re.S):
        text = plain(whole or header)
        if whole:
            yield declaration(text)
        elif level == "3":
            block = text
            if not re.search(UNPROMISED, text):
                yield text
        elif " for " not in block or text.startswith("type "):
            # The page of a type from another crate spells out `Self`.
            own = re.fullmatch(r"impl (\w+)", block)
            yield f"{block}: " + (re.sub(rf"\b{own[1]}\b", "Self", text) if own else text)


def api(workspace: Path, outputs: Path) -> set[str]:
    found: set[str] = set()
    for crate, features in FEATURES.items():
        chosen = [f"--package={crate}", "--no-default-features", f"--features={features}"]
        output(cargo(workspace, outputs, "doc", "--no-deps", "--quiet", *chosen))
        for path in (outputs / "doc" / crate.replace("-", "_")).rglob("*.html"):
            # Arrow's own type.
            if path.name != "struct.RecordBatch.html":
                parts = path.relative_to(outputs / "doc").parts
                item = "::".join([*parts[:-1], *parts[-1].split(".")[1:-1]])
                found.update(f"{item} {text}" for text in signatures(path.read_text()))
    return found


def check(versions: Versions) -> Iterator[Difference]:
    old = api(versions.old_source, versions.cache)
    if "bufr_typed::Decoder impl Decoder: pub fn new() -> Self" not in old:
        raise CheckError("this rustdoc's pages were not understood")
    new = api(ROOT, versions.work)
    new |= {text.replace("const fn ", "fn ") for text in new}
    for gone in sorted(old - new):
        yield Difference(f"signatures {gone}", "is gone or changed", is_result=False)
