"""The benchmark. Every figure is of whole processes, and every ratio is of processes that took turns in one run."""
import contextlib
import json
import sys
import tempfile
from pathlib import Path

import against_atlc
import approximations
import floor_plants
import hard_studies
import page
import python_module
import questions
import servers
from process import AT_POINTS, PROGRAM, ROOT, Timing, side_by_side, time_process

HERE = Path(__file__).resolve().parent
POINTS = 400
STUDY_CABLES = 100_000
# Of floats, fused with an addition or not, for the mean point of speed-conformal.toml: 180 in a window, 700 at each of its
# nodes and 440 outside one. Counted from the kernels' formulas, to some 10 %.
KERNEL_MULTIPLICATIONS = 250
NUMPY = [sys.executable, "-B", str(HERE / "numpy_study.py"), str(STUDY_CABLES)]


def run(study: str, cables: int, threads: int, *options: str, command: str = "run", output: str = "") -> list[str]:
    return [PROGRAM, command, str(HERE / study), "--samples", str(cables), "--threads", str(threads), "--json", "--quiet",
            "-o", output or f"{command}.h5", AT_POINTS, *options]


def on_the_example(command: str) -> list[str]:
    return [PROGRAM, command, str(ROOT / "studies/26awg.toml"), "--threads", "2", "--quiet"]


def describe(name: str, timing: Timing, cables: int) -> float:
    """Prints a line, and returns the cables solved in a second."""
    print(f"  {name}: {cables:,} cables in {timing.seconds:.2f} s, {timing.seconds / cables / POINTS * 1e9:.1f} ns a point, "
          f"{timing.megabytes:.0f} MB, yield {json.loads(timing.output)['yield']:.4f}")
    return cables / timing.seconds


def offered_instruction_sets() -> list[str]:
    return time_process([PROGRAM, "--version"]).output.split("SIMD:")[1].split()


def with_simd(job: str) -> list[str]:
    return ["env", "TWINYIELD_SIMD=AVX2"] if job.endswith("AVX2") else []


def against_numpy() -> None:
    jobs = {"closed forms, 1 thread": ("speed-conformal.toml", STUDY_CABLES, 1),
            "closed forms, a million, 1 thread": ("speed-conformal.toml", 1_000_000, 1),
            "closed forms, a million, 2 threads": ("speed-conformal.toml", 1_000_000, 2),
            "closed forms, four million, 1 thread": ("speed-conformal.toml", 4_000_000, 1),
            "closed forms, four million, 2 threads": ("speed-conformal.toml", 4_000_000, 2),
            "field solver, 1 thread": ("speed-field.toml", 1_000_000, 1),
            "field solver, 2 threads": ("speed-field.toml", 1_000_000, 2)}
    if "AVX2" in offered_instruction_sets()[1:]:
        jobs |= {f"{name} AVX2": jobs[name] for name in ("closed forms, a million, 1 thread", "field solver, 1 thread")}
    timings = side_by_side({"NumPy": NUMPY, "peak": [str(ROOT / "build/peak")]} |
                           {name: [*with_simd(name), *run(*job)] for name, job in jobs.items()})
    rate = KERNEL_MULTIPLICATIONS * POINTS * 1e6 / timings["closed forms, a million, 1 thread"].seconds
    peak = float(timings["peak"].output)
    print(f"  {rate:.3g} multiplications a second, of a peak of {peak:.3g}: {rate / peak:.0%}")
    yardstick = describe("NumPy", timings["NumPy"], STUDY_CABLES)
    for name, (_, cables, threads) in jobs.items():
        print(f"    {describe(name, timings[name], cables) / yardstick:.1f} times NumPy's rate")
        if threads == 2:
            alone = timings[name.replace("2 threads", "1 thread")]
            print(f"    {alone.seconds / timings[name].seconds:.2f} times one thread")


