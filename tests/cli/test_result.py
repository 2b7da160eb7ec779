"""The result file is held against NumPy's own statistics of the curves that it keeps."""
import os
from pathlib import Path

import h5py
import numpy as np
import pytest
from program import AT_POINTS, REFERENCE, ROUND, SMALL, SMOOTH, as_json, call, matrices, setting
from scipy.stats import beta

SOME_IMPOSSIBLE = setting('shield.slot_width={mean="50 um", sigma="40 um"}', "output.curves=true")


@pytest.fixture(scope="module")
def kept(tmp_path_factory):
    path = tmp_path_factory.mktemp("kept") / "r.h5"
    limits = """limit=[{name="near", metric="lcl", min=[["1 GHz", "42 dB"], ["10 GHz", "33 dB"]]},
                       {metric="il", max="6.4 dB"}, {metric="skew", min="-7 ps", max="7 ps"}]"""
    summary = as_json("run", ROUND, "-o", path, "--samples", 5000, *SOME_IMPOSSIBLE,
                      *setting("frequency={start='0.5 GHz', stop='20 GHz', points=40}", AT_POINTS, *SMOOTH, limits))
    with h5py.File(path) as result:
        yield path, summary, result


def test_statistics_are_those_of_the_kept_curves(kept):
    _, _, result = kept
    possible = result["status"][:] == 0
    assert len(result["statistics"]) == 9
    for name, stored in result["statistics"].items():
        curves = result["curves"][name][:][possible]
        for statistic in ("mean", "std", "min", "max"):
            assert stored[statistic][:] == pytest.approx(getattr(curves, statistic)(axis=0), abs=1e-9)
        error = abs(stored["quantiles"][:] - np.quantile(curves, result["quantile"][:], axis=0))
        assert np.all(error <= np.clip(curves.std(axis=0) / 20, 1e-6, 0.1))
        sign = -1 if name.startswith("il") else 1
        worst = sign * (sign * curves).min(axis=1)
        assert np.array_equal(result["worst"][name][:][possible], worst)
        sample = stored["worst_cable"].attrs["sample"]
        assert sample == np.flatnonzero(possible)[np.argmin(sign * worst)]
        assert stored["worst_cable"][:] == pytest.approx(result["curves"][name][sample], abs=1e-9)


def test_margins_and_yield_follow_from_the_curves(kept):
    _, summary, result = kept
    f, possible = result["frequency"][:], result["status"][:] == 0
    band = (f >= 1e9) & (f <= 10e9)
    distance = result["curves/lcl"][:][possible][:, band] - np.interp(f[band], [1e9, 10e9], [42, 33])
    margins = {"near": distance.min(axis=1), "il": 6.4 - result["worst/il"][:][possible],
               "skew": 7e-12 - abs(result["scalars/skew"][:][possible])}
    for name, margin in margins.items():
        assert result["limits"][name]["margin"][:][possible] == pytest.approx(margin, rel=1e-9, abs=1e-24)
        assert 0 < result["limits"][name].attrs["yield"] == (margin >= 0).sum() / 5000 < possible.mean()
    assert np.array_equal(result["limits/near/frequency"][:][possible], f[band][distance.argmin(axis=1)])
    passed = np.all([margin >= 0 for margin in margins.values()], axis=0).sum()
    assert summary["yield"] == result.attrs["yield"] == passed / 5000
    interval = [beta.ppf(0.025, passed, 5001 - passed), beta.ppf(0.975, passed + 1, 5000 - passed)]
    assert summary["yield_interval"] == [result.attrs["yield_low"], result.attrs["yield_high"]] == pytest.approx(interval)


def test_an_impossible_cable_is_counted_and_holds_the_only_nan(kept):
    path, summary, result = kept
    impossible = result["inputs/shield.slot_width"][:] < 0
    assert np.array_equal(result["status"][:] != 0, impossible)
    assert summary["invalid"] == impossible.sum() > 400
    assert "shield.slot_width is negative" in call("show", path).stdout
    assert "cannot exist" in call("solve", path, "--sample", impossible.argmax(), status=2).stderr

    def check(name, item):
        if not isinstance(item, h5py.Dataset):
            return
        assert "units" in item.attrs, name
        assert h5py.h5ds.is_scale(item.id) or all(len(axis) == 1 for axis in item.dims), name
        if "_FillValue" in item.attrs:
            assert np.isnan(item[:][impossible]).all() and np.isfinite(item[:][~impossible]).all(), name
        elif item.dtype.kind == "f":
            assert np.isfinite(item[:]).all(), name
    result.visititems(check)


def test_show_repeats_the_run(kept):
    path, summary, _ = kept
    assert as_json("show", path) == summary


