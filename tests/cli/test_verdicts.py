"""These studies could give a wrong verdict in silence."""
import subprocess
import time
from pathlib import Path

import h5py
import numpy as np
import pytest
import skrf
from program import (AT_POINTS, FAULTS, ROOT, ROUND, SMALL, SMOOTH, as_json, call, charts_in, command, fixed,
                     matrices, setting)
from scipy.stats import beta

FINE_WIRE = FAULTS / "30awg.toml"
MAIN = ROOT / "studies/26awg.toml"
PERIODIC = "along=[{input='wire1.offset_x', kind='periodic', amplitude='3 um', period='0.1 m'}]"
UNEQUAL = ["wire1.permittivity=2.03", "wire2.permittivity=1.97", "correlation=[]"]


def unwrapped_skew(solved):
    s = matrices(solved)
    phase = np.unwrap(np.angle((s[:, 1, 0] - s[:, 3, 0]) / (s[:, 1, 0] + s[:, 3, 0])))
    return phase / (2 * np.pi * np.array(solved["frequency"]))


def test_a_lone_max_on_skew_bounds_its_magnitude():
    limits = """limit=[{name="lone", metric="skew", max="6 ps"}, {name="sign", metric="skew", max="±6 ps"},
                       {name="curve", metric="skew_curve", max=[["1 GHz", "±6 ps"], ["2 GHz", "6 ps"]]}]"""
    found = as_json("run", FINE_WIRE, *setting(limits, "frequency.values=['1 GHz', '2 GHz']", "output.metrics=skew_curve"))
    with h5py.File("30awg.h5") as result:
        within = (abs(result["scalars/skew"][:]) <= 6e-12).mean()
        curve_within = (result["worst/skew_curve"][:] <= 6e-12).mean()
    assert [limit["yield"] for limit in found["limits"]] == [within, within, curve_within]
    assert within == pytest.approx(0.484, abs=0.002)
    refused = call("check", FINE_WIRE, "--set", "limit.impedance.max=100 ± 5 ohm", status=2)
    assert "gives both bounds" in refused.stderr


@pytest.mark.parametrize("study, settings", [
    (MAIN, UNEQUAL),
    (MAIN, [*UNEQUAL, "cable.length=3 m", "wire1.permittivity=2.1"]),
    (MAIN, [*UNEQUAL, PERIODIC]),
    (FINE_WIRE, ["wire1.permittivity=1.9", "cable.length=1 m"]),
    (ROUND, ["wire1.offset_x=100 um"]),
])
def test_skew_keeps_its_whole_turns_whatever_the_grid(study, settings):
    common = [*settings, "limit=[]", "output.metrics=skew_curve", "output.scalar_frequency=14 GHz"]
    dense = as_json("solve", study, *setting(*common, "frequency={start='20 MHz', stop='20 GHz', points=1000}"))
    want = unwrapped_skew(dense)
    assert dense["metrics"]["skew_curve"] == pytest.approx(want, abs=1e-15)
    sparse = as_json("solve", study, *setting(*common, "frequency={values=['14 GHz', '19 GHz']}"))
    assert [sparse["scalars"]["skew"], *sparse["metrics"]["skew_curve"]] == pytest.approx(want[[699, 699, 949]], abs=2e-13)


def test_a_skew_of_nearly_a_whole_period_fails_in_a_run_and_through_fixtures():
    limit = "limit=[{metric='skew_curve', max='12 ps', from='13.5 GHz', to='14 GHz'}]"
    assert as_json("run", MAIN, *setting(*UNEQUAL, limit), "--samples", 100)["yield"] == 0
    call("solve", MAIN, *setting(*UNEQUAL), "-o", "skewed.s4p")
    fixture = f"fixture1={{file='{Path('skewed.s4p').resolve()}', outer=[1, 3], inner=[2, 4]}}"
    solved = as_json("solve", MAIN, *setting(fixture, "cable.length=0.1 m", "output.metrics=skew_curve"))
    assert solved["metrics"]["skew_curve"] == pytest.approx(unwrapped_skew(solved), abs=1e-15)


@pytest.mark.parametrize("more", [[], [PERIODIC]])
def test_band_edges_and_corners_between_the_frequencies_are_judged(more):
    limits = """limit=[{name="edge", metric="il", max="5 dB", to="16.56 GHz"},
                       {name="corner", metric="il", max=[["1 GHz", "9 dB"], ["7.3 GHz", "1 dB"], ["20 GHz", "30 dB"]]},
                       {name="between", metric="lcl", min="30 dB", from="7.3 GHz", to="7.3 GHz", end=1}]"""
    options = [ROUND, "--samples", 50, *setting(limits, "output.curves=true", *SMOOTH, *more)]
    call("run", *options, "--set", "frequency={start='1 GHz', stop='20 GHz', points=20}", "-o", "grid.h5")
    call("run", *options, "--set", "frequency={values=['7.3 GHz', '16.56 GHz']}", "-o", "edges.h5")
    with h5py.File("grid.h5") as grid, h5py.File("edges.h5") as edges:
        assert list(grid["frequency"]) == [n * 1e9 for n in range(1, 21)]
        assert np.array_equal(grid["worst/il"], grid["curves/il"][:].max(axis=1))
        il, lcl = edges["curves/il"][:], edges["curves/lcl"][:]
        for name, margin, frequency in (("edge", 5 - il[:, 1], 16.56e9), ("corner", 1 - il[:, 0], 7.3e9),
                                        ("between", lcl[:, 0] - 30, 7.3e9)):
            assert grid[f"limits/{name}/margin"][:] == pytest.approx(margin, abs=0.02)
            assert grid[f"limits/{name}"].attrs["tightest_frequency"] == frequency


