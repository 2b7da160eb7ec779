"""What checkpoints, shards and very large runs cost, and whether a job stays within the memory that it asks for."""
import json
import math
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import NormalDist

import h5py
from process import PROGRAM, ROOT, side_by_side, time_process

HERE = Path(__file__).resolve().parent
QUIET = ["--json", "--quiet"]


def checkpoints_and_shards() -> None:
    cables, shards, often, usual = 4_000_000, 4, 0.2, 7
    run = [PROGRAM, "run", str(HERE / "speed-conformal.toml"), "--samples", str(cables), "--threads", "1", *QUIET]
    timings = side_by_side({name: [*run, "-o", "bench.h5", "--checkpoint-every", str(seconds)]
                            for name, seconds in (("no checkpoints", 0), ("checkpoints", usual), ("many", often))})
    for name, timing in timings.items():
        print(f"  {name}: {timing.seconds:.2f} s, {timing.seconds / timings['no checkpoints'].seconds:.3f} times the time")
    # The usual few cost less than the machine's scatter, so they are also found from many.
    extra = timings["many"].seconds / timings["no checkpoints"].seconds - 1
    print(f"  a checkpoint takes {extra * often * 1e3:.0f} ms, which is {extra * often / usual:.1%} of {usual} s")
    names = [f"{index}.shard" for index in range(shards)]
    for rows in ("true", "false"):
        job = [*run, f"--set=output.per_cable={rows}"]
        seconds = sum(time_process([*job, "--shard", f"{i}/{shards}", "-o", name]).seconds for i, name in enumerate(names))
        print(f"  per_cable = {rows}, a shard of {cables // shards:,} cables: {seconds / shards:.2f} s, "
              f"{os.path.getsize(names[0]) / 1e6:.0f} MB")
        merge = time_process([PROGRAM, "merge", *names, "-o", "bench.h5", *QUIET])
        print(f"    the merge: {merge.seconds:.2f} s, {merge.megabytes:.0f} MB of memory, "
              f"{os.path.getsize('bench.h5') / 1e6:.0f} MB")


def share_slower_than(delay: float) -> float:
    """Returns the share of the cables of one-ppm.toml whose delay is longer, in closed form."""
    of_length, of_permittivity = (math.log1p(spread**2) for spread in (0.01, 0.02))
    median = math.exp(-of_length / 2) * math.sqrt(2 * math.exp(-of_permittivity / 2)) / 299792458
    return NormalDist().cdf(-math.log(delay / median) / math.sqrt(of_length + of_permittivity / 4))


def billion() -> None:
    cables, shards = 10**9, 10
    run = [PROGRAM, "run", str(HERE / "one-ppm.toml"), "--samples", str(cables), "--threads", "1", *QUIET]
    names = [f"{index}.shard" for index in range(shards)]
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        timings = list(pool.map(lambda i: time_process([*run, "--shard", f"{i}/{shards}", "-o", names[i]]), range(shards)))
    print(
        f"  a shard of {cables // shards:,} cables: {sum(timing.seconds for timing in timings) / shards:.1f} s, "
        f"{max(timing.megabytes for timing in timings):.0f} MB of memory, {os.path.getsize(names[0]) / 1e6:.1f} MB of disk")
    merge = time_process([PROGRAM, "merge", *names, "-o", "bench.h5", *QUIET])
    print(
        f"  the merge: {merge.seconds:.2f} s, {merge.megabytes:.0f} MB of memory, {os.path.getsize('bench.h5') / 1e6:.1f} MB"
    )
    expected = cables * share_slower_than(5.0448e-9)
    print(f"  {cables - json.loads(merge.output)['passed']} fail, of {expected:.0f} +- {math.sqrt(expected):.0f} expected")
    # The whole tail tells chance from a fault better than one count does.
    with h5py.File("bench.h5") as result:
        histogram = result["histograms/scalars/delay"]
        for delay in (4.96e-9, 4.98e-9, 5e-9, 5.02e-9, 5.04e-9, 5.06e-9, 5.08e-9):
            first = round((delay - histogram.attrs["start"]) / histogram.attrs["width"])
            expected = cables * share_slower_than(histogram.attrs["start"] + first * histogram.attrs["width"])
            print(
                f"    beyond {delay * 1e9:.2f} ns: {histogram[first:].sum()}, of {expected:.0f} +- {math.sqrt(expected):.0f}"
            )


def memory() -> None:
    conformal, field = (str(HERE / f"speed-{model}.toml") for model in ("conformal", "field"))
    studies = {"400 frequencies": [conformal], "8,001 frequencies": [conformal, "--set=frequency.points=8001"],
               "every curve stored": [conformal, "--set=output.curves=true"],
               "TDR": [field, "--set=output.metrics=['tdr_impedance', 'ild']", "--set=output.rise_time=20 ps"],
               "foam-skin": [str(ROOT / "studies/foam-skin.toml")],
               "along the cable": [str(ROOT / "studies/along/wandering-offset.toml"), "--samples=1000"]}
    for name, (study, *options) in studies.items():
        for threads in (1, 16):
            words = [study, "--samples=40000", *options, f"--threads={threads}", *QUIET]
            asked = json.loads(time_process([PROGRAM, "check", *words]).output)["memory_bytes"] / 1e6
            used = time_process([PROGRAM, "run", *words, "--checkpoint-every=0.5", "-o", "bench.h5"]).megabytes
            print(f"  {name}, {threads} threads: asks for {asked:.0f} MB, {asked / used:.1f} times the {used:.0f} MB used")
