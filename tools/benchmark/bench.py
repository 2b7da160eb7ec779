"""The benchmark. Every figure is of whole processes, and every ratio is of processes that took turns in one run."""
import json
import os
import sys
import tempfile
from pathlib import Path

import against_atlc
from process import PROGRAM, ROOT, Timing, side_by_side, time_process

HERE = Path(__file__).resolve().parent
POINTS = 400
STUDY_CABLES = 100_000
NUMPY = [sys.executable, "-B", str(HERE / "numpy_study.py"), str(STUDY_CABLES)]


def run(study: str, cables: int, threads: int, *options: str) -> list[str]:
    return [PROGRAM, "run", str(HERE / study), "--samples", str(cables), "--threads", str(threads), "--json", "--quiet",
            "-o", "bench.h5", *options]


def describe(name: str, timing: Timing, cables: int) -> float:
    """Prints a line, and returns the cables solved in a second."""
    print(f"  {name}: {cables:,} cables in {timing.seconds:.2f} s, {timing.seconds / cables / POINTS * 1e9:.1f} ns a point, "
          f"{timing.megabytes:.0f} MB, yield {json.loads(timing.output)['yield']:.4f}")
    return cables / timing.seconds


def against_numpy() -> None:
    jobs = {"closed forms, 1 thread": ("speed-conformal.toml", STUDY_CABLES, 1),
            "closed forms, 2 threads": ("speed-conformal.toml", STUDY_CABLES, 2),
            "closed forms, a million, 1 thread": ("speed-conformal.toml", 1_000_000, 1),
            "closed forms, a million, 2 threads": ("speed-conformal.toml", 1_000_000, 2),
            "field solver, 1 thread": ("speed-field.toml", 1_000_000, 1)}
    timings = side_by_side({"NumPy": NUMPY} | {name: run(*job) for name, job in jobs.items()})
    yardstick = describe("NumPy", timings["NumPy"], STUDY_CABLES)
    for name, (_, cables, threads) in jobs.items():
        print(f"    {describe(name, timings[name], cables) / yardstick:.1f} times NumPy's rate")
        if threads == 2:
            alone = timings[name.replace("2 threads", "1 thread")]
            print(f"    {alone.seconds / timings[name].seconds:.2f} times one thread")


def memory() -> None:
    describe("closed forms, 2 threads", time_process(run("speed-conformal.toml", 5_000_000, 2)), 5_000_000)


def fixtures() -> None:
    around = f'fixture={{file="{ROOT}/studies/fixture/launch.s4p", outer=[1, 3], inner=[2, 4]}}'
    timings = side_by_side({"bare": run("speed-conformal.toml", STUDY_CABLES, 1),
                            "two fixtures": run("speed-conformal.toml", STUDY_CABLES, 1, "--set", around)})
    bare, with_fixtures = (describe(name, timing, STUDY_CABLES) for name, timing in timings.items())
    print(f"    {bare / with_fixtures:.2f} times the cost")


def touchstone() -> None:
    rows = (" -1.2345678901234567e-01" * 8 + "\n") * 4
    for megabytes in (10, 100):
        with open(f"{megabytes}.s4p", "w") as file:
            file.write("# Hz S RI R 50\n")
            file.writelines(f"{point + 1}{rows}" for point in range(megabytes * 10**6 // len(rows)))
    commands = {f"{size} MB": [PROGRAM, "inspect", f"{size}.s4p", "--ports", "1,3,2,4"] for size in (10, 100)}
    for name, timing in side_by_side(commands).items():
        print(f"  {name}: {timing.seconds:.2f} s, {timing.megabytes:.0f} MB of memory")


def instruction_sets() -> None:
    names = time_process([PROGRAM, "--version"]).output.split("SIMD:")[1].split()
    commands = {name: ["env", f"TWINYIELD_SIMD={name}", *run("speed-conformal.toml", STUDY_CABLES, 1)] for name in names}
    for name, timing in side_by_side(commands, rounds=1).items():
        describe(name, timing, STUDY_CABLES)


JOBS = {"numpy": against_numpy, "memory": memory, "simd": instruction_sets, "fixtures": fixtures,
        "touchstone": touchstone, "atlc": against_atlc.report}


def main(chosen: list[str]) -> None:
    if not set(chosen) <= set(JOBS):
        sys.exit(f"usage: tools/bench [{'] ['.join(JOBS)}]")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for name in chosen or JOBS:
            print(name, flush=True)
            JOBS[name]()


if __name__ == "__main__":
    main(sys.argv[1:])
