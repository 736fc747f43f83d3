#!/usr/bin/env python3
"""Time `bufr convert` against earth2bufr (to Arrow) and pdbufr (three columns to CSV).

usage: convert.py BUFR_BINARY [--values N] [--runs N] [WORKLOAD ...]

Each figure is the least CPU time (user + system) of a whole process on one thread. The workloads
come from $BUFR_SHARED/bench, or else from `shared` beside the workspace, repeated to N values.
earth2bufr leaves its batches in memory, so ours are timed both discarded and written to a file.
pdbufr would take an hour over the whole, so it reads the file once and twice, and the difference,
which leaves out starting Python, is scaled up. Run it with a Python that has `earth2bufr` and
`pdbufr`, such as the one that tools/install-peers prints.
"""
import argparse
import csv
import os
import subprocess
import sys
import tempfile
from pathlib import Path

BENCH = Path(os.environ.get("BUFR_SHARED", Path(__file__).resolve().parents[2] / "shared")) / "bench"
ONE_THREAD = dict(os.environ, RAYON_NUM_THREADS="1", OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
EARTH2BUFR = "import sys, earth2bufr; print(sum(it.num_rows for it in earth2bufr.read_bufr(sys.argv[1])))"
PDBUFR = """import sys, pdbufr
frame = pdbufr.read_bufr(sys.argv[1], columns=("latitude", "longitude", "airTemperature"))
frame.to_csv(sys.argv[2], index=False)
print(len(frame))"""


def timed(command, runs):
    """The least seconds, the peak megabytes, and what the command printed."""
    results = []
    for _ in range(runs):
        child = subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE, env=ONE_THREAD)
        printed = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
        if status != 0:
            sys.exit(f"failed: {command}")
        results.append((usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, printed))
    return min(results)


def repeated(workload, copies, folder):
    path, content = folder / f"{copies}.bufr", (BENCH / f"{workload}.bufr").read_bytes()
    with open(path, "wb") as file:
        for _ in range(copies):
            file.write(content)
    return path


def arrow_rows(path):
    count = "import sys, pyarrow; print(pyarrow.ipc.open_file(pyarrow.memory_map(sys.argv[1])).read_all().num_rows)"
    return int(subprocess.check_output([sys.executable, "-c", count, path]))


def to_arrow(args, name, path, rows, folder):
    convert = [args.binary, "convert", path, "--threads", 1, "--format", "arrow", "-o"]
    ours, memory, _ = timed(convert + [os.devnull], args.runs)
    written, _, _ = timed(convert + [folder / "out.arrow"], args.runs)
    theirs, their_memory, printed = timed([sys.executable, "-c", EARTH2BUFR, path], args.runs)
    assert arrow_rows(folder / "out.arrow") == int(printed) == rows
    print(
        f"{name:<11} earth2bufr {theirs:5.2f} s, {their_memory:5.0f} MB | discarded {ours:5.2f} s, "
        f"{memory:3.0f} MB, {theirs / ours:4.1f}x | to a file {written:5.2f} s, {theirs / written:4.1f}x",
        flush=True,
    )


def to_csv(args, name, path, rows, copies, folder):
    out, columns = folder / "out.csv", "latitude,longitude,air_temperature"
    ours, memory, _ = timed([args.binary, "convert", path, "--threads", 1, "--columns", columns, "-o", out], args.runs)
    with open(out, "rb") as file:
        assert sum(1 for _ in file) == rows + 1
    once, twice = (timed([sys.executable, "-c", PDBUFR, repeated(name, n, folder), out], 1) for n in (1, 2))
    theirs = (twice[0] - once[0]) * copies
    print(
        f"{name:<11} pdbufr {theirs:.0f} s, scaled from {twice[0] - once[0]:.1f} s a copy ({int(once[2])} rows) "
        f"| to CSV {ours:.2f} s ({rows // copies} rows a copy), {memory:.0f} MB, {theirs / ours:.0f}x",
        flush=True,
    )


def main():
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("binary")
    parser.add_argument("--values", type=float, default=1e8)
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("workloads", nargs="*")
    args = parser.parse_intermixed_args()
    with open(BENCH / "workloads.tsv") as file:
        workloads = list(csv.DictReader(file, delimiter="\t"))
    for workload in workloads:
        name, copies = workload["workload"], -int(-args.values // int(workload["values"]))
        if args.workloads and name not in args.workloads:
            continue
        with tempfile.TemporaryDirectory() as folder:
            folder = Path(folder)
            path, rows = repeated(name, copies, folder), copies * int(workload["subsets"])
            # earth2bufr lacks the local table of this one.
            if name == "archive":
                to_csv(args, name, path, rows, copies, folder)
            else:
                to_arrow(args, name, path, rows, folder)


if __name__ == "__main__":
    main()
