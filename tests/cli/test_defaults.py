"""Studies that once gave a wrong yield under default settings. The right values come from a far denser grid, from the
input that was meant, or from a closed form.
"""
import math
import shutil
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest
from program import AT_POINTS, FAULTS, ROOT, ROUND, as_json, call, command, setting
from scipy import stats

CONNECTOR = 'fixture={file="connector.s4p", outer=[1, 3], inner=[2, 4]}'
ANY_ANGLE = '{distribution="uniform", min="0 deg", max="360 deg"}'
NORMAL_OD = 'wire.insulation_diameter={mean="1.3035 mm", sigma="8 um"}'


@pytest.fixture(autouse=True)
def cases(in_empty_folder):
    shutil.copytree(FAULTS / "defaults", ".", dirs_exist_ok=True)


def yield_of(study, *changes):
    return as_json("run", study, *setting(*changes))["yield"]


def margin_of(study, *changes):
    return as_json("solve", study, *setting(*changes))["limits"][0]["margin"]


def refusal_of(study, *changes, verb="run"):
    return call(verb, study, *setting(*changes), status=2).stderr


def test_a_loss_over_300_db_is_judged_as_it_is():
    assert yield_of("il-cap.toml") == 0
    assert margin_of("il-cap.toml") == pytest.approx(100 * (3.1 - 3.42), abs=0.6)


@pytest.mark.parametrize("grid", [[], ["frequency.points=431"], ["frequency.points=2"]])
def test_a_resonance_is_found_with_any_number_of_points(grid):
    assert yield_of("resonance.toml", *grid) == pytest.approx(0.5, abs=0.01)


def test_the_peaks_of_the_ripple_count_wherever_the_points_lie():
    assert yield_of(ROUND, "frequency.points=400") == pytest.approx(0.794, abs=0.002)
    assert yield_of(ROUND, "frequency.points=400", AT_POINTS) == pytest.approx(0.801, abs=0.002)


@pytest.mark.slow
def test_the_peaks_of_a_wandering_offset_count_too():
    assert yield_of(ROOT / "studies/along/wandering-offset.toml", "sampling.samples=200", "model.full_wave=false") == 0.855


@pytest.mark.parametrize("grid", [[], ['frequency={values=["1 GHz"]}'], [AT_POINTS]])
def test_a_limit_is_judged_beyond_the_studys_band(grid):
    assert yield_of("beyond-band.toml", *grid) == 0


@pytest.mark.parametrize("microns", [29, 30, 32, 34])
def test_the_bottom_of_a_narrow_notch_is_found(microns):
    changes = ["cable.length=3 m", 'frequency={start="5.2 GHz", stop="5.6 GHz"}', 'limit={metric="il_cm", max="41.5 dB"}',
               f'along={{input="wire1.offset_x", kind="periodic", amplitude="{microns} um", period="20 mm"}}']
    dense = margin_of("beyond-band.toml", *changes, AT_POINTS, "frequency.points=10000", "output.metrics=il")
    assert margin_of("beyond-band.toml", *changes) == pytest.approx(dense, abs=0.05)


def test_so_is_that_of_a_long_cable_whose_modes_cancel():
    changes = ["cable.length=100 m", "wire.permittivity.sigma=0.05", "frequency.stop=2 GHz", "sampling.samples=32",
               'limit={metric="il", max="1.5 dB/m"}', "output.metrics=il"]
    found = as_json("run", "beyond-band.toml", *setting(*changes, "model.surrogate=false"))["limits"][0]
    at = found["worst_frequency"]
    close = f'frequency={{start="{at - 2e6} Hz", stop="{at + 2e6} Hz", points=5000, judge="points"}}'
    dense = as_json("solve", "beyond-band.toml", "--sample", found["worst_sample"], *setting(*changes, close))["limits"][0]
    assert found["yield"] == 31 / 32 and found["worst_margin"] == pytest.approx(dense["margin"], abs=0.05)


def test_a_gate_never_passes_a_study_with_no_limit():
    assert "no limit" in call("run", "il-cap.toml", *setting("limit=[]"), "--min-yield", "90%", status=3).stderr


def test_half_of_an_offset_does_not_hide_a_scattered_one():
    assert "state wire1.offset_x too" in refusal_of("rayleigh.toml", "wire1.offset_y=1 um")
    call("check", "rayleigh.toml", *setting("wire1.offset_y=1 um", "wire1.offset_x=0"))