def test_cables_beyond_the_model_are_unsolved_and_widen_the_interval():
    options = [ROUND, *SMALL, *setting("shield.slot_width.max=1.2 mm", "limit=[{metric='il', max='100 dB'}]", *SMOOTH)]
    found = as_json("run", *options, "-o", "r.h5")
    with h5py.File("r.h5") as result:
        unsolved = np.flatnonzero(result["inputs/shield.slot_width"][:] > 0.101 * np.pi * 3.12e-3)
    assert (found["invalid"], found["impossible"], found["unsolved"]) == (0, [], len(unsolved))
    low = beta.ppf(0.025, 300 - len(unsolved), len(unsolved) + 1)
    assert found["yield_interval"] == found["limits"][0]["yield_interval"] == pytest.approx([low, 1])
    assert f"(cable {unsolved[0]}, {unsolved[1]}" in found["warnings"][0]
    assert "cannot be solved" in call("solve", "r.h5", "--sample", unsolved[0], status=2).stderr
    swept = as_json("sweep", *options, "--set", "sweep=[{key='cable.length', values=['1 m']}]")
    assert (swept["invalid"], swept["unsolved"], swept["yield_high"]) == ([0], [len(unsolved)], [1])


@pytest.mark.parametrize("threads", [1, 2])
def test_a_cable_that_defeats_the_solver_is_named_and_the_run_goes_on(threads):
    amplitudes = {f"wire{wire}.offset_{axis}": "'300 um'" for wire in "12" for axis in "xy"}
    amplitudes |= {"wire1.diameter": "'100 um'", "shield.slot_angle": "{distribution='uniform', min=0, max='40 deg'}"}
    along = ", ".join(f"{{input='{key}', kind='periodic', period='0.1 m', amplitude={size}}}"
                      for key, size in amplitudes.items())
    options = setting(f"along=[{along}]", "frequency.points=3", AT_POINTS, *fixed("shield.slot_width=0.3 mm"),
                      "limit=[{metric='il', max='100 dB'}]", *SMOOTH)
    found = as_json("run", ROUND, *options, "--samples", 12, "--threads", threads, "-o", "r.h5")
    with h5py.File("r.h5") as result:
        unsolved = np.flatnonzero(result["status"][:] == 19)
    assert 0 < len(unsolved) == found["unsolved"] == 12 - found["passed"] < 12
    assert any(f"(cable {unsolved[0]}" in warning for warning in found["warnings"])
    assert "cannot be solved" in call("solve", "r.h5", "--sample", unsolved[0], status=2).stderr


@pytest.mark.parametrize("assignment, warning", [
    ("limit.far_end.min=[['25 MHz', '10 dB'], ['20 GHz', '-10 dB']]", 'is min = "10 dB"'),
    ("limit=[{metric='lcl', at='1 GHz', max='40 dB'}]", "was min meant?"),
    ("limit=[{metric='skew', min='-6 ps'}]", "on one side only"),
    ("ports.impedance=92 ohm", "give 46 ohm"),
    ("shield.thickness=9 mm", "was it meant in um?"),
    ("cable.length=1 mm", "was it meant in m?"),
    ("limit=[{metric='skew', max='6 ps'}]", "one frequency does not represent the band"),
])
def test_a_likely_slip_is_named(assignment, warning):
    study = FINE_WIRE if "represent" in warning else MAIN
    assert call("check", MAIN).stderr == ""
    assert warning in call("check", study, "--set", assignment).stderr


@pytest.mark.parametrize("assignment, advice", [
    ("limit.far_end.min=-10 dB", 'is min = "10 dB"'), ("limit={metric='Scd21-Sdd21', max='10 dB'}", 'max = "-10 dB"')])
def test_a_limit_on_far_end_conversion_of_the_wrong_sign_gives_no_yield(assignment, advice):
    assert advice in call("run", MAIN, *SMALL, "--set", assignment, status=2).stderr


def test_the_rounding_of_a_balanced_cable_is_not_ranked():
    said = call("sensitivity", FAULTS / "symmetric.toml").stdout
    assert "\nlcl does not vary" in said and "\nskew does not vary" in said and "cause" not in said
    slotted = as_json("sensitivity", FAULTS / "symmetric.toml", "--set", "shield.slot_width=50 um")
    assert slotted["sensitivity"]["lcl"]["std"] > 0


def test_numbers_with_leading_zeros_are_decimal():
    assert as_json("solve", ROUND, "--sample", "010") == as_json("solve", ROUND, "--sample", 10)
    assert as_json("check", ROUND, "--threads", "09", "--samples", "010")["threads"] == 9
    assert "--array=0-9" in call("submit", ROUND, "--jobs", "010", "--dry-run").stdout


