"""Bad messages, wrong arguments and Ctrl-C."""

import io
import pickle
import signal
import subprocess
import sys
import threading
from typing import Any

import pyarrow as pa
import pytest

import bufr_typed
from bufr_typed import BadMessageWarning, DecodeError, UsageError, read


def test_a_bad_message_is_skipped_with_its_place(damaged: bytes) -> None:
    table = read(damaged, kind="surface")
    with pytest.warns(BadMessageWarning, match="message 3 .*7777") as caught:
        frame = table.to_pandas()
    assert list(frame["message"]) == [1, 2, *range(4, 41)]
    assert (caught[0].message.message, caught[0].message.offset) == (3, len(damaged) // 40 * 2)
    assert caught[0].filename == __file__
    assert table.counts == bufr_typed.Counts(messages=39, skipped=1, passed_over=0, rows=39)
    assert read(damaged, errors="ignore").to_arrow().num_rows == 39


def test_a_bad_message_raises_on_request(damaged: bytes) -> None:
    table = read(damaged, errors="raise")
    for reading in (table.to_polars, lambda: list(bufr_typed.messages(damaged, errors="raise"))):
        with pytest.raises(DecodeError) as caught:
            reading()
        error = pickle.loads(pickle.dumps(caught.value))
        assert (error.file, error.message) == ("(bytes)", 3)
        assert error.cause.startswith("there is no 7777")
    with pytest.raises(pa.ArrowException, match="message 3"):
        pa.table(table)


def test_what_is_not_bufr(synop: bytes) -> None:
    with pytest.warns(BadMessageWarning, match="GRIB"):
        assert read(b"GRIB and so on").to_arrow().num_rows == 0
    with pytest.warns(bufr_typed.BufrWarning, match="another kind"):
        assert read(synop, kind="winds").to_arrow().num_rows == 0


def test_a_failing_stream_is_no_bad_message(synop: bytes) -> None:
    class Failing(io.BytesIO):
        def read(self, size: int | None = -1) -> bytes:
            if self.tell():
                raise ConnectionError("lost")
            return super().read(1000)

    with pytest.raises(ConnectionError, match="lost"):
        read(Failing(synop), errors="ignore")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"columns": "air_temprature"}, "air_temperature"),
        ({"columns": []}, "empty"),
        ({"kind": "surfac"}, "surface"),
        ({"where": "latitude"}, "where='latitude'|where=\"latitude\""),
        ({"bbox": (0, 50, 10, 40)}, "bbox"),
        ({"bbox": (0, 50)}, "bbox"),
        ({"since": "2025-01-01", "until": "2024-01-01"}, "since= must be before until="),
        ({"threads": 0}, "threads"),
        ({"master_version": 300}, "master_version cannot be 300"),
        ({"errors": "skip"}, "'warn'"),
    ],
)
def test_wrong_arguments(synop: bytes, options: dict[str, Any], words: str) -> None:
    with pytest.raises(UsageError, match=words):
        read(synop, **options)


def test_a_misspelt_keyword(synop: bytes) -> None:
    with pytest.raises(TypeError, match="did you mean 'columns'"):
        read(synop, colums=["latitude"])


def test_ctrl_c_ends_a_wait_for_input() -> None:
    """The stream runs Python while `read` waits, which shows too that the GIL is free."""
    released = threading.Event()

    class Silent:
        def read(self, size: int) -> bytes:
            signal.raise_signal(signal.SIGINT)
            released.wait()
            return b""

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            read(Silent())
    finally:
        signal.signal(signal.SIGINT, previous)
        released.set()


def test_optional_libraries_are_named_and_not_needed(synop_file: object) -> None:
    script = """
import sys
sys.modules.update(pyarrow=None, pandas=None, numpy=None, fsspec=None, typing_extensions=None)
import bufr_typed
table = bufr_typed.read(sys.argv[1])
print(table.to_polars().height)
table.to_pandas()
"""
    done = subprocess.run(
        [sys.executable, "-c", script, synop_file], capture_output=True, text=True
    )
    assert done.stdout == "40\n"
    assert "pip install 'bufr-typed[pandas]'" in done.stderr


def test_the_program(damaged: bytes) -> None:
    command = [sys.executable, "-m", "bufr_typed", "validate", "-"]
    done = subprocess.run(command, input=damaged, capture_output=True)
    assert (done.returncode, done.stdout.splitlines()[0]) == (1, b"messages: 39")