def test_a_limit_with_one_end_outside_the_band_needs_the_other():
    assert "both from and to" in refusal_of("beyond-band.toml", 'limit=[{metric="il", from="9 GHz", max="8 dB"}]')


def test_points_may_be_left_out_unless_only_they_are_judged():
    band = 'frequency={start="10 MHz", stop="5 GHz"}'
    assert margin_of("beyond-band.toml", band) == pytest.approx(margin_of("beyond-band.toml"), abs=1e-9)
    assert "frequency.points is missing" in refusal_of("beyond-band.toml", band, AT_POINTS)


@pytest.mark.parametrize("study, changes, advice", [
    ("scalar-band.toml", [], "tdr_impedance"),
    ("skew-band.toml", [], "skew_curve"),
    ("scalar-band.toml", ['limit={metric="impedance", min=[["1 MHz", "90 ohm"], ["2 GHz", "97 ohm"]]}'], "tdr_impedance"),
    ("scalar-band.toml", ['limit={metric="delay", f_unit="GHz", unit="ns", max="9 + f"}'], "with at"),
    ("scalar-band.toml", ['limit={metric="skew", max="5 ps"}', "cable.length=10 m"], "skew_curve"),
    ("scalar-band.toml", ['limit={metric="rl", max="40 dB"}'], "was min meant")])
def test_a_limit_that_one_frequency_cannot_answer_is_refused(study, changes, advice):
    assert advice in refusal_of(study, *changes)


def test_a_limit_binds_both_ends_unless_it_says_otherwise():
    assert [yield_of("end2.toml", *end) for end in ([], ["limit.1.end=1"], ["limit.1.end=2"])] == [0, 1, 0]


@pytest.mark.parametrize("size, angle", [("offset", "offset_angle"), ("ovality", "ovality_angle")])
def test_a_scattered_size_with_no_angle_points_anywhere(size, angle):
    changes = [] if size == "offset" else ['wire.offset={distribution="fixed", mean=0}', "limit.1.min=58 dB",
                                           'wire.ovality={distribution="rayleigh", sigma="15 um"}']
    found = as_json("run", "rayleigh.toml", *setting(*changes))
    stated = yield_of("rayleigh.toml", *changes, f"wire.{angle}={ANY_ANGLE}")
    assert 0.1 < stated < 0.95 and found["yield"] == pytest.approx(0.743 if size == "offset" else stated, abs=0.015)
    assert found["warnings"] == []


def test_tighter_tolerances_are_ruled_out_only_if_they_cannot_help():
    assert "will not mend" not in call("run", "rayleigh.toml", *setting("wire.offset_angle=0 deg")).stderr
    assert "will not mend" in call("run", "beyond-band.toml").stderr


def test_a_limit_on_loss_needs_every_loss_stated():
    assert "wire.loss_tangent must be stated" in refusal_of("no-df.toml")
    assert "shield.roughness must be stated" in refusal_of("smooth.toml", "wire.roughness=0.3 um")
    assert "wire.roughness must be stated" in refusal_of("smooth.toml", "shield.roughness=0", "wire1.roughness=0")
    smooth = ["wire.roughness=0", "shield.roughness=0"]
    assert yield_of("smooth.toml", *smooth) == 1
    assert yield_of("smooth.toml", "wire.roughness=0.3 um", "shield.roughness=0.3 um") == 0
    assert "cable.fill_loss_tangent" in refusal_of("smooth.toml", *smooth, "cable.fill_permittivity=1.5")
    assert "liner_loss_tangent" in refusal_of("smooth.toml", *smooth, 'shield={liner_thickness="9 um", liner_dk=3}')


@pytest.mark.parametrize("verb", ["check", "solve", "sensitivity", "allocate"])
def test_every_command_refuses_alike(verb):
    assert "must be stated" in refusal_of("smooth.toml", "wire.permittivity.sigma=0.01", verb=verb)


def test_a_sweep_may_state_what_the_study_leaves_out():
    sweep = setting("wire.roughness=0", "limit.1.max=12 dB", 'sweep={key="shield.roughness", values=["0 um", "2 um"]}')
    call("check", "smooth.toml", *sweep)
    assert as_json("sweep", "smooth.toml", *sweep)["yield"] == [1, 0]