def test_notices_reach_a_log_as_they_happen():
    arguments = command("run", ROUND, "--samples", 3_000_000, "--threads", 1, "--checkpoint-every", 0.1, "-o", "r.h5")
    for is_done in (Path("r.h5.twinyield-checkpoint").exists, lambda: "starting afresh" in Path("log").read_text()):
        with open("log", "w") as log, subprocess.Popen(arguments, stderr=log) as process:
            while not is_done():
                assert process.poll() is None
                time.sleep(0.01)
            process.kill()


def test_compare_judges_impedance_delay_and_skew_and_leads_with_the_share_that_passes():
    grid = setting("frequency.stop=10 GHz", "frequency.points=200", AT_POINTS, "limit.loss.to=10 GHz",
                   "limit.scd.to=10 GHz")
    found = as_json("run", FINE_WIRE, *grid, "--samples", 500, "-o", "r.h5")
    reels = as_json("export", "r.h5", "--sample", *range(30), "-o", "reel")["files"]
    rng = np.random.default_rng(5)
    for name in reels:
        reel = skrf.Network(name)
        reel.s += 2e-4 * rng.normal(size=(200, 4, 4, 2)) @ [1, 1j]
        reel.write_touchstone(name)
    compared = as_json("compare", "r.h5", *reels)
    with h5py.File("r.h5") as result:
        for name, error in {"impedance": 0.1, "impedance_cm": 0.1, "delay": 3e-13, "skew": 3e-13}.items():
            measured = [file["scalars"][name] for file in compared["files"]]
            assert measured == pytest.approx(result["scalars"][name][:30], abs=error)
        passes = np.all([limit["margin"][:30] >= 0 for limit in result["limits"].values()], axis=0)
    assert [file["verdict"] == "passes" for file in compared["files"]] == list(passes) and 0 < passes.sum() < 30
    assert (compared["summary"]["passed"], compared["summary"]["yield"]) == (passes.sum(), found["yield"])
    said = call("compare", "r.h5", *reels).stdout
    assert f"{passes.sum()} of 30 files pass" in said and "Predicted" in said and len(said.splitlines()) < 45


def test_the_report_ranks_the_true_causes_of_skew():
    call("run", FINE_WIRE, *setting("frequency.points=20"), "-o", "r.h5", "--report")
    charts = [chart for chart in charts_in("r.html", "scatter") if "skew" in chart["title"].lower()]
    with h5py.File("r.h5") as result:
        inputs, skew = result["inputs"], result["scalars/skew"][:]
        causes = [inputs[key][:] + sign * inputs["wire2" + key[5:]][:]
                  for key in inputs if key.startswith("wire1") for sign in (-1, 1)]
    shares = [np.corrcoef(cause, skew)[0, 1] ** 2 for cause in causes]
    # Each chart is known by the values that it draws.
    shown = [next(i for i, cause in enumerate(causes) if np.allclose(cause[chart["cables"]], chart["x_values"], atol=0))
             for chart in charts]
    printed = [int(chart["subtitle"].split()[0]) / 100 for chart in charts]
    assert printed == pytest.approx([shares[i] for i in shown], abs=0.02)
    assert {i for i, share in enumerate(shares) if share > 0.03} <= set(shown) != set()
    assert all(shares[i] > 0.005 for i in shown)
    call("run", FAULTS / "symmetric.toml", "-o", "balanced.h5", "--report")
    assert charts_in("balanced.html", "scatter") == []


def test_the_report_draws_each_measured_curve_as_it_is():
    call("run", ROUND, "--samples", 200, "-o", "r.h5")
    call("solve", "r.h5", "--sample", 1, "--set", "frequency.points=4000", "-o", "reel.s4p")
    reel = skrf.Network("reel.s4p")
    reel.s[:, 1, 0] *= 1.01
    reel.s[:, 1, 2] += 0.003
    reel.write_touchstone("reel.s4p")
    curves = as_json("inspect", "reel.s4p")["metrics"]
    call("report", "r.h5", "--measured", *["reel.s4p"] * 30)
    (chart,) = (chart for chart in charts_in("r.html", "curves") if "(LCTL)" in chart["title"])
    drawn = [curve for curve in chart["curves"] if curve["label"].startswith("measured")]
    assert len(drawn) == 2 * 30
    for curve, whole in zip(drawn, (curves["lctl"], curves["tctl"])):
        assert min(curve["y"]) == pytest.approx(min(whole), abs=0.01)
        assert np.median(curve["y"]) == pytest.approx(np.median(whole), abs=0.2)


def test_a_design_that_fails_without_tolerances_is_pointed_out():
    few = ["--samples", 20, *setting("frequency.points=5", *SMOOTH)]
    warned = as_json("run", ROUND, *few,
                     *setting('limit=[{metric="impedance", max="90 ohm"}, {metric="il", max="99 dB"}]'))["warnings"]
    assert ["limit.impedance" in line for line in warned if "nominal cable fails" in line] == [True]
