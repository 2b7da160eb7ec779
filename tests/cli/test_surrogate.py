"""A run through the surrogate is held against the same run with every cable solved directly."""
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest
from program import ROOT, as_json, call, command, setting

MAIN = ROOT / "studies/26awg.toml"
QUICK = ["frequency.points=200", "frequency.start=100 MHz"]
FEW_INPUTS = [*QUICK, "wire.diameter=0.415 mm", "wire.plating_thickness=1 um", "wire.offset_y=0", "shield.slot_width=0",
              "wire.permittivity.sigma=0"]
TURNING = '{distribution="uniform", min="0 deg", max="360 deg"}'


def largest_difference(options, samples):
    """Returns the largest difference in any worst value or margin under 80 dB, and the summary of the fitted run.

    The scalars have units of their own, and so are checked here.
    """
    summary = as_json("run", MAIN, "--samples", samples, "-o", "fitted.h5", *setting(*options))
    direct = as_json("run", MAIN, "--samples", samples, "-o", "direct.h5", *setting(*options, "model.surrogate=false"))
    assert "surrogate" not in direct
    with h5py.File("fitted.h5") as fitted, h5py.File("direct.h5") as truth:
        assert np.array_equal(fitted["status"], truth["status"])
        assert fitted.attrs["surrogate_error"] == summary["surrogate"]["error"]
        for name, allowed in {"impedance": 0.01, "impedance_cm": 0.01, "delay": 2e-13, "skew": 5e-14}.items():
            assert np.nanmax(abs(fitted[f"scalars/{name}"][:] - truth[f"scalars/{name}"][:])) <= allowed, name
        names = [f"worst/{name}" for name in truth["worst"]] + ["limits/near_end/margin", "limits/far_end/margin"]
        return max(abs(fitted[name][:] - truth[name][:])[truth[name][:] < 80].max(initial=0) for name in names), summary


@pytest.mark.parametrize("options", [
    QUICK,
    [*FEW_INPUTS, "wire.offset_x.sigma=60 um", "wire.insulation_diameter.sigma=30 um"],
    [*QUICK, 'shield.slot_angle={mean="0 deg", sigma="10 deg"}'],
    [*FEW_INPUTS, "cable.pitch=1.425 mm", 'cable.length={mean="3 m", sigma="1 cm"}'],
    [*FEW_INPUTS, 'wire1.offset={distribution="rayleigh", sigma="8 um"}', f"wire1.offset_angle={TURNING}"],
    [*FEW_INPUTS, 'wire.ovality={distribution="rayleigh", sigma="15 um"}', f"wire.ovality_angle={TURNING}"],
], ids=["as it stands", "wide", "a slot that sways", "many impossible", "a turning offset", "a turning oval"])
def test_the_surrogate_agrees_with_direct_solves(options):
    difference, summary = largest_difference(options, 200)
    assert summary["surrogate"]["used"] and summary["surrogate"]["checked"] >= 64
    assert 0 < summary["surrogate"]["error"] <= 0.1
    assert 0 < difference <= 0.1


def test_the_surrogate_follows_a_drain_that_lifts_the_foil_in_some_cables_and_not_in_others():
    """A drain of a quarter of the insulation's diameter just reaches the flat foil, so the fields have a kink there."""
    difference, summary = largest_difference([*FEW_INPUTS, 'drain.diameter={mean="0.355 mm", sigma="3 um"}'], 200)
    assert summary["surrogate"]["used"] and 0 < difference <= 0.1


def test_a_surrogate_that_fails_only_in_the_tails_serves_the_middle_and_leaves_them_to_direct_solves():
    wide = [*FEW_INPUTS, "wire.insulation_diameter=1.42 mm", "wire.offset_x.sigma=120 um"]
    difference, summary = largest_difference(wide, 200)
    assert summary["surrogate"]["used"] and 0 < difference <= 0.1
    with h5py.File("fitted.h5") as fitted, h5py.File("direct.h5") as truth:
        solved_directly = fitted["scalars/impedance"][:] == truth["scalars/impedance"][:]
    assert 0 < solved_directly.mean() < 0.2


def test_a_wandering_slot_falls_back_and_says_so():
    options = [*FEW_INPUTS, "wire.offset_x=0", "wire.insulation_diameter=1.42 mm", "shield.slot_width=0.2 mm",
               f"shield.slot_angle={TURNING}"]
    difference, summary = largest_difference(options, 20)
    assert not summary["surrogate"]["used"] and difference == 0
    assert "falls back to direct solves" in call("show", "fitted.h5").stderr
    # The run is far too long to end, so the notice can only have come as it happened.
    arguments = command("run", MAIN, "--samples", 1_000_000, "-o", "long.h5", *setting(*options))
    with subprocess.Popen(arguments, stderr=subprocess.PIPE, text=True) as process:
        assert any("falls back to direct solves" in line for line in process.stderr)
        process.kill()


@pytest.mark.parametrize("surrogate, samples", [("true", 5000), ("false", 100)])
def test_the_file_is_the_same_for_any_thread_count(surrogate, samples):
    for threads in (1, 3):
        call("run", MAIN, "--samples", samples, "--threads", threads, "-o", f"{threads}.h5",
             *setting(*FEW_INPUTS, f"model.surrogate={surrogate}"))
    assert Path("1.h5").read_bytes() == Path("3.h5").read_bytes()


@pytest.mark.parametrize("name", ["round-air", "round-coated", "oval", "26awg"])
def test_a_balanced_cable_shows_over_120_db(name):
    summary = as_json("run", ROOT / f"studies/paper/{name}.toml", "--samples", 3)
    assert summary["metrics"]["lcl"]["min"] > 120 and summary["metrics"]["lctl"]["min"] > 120


@pytest.mark.parametrize("assignment, parts", [
    ("wire.insulation_diameter=0.3 mm", "conductor of wire 1 does not fit inside its insulation"),
    ("cable.pitch=1.4 mm", "wire 1 and wire 2 overlap"),
    ("cable.pitch=2 mm", "drain cannot touch the insulation"),
    ("shield.slot_width=2 mm", "slot is wider than a tenth of the shield"),
])
def test_impossible_geometry_names_the_parts(assignment, parts):
    assert parts in call("solve", MAIN, "--set", assignment, status=2).stderr