def scaling() -> None:
    study, cables = "speed-conformal.toml", STUDY_CABLES
    twenty = [f"--set={key}.sigma=0.1%" for key in (
        "cable.length", "cable.pitch", "cable.fill_permittivity", "cable.fill_loss_tangent", "wire.diameter", "wire.plating",
        "shield.diameter", "shield.thickness")]
    twenty += [f"--set={table}.material={{mean='5e7 S/m', sigma='1%'}}" for table in ("wire", "shield")]
    two = [f'--set={key}={{distribution="fixed", mean="{microns} um"}}'
           for key, microns in (("wire.plating_thickness", 2), ("wire.offset_y", 0), ("shield.slot_width", 50))]
    timings = side_by_side({"as it stands": run(study, cables, 1), "ten times the cables": run(study, 10 * cables, 1),
                            "ten times the points": run(study, cables, 1, f"--set=frequency.points={10 * POINTS}"),
                            "2 inputs": run(study, cables, 1, *two), "20 inputs": run(study, cables, 1, *twenty)})
    for name, timing in timings.items():
        print(f"  {name}: {timing.seconds:.2f} s, {timing.megabytes:.0f} MB")


def all_metrics() -> None:
    for study in ("speed-conformal.toml", "speed-field.toml"):
        timings = side_by_side({"three": run(study, 5 * STUDY_CABLES, 1),
                                "all": run(study, 5 * STUDY_CABLES, 1, "--set", "output.metrics=all")})
        print(f"  {study}: all metrics cost {timings['all'].seconds / timings['three'].seconds:.2f} times what three do")


def constructions() -> None:
    """Both studies are given the same band, and wires that wander, so that every cable needs its own solve."""
    cables = 100
    direct = ["--set=model.surrogate=false", "--set=wire.offset_y.sigma=2 um", "--set=limit=[]",
              '--set=frequency={values=["1 GHz", "40 GHz"]}']
    timings = side_by_side({
        "26awg.toml": run(str(ROOT / "studies/26awg.toml"), cables, 1, *direct),
        "all-at-once.toml": run(str(ROOT / "tests/reference/constructions/all-at-once.toml"), cables, 1, *direct)})
    for name, timing in timings.items():
        print(f"  {name}: {timing.seconds / cables * 1e3:.1f} ms a direct solve, "
              f"{timing.seconds / timings['26awg.toml'].seconds:.2f} times that of 26awg.toml")
    examples = {name: run(str(ROOT / f"studies/{name}.toml"), STUDY_CABLES, 2)
                for name in ("26awg", "foam-skin", "co-extruded")}
    for name, timing in side_by_side(examples, rounds=1).items():
        print(f"  {name}.toml: {STUDY_CABLES:,} cables in {timing.seconds:.1f} s on two threads")


def specifications() -> None:
    """The corners and the formula describe the same limit line."""
    study, cables = "speed-field.toml", STUDY_CABLES
    corners = '{metric="tcl", min=[["50 MHz", "40 dB"], ["20 GHz", "30 dB"]]}'
    formula = '{metric="tcl", f_unit="GHz", min=[{from="50 MHz", to="20 GHz", formula="40 - 10*(f - 0.05)/19.95"}]}'
    steps = '{metric="tdr_impedance", rise_time="50 ps", min="90 ohm", max="110 ohm"}, {metric="tdt_skew", max="10 ps"}'
    jobs = {"corners": (cables, corners), "a formula": (cables, formula), "TDR and TDT": (cables, f"{corners}, {steps}"),
            "the same, four times the cables": (4 * cables, f"{corners}, {steps}")}
    timings = side_by_side({name: run(study, count, 2, f"--set=limit=[{limits}]") for name, (count, limits) in jobs.items()})
    for name, timing in timings.items():
        print(f"  {name}: {timing.seconds:.2f} s, {timing.megabytes:.0f} MB, "
              f"{timing.seconds / timings['corners'].seconds:.2f} times the time with corners")


def full_wave() -> None:
    for study in ("26awg", "foam-skin", "co-extruded", "224g"):
        timings = side_by_side({way: [PROGRAM, "solve", str(ROOT / f"studies/{study}.toml"), "--sample=1", AT_POINTS,
                                      "--quiet", "--set=limit=[]", f"--set=model.full_wave={way}"]
                                for way in ("true", "false")}, 5)
        print(f"  {study}.toml: the full-wave step adds {timings['true'].seconds - timings['false'].seconds:.3f} s")
    for study in ("speed-conformal.toml", "speed-field.toml"):
        timings = side_by_side({way: run(study, 10 * STUDY_CABLES, 1, f"--set=model.full_wave={way}")
                                for way in ("true", "false")})
        print(f"  {study}: {timings['true'].seconds / timings['false'].seconds:.2f} times the time without it")