@pytest.mark.parametrize("change, cause", [
    ("wire.plating=tin", "without wire.plating_thickness"),
    ("wire.outer_skin_permittivity=2.3", "without wire.outer_skin_thickness"),
    ("shield.liner_thickness=10 um", "liner_permittivity"),
    ('shield={overlap_step="20 um", overlap_void="0.2 mm"}', "overlap_angle must be stated"),
    ('wire.loss_tangent="0.05 % ± 0.01 %, Cpk 1"', "both in %")])
def test_what_would_be_left_out_or_guessed_is_refused(change, cause):
    assert cause in refusal_of("between-wires.toml", change)


def test_insulation_is_never_taken_for_air_in_a_verdict():
    Path("air.toml").write_text(Path("seam.toml").read_text().replace("permittivity = 2.03\n", ""))
    assert "no permittivity" in refusal_of("air.toml")
    assert "no permittivity" in call("solve", "air.toml", *setting("limit=[]")).stderr


@pytest.mark.parametrize("key, limit", [("insulation_diameter", 'metric="lcl", min="25 dB"'),
                                        ("offset_x", 'metric="rl", min="22 dB"')])
def test_wires_are_not_taken_to_vary_in_step_where_that_hides_a_failure(key, limit):
    changes = [f"along.capstan.input=wire.{key}", "along.capstan.amplitude={distribution='fixed', mean='20 um'}",
               f"limit={{{limit}}}", "sampling.samples=32"]
    assert "along.capstan.phase must be stated" in refusal_of("resonance.toml", *changes)
    assert yield_of("resonance.toml", *changes, "along.capstan.phase=0") == 1
    assert yield_of("resonance.toml", *changes, f"along.capstan.phase={ANY_ANGLE}") < 0.5
    call("check", "resonance.toml", *setting(*changes, "along.capstan.period.sigma=1 mm"))
    for tied in (["along.capstan.period.sigma=0.1 mm"],
                 ["along.capstan.period.sigma=1 mm", "along.capstan.period.between_wires=1"]):
        assert "phase must be stated" in refusal_of("resonance.toml", *changes, *tied)


def test_a_spread_of_foaming_is_in_points():
    assert yield_of("foam-spread.toml") == pytest.approx(0.889, abs=0.003)


def test_a_limit_per_length_is_on_the_bare_cable():
    changes = ["frequency.stop=19 GHz", "limit.1.at=18 GHz", "limit.1.max=4.7 dB/m"]
    assert yield_of("short.toml", CONNECTOR, *changes) == 1
    assert margin_of("short.toml", CONNECTOR, *changes) == pytest.approx(margin_of("short.toml", *changes), abs=1e-9)
    assert yield_of("short.toml", CONNECTOR, *changes, "limit.1.max=4.7 dB") == 0

    call("solve", "short.toml", *setting(CONNECTOR, *changes), "-o", "link.s4p")
    call("run", "short.toml", *setting(CONNECTOR, *changes))
    assert as_json("compare", "short.h5", "link.s4p")["files"][0]["verdict"] == "not judged"


def test_a_file_with_a_limit_that_is_not_judged_never_counts_as_passed():
    limits = 'limit=[{name="near", metric="il", max="3 dB", at="2 GHz"}, {name="far", metric="il", max="9 dB", at="15 GHz"}]'
    call("run", "short.toml", "--samples", 16, *setting(limits))
    for name, df in (("good.s4p", 0.0004), ("bad.s4p", 0.03)):
        call("solve", "short.toml", "-o", name,
             *setting("limit=[]", "frequency={start='1 GHz', stop='5 GHz', points=401}", f"wire.loss_tangent={df}"))
    found = as_json("compare", "short.h5", "good.s4p", "good.s4p", "bad.s4p", "--ports", "1,3,2,4")
    assert [limit["verdict"] for limit in found["files"][0]["limits"]] == ["passes", "not judged"]
    assert [file["verdict"] for file in found["files"]] == ["not judged", "not judged", "fails"]
    assert [found["summary"][key] for key in ("passed", "failed", "not_judged")] == [0, 1, 2]
    assert found["summary"]["share_interval"] == pytest.approx([0, stats.beta.ppf(0.975, 3, 1)])


def test_a_fixture_must_cover_every_limit():
    assert "never extrapolated" in refusal_of("ild.toml", 'limit={metric="rl", from="1 GHz", to="40 GHz", min="3 dB"}')


