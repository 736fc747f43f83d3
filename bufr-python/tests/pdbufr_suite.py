"""Runs pdbufr's own tests of its generic and flat readers, unchanged, on our `read_bufr`.

python pdbufr_suite.py FOLDER    # pdbufr's sdist is fetched into FOLDER, unless it is there
"""

import subprocess
import sys
import tarfile
from collections import Counter
from pathlib import Path
from types import ModuleType

import pytest

import bufr_typed.pdbufr

VERSION = "0.16.0"
LEAST_SHARE = 0.95


def fetch_tests(folder: Path) -> Path:
    tests, sdist = folder / f"pdbufr-{VERSION}/tests", folder / f"pdbufr-{VERSION}.tar.gz"
    if not tests.exists():
        pip = [sys.executable, "-m", "pip", "download", "--quiet", "--no-deps", "--dest", folder]
        subprocess.run([*pip, "--no-binary", "pdbufr", f"pdbufr=={VERSION}"], check=True)
        with tarfile.open(sdist) as archive:
            wanted = [it for it in archive if it.name.startswith(f"pdbufr-{VERSION}/tests/")]
            archive.extractall(folder, wanted, filter="data")
    return tests


def stand_in(tests: Path) -> None:
    """Makes `import pdbufr` give our module, and the helpers that find the tests' files."""
    testing = ModuleType("pdbufr.utils.testing")
    vars(testing).update(
        sample_test_data_path=lambda name: str(tests / "sample_data" / name),
        reference_test_data_path=lambda name: str(tests / "ref_data" / name),
        get_remote_test_data=None,
    )
    sys.modules.update({"pdbufr": bufr_typed.pdbufr, "pdbufr.utils.testing": testing})


class Tally:
    def __init__(self) -> None:
        self.outcomes: Counter[str] = Counter()

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if report.when == "call" or not report.passed:
            self.outcomes[report.outcome] += 1


def main() -> int:
    tests, tally = fetch_tests(Path(sys.argv[1]).resolve()), Tally()
    stand_in(tests)
    folders = [str(tests / "readers" / reader) for reader in ("generic", "flat")]
    # The test that is left out downloads a file.
    options = ["-q", "--tb=short", "--disable-warnings", "-k", "not test_message_structure_cache"]
    status = pytest.main([*folders, *options, *sys.argv[2:]], plugins=[tally])
    passed, total = tally.outcomes["passed"], tally.outcomes.total()
    print(f"{passed} of pdbufr's {total} tests pass")
    has_run = status in (pytest.ExitCode.OK, pytest.ExitCode.TESTS_FAILED)
    return 0 if has_run and passed >= LEAST_SHARE * total else 1


if __name__ == "__main__":
    sys.exit(main())