def channel() -> None:
    """The example for 224G over its whole band, with its limit on conversion and what each job adds."""
    def job(cables: int, limit: str = "", conditions: str = "") -> list[str]:
        return [*run(str(ROOT / "studies/224g.toml"), cables, 2), "--set=frequency.judge=band",
                f'--set=limit=[{{metric="eltctl", min="18 dB", to="53.125 GHz"}}, {limit}]',
                f"--set=condition=[{conditions}]"]

    erl = '{metric="erl", min="30 dB"}'
    timings = side_by_side({
        "conversion alone": job(STUDY_CABLES), "ERL": job(STUDY_CABLES, erl),
        "ERL, four times the cables": job(4 * STUDY_CABLES, erl),
        "SCMR and FOM_ILD": job(STUDY_CABLES, '{metric="scmr", min="12 dB"}, {metric="fom_ild", max="0.1 dB"}'),
        "two temperatures": job(STUDY_CABLES, conditions='{name="room"}, {name="hot", set={"cable.temperature"="85 C"}}')
    }, rounds=1)
    for name, timing in timings.items():
        print(f"  {name}: {timing.seconds:.1f} s, {timing.megabytes:.0f} MB, "
              f"{timing.seconds / timings['conversion alone'].seconds:.2f} times the first")
    conversion = '{metric="lcl", min="38 dB"}'
    for study in ("speed-field.toml", "speed-conformal.toml"):
        timings = side_by_side({limits: run(study, STUDY_CABLES, 2, "--set=signal.baud_rate=53.125 GBd",
                                            f"--set=limit=[{conversion}, {limits}]") for limits in ("", erl)})
        print(f"  {study}: ERL takes {timings[erl].seconds / timings[''].seconds:.1f} times the time without it")


def band() -> None:
    ways = ("points", "band")
    timings = side_by_side({way: hard_studies.run("plain", STUDY_CABLES, "bench.h5", f"frequency.judge={way}")
                            for way in ways})
    for way in ways:
        describe(way, timings[way], STUDY_CABLES)
    print(f"    the band costs {timings['band'].seconds / timings['points'].seconds:.2f} times its points")
    for name in ("sweep", "sensitivity", "allocate"):
        timings = side_by_side({"points": [*on_the_example(name), AT_POINTS], "band": on_the_example(name)}, rounds=1)
        print(f"  studies/26awg.toml, {name}: {timings['band'].seconds / timings['points'].seconds:.1f} times its points")


def against_scikit_rf() -> None:
    timings = side_by_side({"scikit-rf": [sys.executable, "-B", str(HERE / "skrf_study.py"), "2000"],
                            "twinyield": run("speed-coax.toml", STUDY_CABLES, 1)})
    theirs = describe("scikit-rf", timings["scikit-rf"], 2000)
    print(f"    {describe('twinyield', timings['twinyield'], STUDY_CABLES) / theirs:.0f} times its rate")


def fixtures() -> None:
    around = f'fixture={{file="{ROOT}/studies/fixture/launch.s4p", outer=[1, 3], inner=[2, 4]}}'
    timings = side_by_side({"bare": run("speed-conformal.toml", STUDY_CABLES, 1),
                            "two fixtures": run("speed-conformal.toml", STUDY_CABLES, 1, "--set", around)})
    bare, with_fixtures = (describe(name, timing, STUDY_CABLES) for name, timing in timings.items())
    print(f"    {bare / with_fixtures:.2f} times the cost")