def test_ild_has_one_margin_on_any_grid():
    margins = [margin_of("ild.toml", *grid) for grid in ([], ["frequency.spacing=log"], ["frequency.points=3"],
                                                         ["frequency.spacing=log", AT_POINTS,
                                                          "frequency.points=20000"])]
    assert margins == pytest.approx([-3.98] * 4, abs=0.03)


def test_ild_is_fitted_over_its_limits_own_band():
    solved = as_json("solve", "ild.toml", *setting("frequency.stop=8 GHz"))
    f, loss = np.array(solved["frequency"]) / 1e9, np.array(solved["metrics"]["il"])
    terms, weights = np.array([f ** 0, f ** 0.5, f, f ** 2]).T, 10 ** (-loss / 20)
    fit = terms @ np.linalg.lstsq(terms * weights[:, None], loss * weights, rcond=None)[0]
    assert margin_of("ild.toml", "limit.1.to=8 GHz") == pytest.approx(1 - np.abs(loss - fit).max(), abs=0.02)


def test_thirty_readings_promise_no_more_than_they_show():
    found = as_json("run", "gauge-ppm.toml", "--samples", 100_000)
    fewest, most = found["failures_ppm_interval"]
    assert fewest < 7400 < most and found["readings"] == 30
    gated = call("run", "gauge-ppm.toml", "--samples", 100_000, "--min-yield", "95%", status=3)
    assert "gauge readings" in gated.stderr
    assert yield_of("gauge-ppm.toml", "sampling.samples=10000", "wire.insulation_diameter.population=true") == 1

    allocated = as_json("allocate", "gauge-ppm.toml", "--yield", "99.9%", "--samples", 1000)
    assert allocated["allocation"][0]["factor"] < 1 and allocated["yield_interval"][0] >= 0.999


def test_an_allocation_that_the_readings_cannot_show_writes_nothing():
    allocate = ["allocate", "gauge-ppm.toml", "--samples", 1000, *setting('allocate.floor.wire.insulation_diameter="7 um"')]
    call(*allocate, "--yield", "80%")
    files = {path: path.read_bytes() for path in Path().iterdir()}
    assert "more gauge readings" in call(*allocate, "--yield", "98%", status=1).stderr
    assert {path: path.read_bytes() for path in Path().iterdir()} == files


def test_readings_that_are_all_alike_show_no_spread():
    Path("flat.csv").write_text("OD (mm)\n" + "1.30\n" * 20)
    assert "no two readings that differ" in refusal_of("gauge-ppm.toml", "wire.insulation_diameter.file=flat.csv")


@pytest.mark.parametrize("last_row, remedy", [("31,2.5", 'valid=["1 mm", "3 mm"]'), ("rework,1.4", 'rows="2-"')])
def test_a_row_in_doubt_is_never_dropped_from_a_verdict(last_row, remedy):
    Path("gauge30.csv").write_text(Path("gauge30.csv").read_text() + last_row + "\n")
    refusal = refusal_of("gauge-ppm.toml")
    assert "line 32 of gauge30.csv would be left out" in refusal and remedy.split("=")[0] + " = " in refusal
    assert "line 32 of gauge30.csv would be left out" in refusal_of("gauge-ppm.toml", "limit=[]")
    settled = [f"wire.insulation_diameter.{key}" for key in (remedy, "population=true")]
    assert yield_of("gauge-ppm.toml", *settled, "sampling.samples=4096") == pytest.approx(30 / 31, abs=0.001)


def test_the_gate_goes_by_the_lower_end_and_says_how_many_cables_would_show_it():
    run = ["run", "gauge-ppm.toml", *setting(NORMAL_OD), "--samples", 10_000]
    needed = math.ceil(math.log(0.025) / math.log(0.99999))
    assert f"--samples {needed}" in call(*run, "--min-yield", "99.999%", status=3).stderr
    call(*run, "--min-yield", "99.9%")
    with h5py.File("gauge-ppm.h5") as result:
        passed = result.attrs["passed"]
    low = stats.beta.ppf(0.025, passed, 10_001 - passed)
    call(*run, "--min-yield", low - 1e-7)
    call(*run, "--min-yield", low + 1e-7, status=3)


def test_a_warning_stands_next_to_the_yield():
    lines = subprocess.run(command("run", "beyond-band.toml"), stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                           text=True).stdout.splitlines()
    assert lines[0].startswith("warning: ") and lines[3].startswith("Yield")
