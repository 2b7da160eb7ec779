"""These tests put fixtures around a cable, and hold measured cables against a result."""
from pathlib import Path

import h5py
import numpy as np
import pytest
import skrf
from program import AT_POINTS, MIXED, REFERENCE, ROOT, ROUND, as_json, call, matrices, setting

CABLE = REFERENCE / "26awg-unequal.toml"
FINE = ["frequency.start=0.1 GHz", "frequency.points=200"]


def fixture(file, table="fixture", outer="[1, 3]", inner="[2, 4]"):
    return [f"{table}.file={Path(file).resolve()}", f"{table}.outer={outer}", f"{table}.inner={inner}"]


def solved(study, length, *settings):
    return matrices(as_json("solve", study, *setting(f"cable.length={length}", *settings)))


@pytest.mark.parametrize("reference", ["50 ohm", "75 ohm"])
def test_a_cable_between_two_exported_ones_equals_the_whole(reference):
    call("solve", CABLE, *setting("cable.length=0.05 m", f"ports.impedance={reference}"), "-o", "end.s4p")
    assert abs(solved(CABLE, "0.2 m", *fixture("end.s4p")) - solved(CABLE, "0.3 m")).max() < 1e-9
    assert abs(solved(CABLE, "0.2 m", *fixture("end.s4p", "fixture2")) - solved(CABLE, "0.25 m")).max() < 1e-9


def test_a_coax_takes_a_two_port_and_a_long_cable_keeps_its_digits():
    coax = REFERENCE / "conformal-coax.toml"
    call("solve", coax, "--set", "cable.length=0.05 m", "-o", "end.s2p")
    between = solved(coax, "500 m", *fixture("end.s2p", outer="1", inner="2"))
    assert between == pytest.approx(solved(coax, "500.1 m"), rel=1e-6, abs=0)


def test_a_fixture_is_interpolated_with_its_delay_taken_out_and_never_extrapolated():
    # Each 250 MHz step turns the through paths by 21 degrees, where a straight line would be off by 0.017.
    call("solve", CABLE, *setting("cable.length=0.05 m", "frequency.start=50 MHz", "frequency.stop=20.05 GHz",
                                  "frequency.points=81"), "-o", "end.s4p")
    assert abs(solved(CABLE, "0.2 m", *FINE, *fixture("end.s4p")) - solved(CABLE, "0.3 m", *FINE)).max() < 2e-3
    said = call("check", CABLE, *setting("frequency.stop=21 GHz", *fixture("end.s4p")), status=2).stderr
    assert "covers 50 MHz to 20.05 GHz and is never extrapolated" in said
    assert "not joined wire to wire" in call("check", CABLE, *setting(*fixture("end.s4p", inner="[4, 2]"))).stderr


def test_unlike_fixtures_that_are_not_reciprocal_cascade_as_in_scikit_rf_in_solve_and_run():
    call("solve", CABLE, "-o", "cable.s4p")
    cable = skrf.Network("cable.s4p")
    cable.renumber([1, 2], [2, 1])
    rng = np.random.default_rng(1)
    ends = []
    for name in ("near", "far"):
        s = 0.8 * np.roll(np.eye(4), 2, axis=0) + rng.normal(0, 0.05, (20, 4, 4, 2)) @ [1, 1j]
        ends.append(skrf.Network(frequency=cable.frequency, s=s, z0=50))
        ends[-1].write_touchstone(name)
    link = MIXED @ (ends[0] ** cable ** ends[1]).s @ MIXED.T
    both = setting(*fixture("near.s4p", "fixture1", "[1, 2]", "[3, 4]"),
                   *fixture("far.s4p", "fixture2", "[3, 4]", "[1, 2]"))
    assert matrices(as_json("solve", CABLE, *both)) == pytest.approx(link, abs=1e-8)

    summary = as_json("run", CABLE, *both, "--samples", 2, "-o", "r.h5")
    with h5py.File("r.h5") as result:
        for name, (row, column) in {"lcl": (0, 2), "tcl": (2, 0), "lctl": (1, 2), "tctl": (3, 0), "rl_cm": (2, 2)}.items():
            want = -20 * np.log10(abs(link[:, row, column]))
            assert result["statistics"][name]["mean"][:] == pytest.approx(want, abs=0.01)
    assert summary["metrics"]["skew"]["nominal"] == as_json("solve", CABLE)["scalars"]["skew"]


def test_the_example_fixture_is_what_its_study_gives():
    folder = ROOT / "studies/fixture"
    stored = matrices(as_json("inspect", folder / "launch.s4p"), "mixed")
    assert stored == pytest.approx(matrices(as_json("solve", folder / "launch.toml")), abs=1e-5)


def test_compare_finds_a_cable_of_the_run_where_the_run_put_it():
    grid = setting("frequency.start=0.1 GHz", "frequency.points=200", AT_POINTS)
    summary = as_json("run", ROUND, *grid, "--samples", 2000, "-o", "r.h5")
    worst = summary["limits"][0]["worst_sample"]
    call("solve", "r.h5", "--sample", worst, "-o", "bad.s4p")
    call("solve", "r.h5", "--sample", 0, "--set", "ports.impedance=75 ohm", "-o", "other.s4p")
    shuffled = skrf.Network("other.s4p")
    shuffled.renumber([1, 2], [2, 1])
    shuffled.write_touchstone("first")
    call("solve", "r.h5", "--set", "frequency.stop=10 GHz", "--set", "cable.length=2 m", "-o", "long.s4p")

    bad, first, long = as_json("compare", "r.h5", "bad.s4p", "first.s4p", "long.s4p")["files"]
    assert bad["limits"][0]["verdict"] == "fails"
    assert bad["limits"][0]["margin"] == pytest.approx(summary["limits"][0]["worst_margin"], abs=1e-3)
    assert first["port_order"] == [1, 2, 3, 4]
    with h5py.File("r.h5") as result:
        for name, sign in (("lctl", 1), ("il", -1)):
            values = sign * result["worst"][name][:]
            assert first["metrics"][name]["worse_than"] == pytest.approx((values > values[0]).mean(), abs=1e-3)
    assert first["metrics"]["il"]["inside"] > 0.9 and long["metrics"]["il"]["inside"] == 0
    assert long["metrics"]["il"]["from_median"] > 1 and long["metrics"]["il"]["worse_than"] is None
    assert long["limits"][0]["verdict"] == "passes where measured"

    shuffled.s[:] = 0.1
    shuffled.write_touchstone("unclear")
    assert "give --ports" in call("compare", "r.h5", "unclear.s4p", status=2).stderr
    assert "1->2 and 3->4" in call("compare", "r.h5", "unclear.s4p", "--ports", "1,3,2,4", "--quiet").stdout


@pytest.mark.parametrize("quantiles, expected", [("[0.01, 0.5, 0.99]", pytest.approx(0, abs=1e-3)), ("[0.01, 0.99]", None)])
def test_a_distance_from_the_median_is_given_only_if_the_median_is_stored(quantiles, expected):
    study = REFERENCE / "conformal-offset.toml"
    call("run", study, "--samples", 10, "--set", f"output.quantiles={quantiles}", "-o", "r.h5")
    call("solve", study, "-o", "nominal.s4p")
    assert as_json("compare", "r.h5", "nominal.s4p")["files"][0]["metrics"]["lcl"]["from_median"] == expected
