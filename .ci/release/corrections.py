"""The list of corrected results, which alone excuses a difference from the release."""

import re
from fnmatch import fnmatchcase

from versions import ROOT, CheckError, Difference

PAGE = "docs/corrected-results.md"
RESULT_CHECKS = ("manual", "stored", "columns", "rust")


class Corrections:
    def __init__(self, patterns: list[str]) -> None:
        self.is_used = dict.fromkeys(patterns, False)

    def excuse(self, difference: Difference) -> bool:
        matching = [it for it in self.is_used if is_match(it, difference.key)]
        self.is_used.update(dict.fromkeys(matching, True))
        return difference.is_result and bool(matching)

    def unused(self, check: str) -> list[str]:
        """The patterns for a check that excused nothing, and so are wider than they need be."""
        return [
            it for it, is_used in self.is_used.items() if not is_used and it.split()[0] == check
        ]


def is_match(pattern: str, key: str) -> bool:
    """`*` stands for any part of one word. Brackets stand for themselves."""
    wanted, words = pattern.replace("[", "[[]").split(), key.split()
    return len(wanted) == len(words) and all(map(fnmatchcase, words, wanted))


def alternatives(pattern: str) -> list[str]:
    """Expands `{a,b}` as a shell does."""
    found = re.search(r"\{([^{}]*)\}", pattern)
    if not found:
        return [pattern]
    before, after = pattern[: found.start()], pattern[found.end() :]
    return [it for one in found[1].split(",") for it in alternatives(before + one.strip() + after)]


def read() -> Corrections:
    """Reads the page's `differences` blocks. An indented line continues the one above."""
    blocks = re.findall(r"^```differences\n(.*?)^```", (ROOT / PAGE).read_text(), re.M | re.S)
    lines = [line for block in blocks for line in re.sub(r"\n +", " ", block).splitlines() if line]
    patterns = [pattern for line in lines for pattern in alternatives(line)]
    for pattern in patterns:
        if pattern.split()[0] not in RESULT_CHECKS:
            raise CheckError(f"{PAGE}: `{pattern}` starts with none of {', '.join(RESULT_CHECKS)}")
    return Corrections(patterns)
