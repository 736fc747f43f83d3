"""`dask.read_bufr`: in this process, and on workers that read from an S3 server.

The cluster and the server listen on the loopback address alone, which is the default of neither.
"""

import gzip
import os
import signal
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import dask
import pandas as pd
import pytest
import s3fs
from distributed import Client, LocalCluster
from moto.server import ThreadedMotoServer

import bufr_typed
import bufr_typed.dask
from bufr_typed.dask import read_bufr


@pytest.fixture(autouse=True)
def _one_thread() -> Iterator[None]:
    with dask.config.set(scheduler="synchronous"):
        yield


def assert_same_as_read(source: Any, blocksize: int, **options: Any) -> int:
    """Gives the number of partitions."""
    frame = read_bufr(source, blocksize=blocksize, **options)
    partitions = dask.compute(*frame.to_delayed())
    assert all(it.dtypes.equals(frame.dtypes) for it in partitions)
    whole = bufr_typed.dask._frame(bufr_typed.read(source, **options))
    assert len(whole) > 0
    pd.testing.assert_frame_equal(pd.concat(partitions, ignore_index=True), whole)
    return len(partitions)


@pytest.mark.parametrize(
    ("messages_each", "count"), [(0.01, 40), (1, 40), (7, 6), (6.5, 6), (40, 1)]
)
def test_each_message_is_in_one_partition(
    synop_file: Path, messages_each: float, count: int
) -> None:
    blocksize = int(synop_file.stat().st_size // 40 * messages_each)
    assert assert_same_as_read(synop_file, blocksize, kind="surface") == count


def test_files_of_other_templates_share_a_schema(synop_file: Path, sounding: bytes) -> None:
    (synop_file.parent / "temp.bufr").write_bytes(gzip.compress(sounding * 50, compresslevel=0))
    files = str(synop_file.parent / "*.bufr")
    half = synop_file.stat().st_size // 2
    assert assert_same_as_read(files, half) == 3
    assert_same_as_read(files, half, where="header.centre=74")
    assert_same_as_read(files, half, columns=["air_temperature"], errors="ignore")


@pytest.mark.parametrize("options", [{"kind": "surface"}, {"columns": ["message", "SID", "XOB"]}])
def test_nceps_tables_reach_every_partition(corpus: Path, tmp_path: Path, options: Any) -> None:
    names = ["mixed/gts-buoy.bufr", "ncep/gdas.t12z.adpupa.tm00.bufr_d", "mixed/adpsfc.prepbufr"]
    (path := tmp_path / "joined").write_bytes(b"".join((corpus / it).read_bytes() for it in names))
    assert assert_same_as_read(path, 30_000, errors="ignore", **options) > 5


def test_a_bad_message_is_told_once(damaged: bytes, tmp_path: Path) -> None:
    (path := tmp_path / "damaged.bufr").write_bytes(damaged)
    with pytest.warns(bufr_typed.BadMessageWarning) as caught:
        assert len(read_bufr(path, kind="surface", blocksize=1).compute()) == 39
    assert [it.message.message for it in caught] == [3]


def test_columns_are_pushed_down(synop_file: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    frame, asked, own = read_bufr(synop_file, kind="surface"), [], bufr_typed.dask._frame
    monkeypatch.setattr(bufr_typed.dask, "_frame", lambda it: asked.append(it) or own(it))
    assert frame[frame.latitude < 2].air_temperature.sum().compute() == 541
    assert [table.column_names for table in asked] == [["latitude", "air_temperature"]]


def test_wrong_columns_are_told_at_once(synop_file: Path) -> None:
    for columns in ("air_temprature", "air_temperature (m)"):
        with pytest.raises(bufr_typed.UsageError, match="air_temperature"):
            read_bufr(synop_file, kind="surface", columns=columns)


@pytest.fixture
def s3(monkeypatch: pytest.MonkeyPatch) -> Iterator[dict[str, Any]]:
    """The storage options of a new server."""
    monkeypatch.setenv("AWS_EC2_METADATA_DISABLED", "true")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    server = ThreadedMotoServer(ip_address="127.0.0.1", port=0, verbose=False)
    server.start()
    endpoint = f"http://127.0.0.1:{server.get_host_and_port()[1]}"
    region = {"region_name": "us-east-1"}
    yield {"key": "test", "secret": "test", "endpoint_url": endpoint, "client_kwargs": region}
    server.stop()


def test_no_row_is_lost_with_a_worker(s3: dict[str, Any], synop: bytes, tmp_path: Path) -> None:
    store = s3fs.S3FileSystem(**s3)
    store.call_s3("create_bucket", Bucket="archive")
    for day in range(3):
        store.pipe(f"archive/{day}.bufr", synop)
    marker, out = tmp_path / "killed", tmp_path / "out"

    def die_once(partition: pd.DataFrame, partition_info: Any = None) -> pd.DataFrame:
        if partition_info and partition_info["number"] == 6 and not marker.exists():
            marker.touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return partition

    cluster = LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    )
    with cluster, Client(cluster) as client, dask.config.set(scheduler=client):
        options = {"kind": "surface", "blocksize": len(synop) // 4, "storage_options": s3}
        frame = read_bufr("s3://archive/*.bufr", **options)
        assert frame.npartitions == 12
        frame.map_partitions(die_once, meta=frame._meta).to_parquet(out, write_index=False)
    assert marker.exists()
    rows = pd.read_parquet(out)[["file", "message", "air_temperature"]].values.tolist()
    expected = [[f"s3://archive/{day}.bufr", n + 1, 270 + n] for day in range(3) for n in range(40)]
    assert sorted(rows) == expected