@pytest.mark.parametrize("method", ["sobol", "random", "latin"])
def test_solve_rebuilds_cable_k(method):
    options = [*SMALL[2:], "--samples", 1500, "--seed", 9, *setting(f"sampling.method={method}", "output.curves=true")]
    call("run", ROUND, *options, "-o", "r.h5")
    with h5py.File("r.h5") as result:
        for k in (0, 1, 1499):
            solved = as_json("solve", ROUND, *options, "--sample", k)
            assert all(solved["inputs"][key] == values[k] for key, values in result["inputs"].items())
            s = matrices(solved)
            waves = {"lcl": s[:, 0, 2], "tcl": s[:, 2, 0], "lctl": s[:, 1, 2], "tctl": s[:, 3, 0], "il": s[:, 1, 0],
                     "rl": s[:, 0, 0], "il_cm": s[:, 3, 2], "rl_cm": s[:, 2, 2], "eltctl": s[:, 3, 0] / s[:, 1, 0]}
            for name, wave in waves.items():
                assert result["curves"][name][k] == pytest.approx(-20 * np.log10(abs(wave)), abs=1e-3)
    assert "numbered 0 to 1499" in call("solve", "r.h5", "--sample", 1500, status=2).stderr


def test_the_file_is_the_same_for_any_thread_count():
    for threads in (1, 2, 7):
        call("run", ROUND, "--samples", 9000, *SMALL[2:], *SOME_IMPOSSIBLE, "--threads", threads, "-o", f"{threads}.h5")
    assert Path("1.h5").read_bytes() == Path("2.h5").read_bytes() == Path("7.h5").read_bytes()


def test_each_precision_is_its_own_and_stays_within_a_hundredth_of_a_decibel():
    curves = {}
    for precision in ("double", "single", "mixed"):
        call("run", ROUND, "--samples", 100, *setting(f"model.precision={precision}", "output.curves=true"), "-o", "r.h5")
        with h5py.File("r.h5") as result:
            curves[precision] = result["curves/lctl"][:]
    assert (curves["double"] == curves["double"].astype(np.float32)).mean() < 0.01
    assert (curves["single"] == curves["single"].astype(np.float32)).mean() > 0.5
    assert not np.array_equal(curves["single"], curves["mixed"])
    for precision in ("single", "mixed"):
        assert abs(curves[precision] - curves["double"])[curves["double"] < 100].max() < 0.01


# A float resolves 4e-6 dB of these losses.
@pytest.mark.parametrize("precision, tolerance", [("double", 1e-7), ("mixed", 4e-6)])
def test_every_instruction_set_gives_the_same_statistics(precision, tolerance):
    means = []
    for name in call("--version").stdout.split("SIMD:")[1].split():
        call("run", ROUND, *SMALL, *setting("output.metrics=lctl", f"model.precision={precision}"), "-o", "r.h5",
             env=os.environ | {"TWINYIELD_SIMD": name})
        with h5py.File("r.h5") as result:
            assert result.attrs["instruction_set"].decode() == name
            means.append(result["statistics/lctl/mean"][:])
    assert np.ptp(means, axis=0).max() < tolerance


def test_a_result_runs_again_without_the_files_that_its_study_named():
    Path("tin.csv").write_text("reel,tin (um)\n1,1.0\n2,2.5\n3,4.0\n")
    Path("mask.csv").write_text("f (GHz),lcl (dB)\n1,40\n20,35\n")
    Path("s.toml").write_text(ROUND.read_text())
    call("run", "s.toml", *SMALL, "-o", "first.h5", *setting(
        'wire.plating_thickness={distribution="measured", file="tin.csv", column="tin", population=true}',
        "limit.near_end.min=mask.csv"))
    for name in ("tin.csv", "mask.csv", "s.toml"):
        os.remove(name)
    with h5py.File("first.h5") as result:
        assert set(result["inputs/wire2.plating_thickness"]) == {1e-6, 2.5e-6, 4e-6}
        Path("again.toml").write_bytes(result["study"][()])
    call("run", "again.toml")
    assert Path("again.h5").read_bytes() == Path("first.h5").read_bytes()


def test_a_coax_has_only_its_own_metrics():
    summary = as_json("run", REFERENCE / "conformal-coax.toml", "--samples", 1,
                      *setting("wire.offset_x=0", "wire.plating=1e12 S/m", "shield.material=1e12 S/m"))
    assert list(summary["metrics"]) == ["il", "rl", "impedance", "delay"]
    assert summary["metrics"]["impedance"]["mean"] == pytest.approx(59.9585 * np.log(1.56 / 0.2725), rel=1e-4)