def analyses() -> None:
    """The cost of a cable in each, from the cables that it solves."""
    cables = 5 * STUDY_CABLES
    grid = 'sweep={key="wire.offset_x.sigma", start="4 um", stop="12 um", points=5}'
    for study in ("speed-conformal.toml", "speed-field.toml"):
        timings = side_by_side({"run": run(study, cables, 1),
                                "sweep": run(study, cables // 5, 1, "--set", grid, command="sweep"),
                                "sensitivity": run(study, cables // 16, 1, command="sensitivity"),
                                "allocate": run(study, STUDY_CABLES, 1, command="allocate")}, rounds=2)
        each = {name: timing.seconds / json.loads(timing.output).get("cables", cables) for name, timing in timings.items()}
        for name, timing in timings.items():
            print(f"  {study}, {name}: {timing.seconds:.1f} s, {timing.megabytes:.0f} MB, "
                  f"a cable costs {each[name] / each['run']:.2f} times what it does in a run")
    for name in ("sweep", "sensitivity"):
        sizes = [time_process(run("speed-conformal.toml", count, 2, "--set", grid, command=name)).megabytes
                 for count in (20_000, 200_000)]
        print(f"  {name}: {sizes[0]:.0f} MB at 20,000 samples, and {sizes[1]:.0f} MB at 200,000")
    for name in ("sweep", "sensitivity", "allocate"):
        timing = time_process([*on_the_example(name), AT_POINTS])
        print(f"  studies/26awg.toml, {name}: {timing.seconds:.0f} s")


def along() -> None:
    study, cables = "speed-conformal.toml", 2000
    wander = 'along={input="wire1.offset_x", kind="random", sigma="8 um", correlation_length="0.2 m"}'
    ripple = 'along={input="wire1.offset_x", kind="periodic", amplitude="8 um", period="8 mm"}'
    cases = {f"{name}, {length} m": ["--set", variation, "--set", f"cable.length={length} m"]
             for name, variation, lengths in (("random", wander, (1, 4)), ("periodic", ripple, (1, 1000)))
             for length in lengths}
    for name, options in cases.items():
        timings = side_by_side({way: run(study, cables, 1, *options, f"--set=model.surrogate={way}") for way in ("true",
                                                                                                                 "false")})
        print(f"  {name}: {timings['true'].seconds / cables * 1e3:.2f} ms a cable, and "
              f"{timings['false'].seconds / cables * 1e3:.2f} ms by direct solves and the full cascade")


def fit() -> None:
    study, most = str(HERE / "speed-field.toml"), 120
    for k in range(most):
        time_process([PROGRAM, "solve", study, "--sample", str(k), "--quiet", "--set=wire.offset_x.sigma=4 um", "-o",
                      f"{k}.s4p"])
    commands = {f"{count} reels": run(study, STUDY_CABLES, 2, *(f"{k}.s4p" for k in range(count)), command="fit")
                for count in (30, 60, most)}
    for name, timing in side_by_side(commands, rounds=1).items():
        print(f"  {name}: {timing.seconds:.1f} s, {timing.megabytes:.0f} MB, "
              f"{json.loads(timing.output)['reels']['explained']} explained")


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
    commands = {name: ["env", f"TWINYIELD_SIMD={name}", *run("speed-conformal.toml", STUDY_CABLES, 1)]
                for name in offered_instruction_sets()}
    for name, timing in side_by_side(commands, rounds=1).items():
        describe(name, timing, STUDY_CABLES)


JOBS = {"numpy": against_numpy, "skrf": against_scikit_rf, "metrics": all_metrics, "scaling": scaling,
        "simd": instruction_sets, "fixtures": fixtures, "analyses": analyses, "along": along,
        "servers": servers.checkpoints_and_shards, "billion": servers.billion, "memory": servers.memory,
        "approximations": approximations.report, "constructions": constructions, "specifications": specifications,
        "touchstone": touchstone, "atlc": against_atlc.report, "hard": hard_studies.report, "fit": fit,
        "python": python_module.report, "band": band, "full-wave": full_wave, "channel": channel,
        "floor": floor_plants.report, "questions": questions.report, "kept": python_module.report_kept,
        "page": page.report}


def main(chosen: list[str]) -> None:
    if not set(chosen) <= set(JOBS):
        sys.exit(f"usage: tools/bench [{'] ['.join(JOBS)}]")
    for name in chosen or JOBS:
        print(name, flush=True)
        # Each job has its own folder, as twinyield refuses to replace a study that another command wrote.
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            JOBS[name]()


if __name__ == "__main__":
    main(sys.argv[1:])
