"""The examples of the manual and the READMEs."""

import doctest
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("page", ["docs/python.md", "bufr-python/README.md", "README.md"])
def test_examples(
    page: str, synop_file: Path, sounding: bytes, monkeypatch: pytest.MonkeyPatch
) -> None:
    """The examples of a page share their names. Those with prompts must print what they show."""
    monkeypatch.chdir(synop_file.parent)
    Path("temp.bufr").write_bytes(sounding)
    Path("archive").mkdir()
    Path("archive/1.bufr").write_bytes(synop_file.read_bytes())
    examples = re.findall(r"^```(python|pycon)\n(.*?)^```", (ROOT / page).read_text(), re.M | re.S)
    assert examples or page == "README.md"
    names: dict[str, object] = {}
    for language, text in examples:
        if language == "python":
            exec(text, names)
            continue
        test = doctest.DocTestParser().get_doctest(text, names, page, page, 0)
        runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS)
        assert runner.run(test, clear_globs=False).failed == 0
        names = test.globs
