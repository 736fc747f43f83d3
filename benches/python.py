"""Times the Python package beside pdbufr and earth2bufr, and prints Markdown tables.

Run it with a Python that has those two, Dask and a release build of the package; `benches/python`
makes one. It needs the shared data ($BUFR_SHARED, or ../shared), and takes about 100 seconds.

Each reader gets one core, and reads a file. Ours and earth2bufr give the best of several rounds;
pdbufr has one round. CPU time is that of all the threads of the process.
"""

import csv
import gc
import importlib
import os
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

SHARED = Path(os.environ.get("BUFR_SHARED") or Path(__file__).parents[2] / "shared")
SYNOP = SHARED / "corpus/mixed/gts-synop.bufr"
WORKLOAD_VALUES = 10_000_000
DASK_COPIES = 200


def load(name: str) -> Any:  # noqa: ANN401
    """Imported late, so that thread pools are made after the process is held to one core."""
    return importlib.import_module(name)


class Timing(NamedTuple):
    cpu: float
    wall: float
    rows: int

    def __str__(self) -> str:
        return f"{self.cpu:.3g} ({self.wall:.3g})"


def best(read: Callable[[], Any], rounds: int) -> Timing:
    timings = []
    for _ in range(rounds):
        gc.collect()
        cpu, wall = time.process_time(), time.perf_counter()
        result = read()
        timings.append(Timing(time.process_time() - cpu, time.perf_counter() - wall, len(result)))
        del result
    return Timing(*map(min, zip(*timings, strict=True)))


def compare(job: str, theirs: Timing, ours: Timing) -> None:
    ratio = f"{theirs.cpu / ours.cpu:,.1f}× ({theirs.wall / ours.wall:,.1f}×)"
    print(f"| {job} | {theirs} | {ours} | {ratio} |", flush=True)


def heading(peer: str) -> None:
    print(f"\n| CPU (wall) seconds | {peer} | Ours | Ratio |\n|---|--:|--:|--:|")


def beside_pdbufr() -> None:
    ours, theirs = load("bufr_typed"), load("pdbufr")
    heading("pdbufr")
    own = best(lambda: ours.read(SYNOP, kind="surface", threads=1).to_pandas(), 7)
    peer = best(lambda: theirs.read_bufr(SYNOP, reader="synop"), 1)
    compare(f'`kind="surface"`, {own.rows:,} rows; `reader="synop"`, {peer.rows:,}', peer, own)
    for path, columns in [
        (SYNOP, ["WMO_station_id", "data_datetime", "latitude", "longitude", "airTemperature"]),
        (SHARED / "bench/archive.bufr", ["latitude", "longitude", "airTemperature"]),
        (SHARED / "bench/radiosonde.bufr", ["pressure", "airTemperature", "windSpeed"]),
        (SHARED / "bench/ascat.bufr", ["latitude", "longitude", "backscatter"]),
    ]:
        own = best(partial(ours.pdbufr.read_bufr, path, columns), 7)
        peer = best(partial(theirs.read_bufr, path, columns), 1)
        if own.rows != peer.rows:
            sys.exit(f"{path}: we have {own.rows} rows, and pdbufr {peer.rows}")
        compare(f"`read_bufr`, {path.stem}, {own.rows:,} rows", peer, own)


def beside_earth2bufr(folder: Path) -> None:
    ours, theirs = load("bufr_typed"), load("earth2bufr")
    heading("earth2bufr")
    with (SHARED / "bench/workloads.tsv").open() as file:
        workloads = list(csv.DictReader(file, delimiter="\t"))
    path = folder / "workload.bufr"
    for workload in workloads:
        name, copies = workload["workload"], WORKLOAD_VALUES // int(workload["values"])
        path.write_bytes((SHARED / f"bench/{name}.bufr").read_bytes() * copies)
        own = best(lambda: ours.read(path, threads=1).to_arrow(), 5)
        if own.rows != int(workload["subsets"]) * copies:
            sys.exit(f"{name}: {own.rows} rows are not one for each subset")
        compare(name, best(lambda: theirs.read_bufr(str(path)), 3), own)


def on_dask(folder: Path) -> None:
    ours, distributed = load("bufr_typed"), load("distributed")
    for part in range(8):
        (folder / f"synop-{part}.bufr").write_bytes(SYNOP.read_bytes() * (DASK_COPIES // 8))
    megabytes = SYNOP.stat().st_size * DASK_COPIES / 1e6
    print(f"\n| Workers | {megabytes:.0f} MB of SYNOP to Parquet, wall seconds | CPU | MB/s |")
    print("|--:|--:|--:|--:|")
    for workers in (1, 2):
        # By default Dask's status page listens on every address.
        cluster = distributed.LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        )
        with cluster, distributed.Client(cluster) as client:
            rounds = []
            for _ in range(3):
                cpu, wall = sum(client.run(time.process_time).values()), time.perf_counter()
                frame = ours.dask.read_bufr(folder / "synop-*", kind="surface", errors="ignore")
                frame.to_parquet(folder / "out", write_index=False, overwrite=True)
                wall = time.perf_counter() - wall
                rounds.append((wall, sum(client.run(time.process_time).values()) - cpu))
        wall, cpu = min(rounds)
        print(f"| {workers} | {wall:.2f} | {cpu:.2f} | {megabytes / wall:.0f} |", flush=True)


def main() -> None:
    warnings.simplefilter("ignore")
    parts, cores = sys.argv[1:] or ["pdbufr", "earth2bufr", "dask"], os.sched_getaffinity(0)
    with tempfile.TemporaryDirectory() as folder:
        os.sched_setaffinity(0, {min(cores)})
        if "pdbufr" in parts:
            beside_pdbufr()
        if "earth2bufr" in parts:
            beside_earth2bufr(Path(folder))
        os.sched_setaffinity(0, cores)
        if "dask" in parts:
            on_dask(Path(folder))


if __name__ == "__main__":
    main()
