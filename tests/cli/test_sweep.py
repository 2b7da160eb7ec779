"""Each point of a sweep is held against a run of its own."""
import os
from pathlib import Path

import h5py
import numpy as np
import pytest
from program import REFERENCE, ROOT, ROUND, SMALL, as_json, call, fixed, setting

FIELD = ROOT / "studies/26awg.toml"


def sweeping(*axes):
    return setting("sweep=[" + ", ".join(f"{{{axis}}}" for axis in axes) + "]")


def test_with_the_closed_forms_each_point_is_its_own_run_to_the_bit():
    grid = sweeping('key="wire.offset_x.sigma", start="4 um", stop="0.016 mm", points=3',
                    'key="cable.length", values=["0,5 m", "2 m"]')
    printed = as_json("sweep", ROUND, *SMALL, *grid, "-o", "s.h5")
    with h5py.File("s.h5") as sweep:
        assert sweep["wire.offset_x.sigma"][:].tolist() == [4e-6, 10e-6, 16e-6]
        assert [axis[0].name for axis in sweep["statistics/lcl/quantiles"].dims] == [
            "/wire.offset_x.sigma", "/cable.length", "/quantile", "/frequency"]
        assert printed["yield"] == sweep["yield"][:].tolist() and np.all(np.diff(sweep["yield"], axis=0) < 0)
        for i, j in np.ndindex(3, 2):
            point = setting(f"wire.offset_x.sigma={4 + 6 * i} um", f"cable.length={(0.5, 2)[j]} m")
            call("run", ROUND, *SMALL, *point, "-o", "r.h5")
            with h5py.File("r.h5") as run:
                assert sweep["yield_low"][i, j] == run.attrs["yield_low"]
                assert sweep["limits/far_end/yield"][i, j] == run["limits/far_end"].attrs["yield"]
                assert sweep["scalars/skew/std"][i, j] == run["scalars/skew"].attrs["std"]
                for name in ("nominal", "mean", "std", "min", "max", "quantiles"):
                    assert np.array_equal(sweep[f"statistics/lcl/{name}"][i, j], run[f"statistics/lcl/{name}"])
    assert as_json("show", "s.h5") == printed


def test_points_that_share_a_surrogate_are_within_a_tenth_of_a_decibel_of_direct_solves():
    few = ["--samples", 400, *setting("frequency.points=40", *fixed(
        "shield.slot_width=0", "wire.diameter=0.415 mm", "wire.offset_y=0", "wire.plating_thickness=1 um"))]
    grid = sweeping('key="wire.offset_x.sigma", values=["2 um", "12 um"]',
                    'key="wire.insulation_diameter.mean", values=["1.38 mm", "1.46 mm"]')
    sweep = as_json("sweep", FIELD, *few, *grid)
    assert len(set(np.ravel(sweep["surrogate_error"]))) == 1 and 0 < sweep["surrogate_error"][0][0] < 0.1
    for i, j in np.ndindex(2, 2):
        point = [f"{axis['key']}={axis['labels'][k]}" for axis, k in zip(sweep["axes"], (i, j))]
        run = as_json("run", FIELD, *few, *setting(*point, "model.surrogate=false"))
        for metric in ("lcl", "eltctl", "il"):
            for name in ("mean", "min", "max"):
                assert sweep["metrics"][metric][name][i][j] == pytest.approx(run["metrics"][metric][name], abs=0.1)


@pytest.mark.parametrize("study", ["conformal-offset", "wrapped"])
def test_with_no_distribution_it_is_a_plain_parameter_sweep(study):
    path = REFERENCE / f"{study}.toml"
    sweep = as_json("sweep", path, *sweeping('key="wire1.material", values=["silver", "tin"]'))
    assert sweep["samples"] == [1, 1] and sweep["yield_low"] == [1, 1] and sweep["axes"][0]["values"] == [0, 1]
    for i, metal in enumerate(sweep["axes"][0]["labels"]):
        solved = as_json("solve", path, *setting(f"wire1.material={metal}"))
        assert sweep["metrics"]["il"]["mean"][i] == pytest.approx(max(solved["metrics"]["il"]), rel=1e-5)


def test_points_with_other_frequencies_keep_their_yields():
    done = call("sweep", ROUND, *SMALL, *sweeping('key="frequency.points", values=[5, 9]'), "-o", "s.h5")
    with h5py.File("s.h5") as sweep:
        assert "no statistics over frequency" in done.stderr and "statistics" not in sweep and sweep["yield"].shape == (2,)


@pytest.mark.parametrize("axes, cause", [
    ([], "no [[sweep]]"),
    (['key="wire.diameter", values=["0.5 mm", "2 mm"]'], "wire.diameter = 2 mm"),
    (['key="wire.offst_x", values=["1 um"]'], "did you mean offset_x"),
    (['key="cable.length", values=[1, 2]'], "ambiguous"),
    (['key="cable.length", start="1 m", stop="2 GHz", points=3'], "units of one kind"),
    (['key="cable.length", values=[]'], "is empty"),
    (['key="cable.length", values=["1 m"]'] * 2, "swept twice"),
    (['key="cable.length", start="1 m", stop="2 m", points=1000', 'key="sampling.seed", start=1, stop=101, points=101'],
     "100000 points"),
    (['key="output.metrics", values=["il", "rl"]'], "other metrics"),
])
def test_the_whole_grid_is_validated_before_any_work(axes, cause):
    assert cause in call("sweep", ROUND, "--samples", "1e8", *sweeping(*axes), status=2).stderr
    assert os.listdir() == []


def test_an_axis_is_set_by_its_key():
    Path("s.toml").write_text(ROUND.read_text() + '[[sweep]]\nkey = "cable.length"\nvalues = ["1 m"]\n')
    options = setting("sweep.cable.length.start=1 m", "sweep.1.stop=100 m", "sweep.1.points=3", "sweep.1.spacing=log")
    assert as_json("sweep", "s.toml", *SMALL, *options)["axes"][0]["values"] == [1, 10, 100]
