"""These cables' answers were computed independently."""
import json
import tomllib
from pathlib import Path

import h5py
import numpy as np
import pytest
from program import MIXED, REFERENCE, ROOT, as_json, setting
from scipy.linalg import expm
from scipy.special import ive, kve


def imbalance(matrices):
    return (matrices[:, 0, 0] - matrices[:, 1, 1]) / 2


def scattering_by_matrix_exponential(z, y, length):
    n = len(z)
    one, zero = np.eye(n), np.zeros((n, n))
    far = expm(-length * np.block([[zero, z / 50], [y * 50, zero]]))
    plus, minus = np.hstack([one, one]), np.hstack([one, -one])
    s = np.vstack([minus, plus @ far]) @ np.linalg.inv(np.vstack([plus, minus @ far]))
    return MIXED @ s @ MIXED.T if n == 2 else s


def tolerances(path, frequency):
    """Returns those of each whole matrix, and those of its imbalance with a floor. Each is a few times the error seen."""
    study = tomllib.loads(path.read_text())
    if study.get("model", {}).get("cross_section") == "conformal":
        return dict.fromkeys("RLGC", 3e-9), dict.fromkeys("RLC", (1e-6, 1e-9))
    if "overlap_step" in study["shield"]:
        # The reference takes the step's corner as perfectly sharp, to first order in the skin depth.
        return {"R": 6e-3, "L": 4e-5, "G": 3e-5, "C": 1.5e-5}, {"L": (0.015, 1e-7), "C": (1.5e-3, 1e-8)}
    if path.parent.name == "constructions":
        return ({"R": 6e-3, "L": 4e-5, "G": 3e-5, "C": 1.5e-5},
                {"R": (0.05, 2e-5), "L": (1.5e-3, 4e-7), "C": (1.5e-3, 1e-8)})
    if "slot_width" in study["shield"]:
        return ({"R": 1e-2, "L": 6e-5, "G": 3e-3, "C": 3e-6},
                {"L": (np.where(frequency < 1e10, 0.15, 0.06), 1e-7), "C": (4e-4, 1e-8)})
    if study["shield"]["shape"] == "round":
        return {"R": 4e-4, "L": 2e-5, "G": 2e-5, "C": 3e-6}, {"R": (1e-4, 1e-7), "L": (1e-5, 1e-8), "C": (1e-5, 1e-8)}
    return ({"R": 3e-3, "L": np.where(frequency < 1e8, 3e-4, 1e-5), "G": 3e-5, "C": 5e-6},
            {"R": (0.03, 2e-5), "L": (5e-5, 4e-7), "C": (3e-5, 1e-8)})


def decibels_allowed(path):
    """Of Scd11 and Scd21. The reference's slot is in perfect metal, and the oval's imbalances of L and C all but cancel."""
    if path.stem.startswith("conformal"):
        return 1e-4
    if "slot" in path.stem:
        return 1.6
    return 0.8 if path.stem == "oval" else 0.1 if path.parent.name == "constructions" else 0.01


QUASI_STATIC = sorted([*REFERENCE.glob("*.toml"), *REFERENCE.glob("constructions/*.toml")])


@pytest.mark.parametrize("path", QUASI_STATIC, ids=lambda path: path.stem)
def test_a_reference_cable_agrees(path):
    want = {key: np.array(value) for key, value in json.loads(path.with_suffix(".json").read_text()).items()}
    solved = as_json("solve", path, "--set", "model.full_wave=false")
    got = {key: np.array(solved[key]) for key in ("frequency", *"RLGC", "S_re", "S_im")}
    assert got["frequency"] == pytest.approx(want["frequency"], rel=1e-9)

    whole, unequal = tolerances(path, want["frequency"])
    for key, tolerance in whole.items():
        scale = abs(want[key]).max((1, 2)) + 1e-12 * (key == "G")
        assert np.all(abs(got[key] - want[key]).max((1, 2)) <= tolerance * scale), key
    for key, (tolerance, floor) in unequal.items() if want["L"].shape[1] == 2 else ():
        allowed = tolerance * abs(imbalance(want[key])) + floor * want[key][:, 0, 0]
        assert np.all(abs(imbalance(got[key]) - imbalance(want[key])) <= allowed), f"imbalance of {key}"

    if want["L"].shape[1] == 2:
        ours, theirs = (abs(own["S_re"] + 1j * own["S_im"])[:, 2:, 0] for own in (got, want))
        decibels = 20 * np.log10(ours[theirs > 1e-5] / theirs[theirs > 1e-5])
        assert np.all(abs(decibels) < decibels_allowed(path))

    if path.stem.startswith("conformal"):
        s = want["S_re"] + 1j * want["S_im"]
    else:
        # A small error in L C turns the phase a lot, so S is held against the program's own matrices.
        omega = 2 * np.pi * got["frequency"][:, None, None]
        lines = zip(got["R"] + 1j * omega * got["L"], got["G"] + 1j * omega * got["C"])
        s = np.array([scattering_by_matrix_exponential(z, y, solved["inputs"]["cable.length"]) for z, y in lines])
    assert np.all(abs(got["S_re"] + 1j * got["S_im"] - s) <= 1e-4 * abs(s) + 1e-7 * abs(s[:, 1:2, 0:1]))


@pytest.mark.parametrize("width, added, allowed", [
    ("50 um", [0.00457 + 0.00182j, 0.00646 + 0.01021j, 0.00947 + 0.09197j, 0.02260 + 0.43566j], 0.06),
    ("10 um", [0.00083 + 0.00011j, 0.00092 + 0.00046j, 0.00135 + 0.00457j, 0.00320 + 0.01902j], 0.24)])
def test_a_slot_adds_the_imbalance_that_eddy_currents_in_real_foil_give(width, added, allowed):
    def imbalance_with(slot):
        solved = as_json("solve", REFERENCE / "wrapped-slot.toml", *setting(
            f"shield.slot_width={slot}", 'frequency={values=["10 MHz", "100 MHz", "1 GHz", "5 GHz"]}',
            "model.full_wave=false"))
        return imbalance(np.array(solved["R"]) + 2j * np.pi * np.array(solved["frequency"])[:, None, None] * solved["L"])

    assert imbalance_with(width) - imbalance_with(0) == pytest.approx(added, rel=allowed)


def test_a_centred_coax_has_schelkunoffs_impedance_from_1_hz_to_200_ghz():
    solved = as_json("solve", REFERENCE / "conformal-coax.toml", *setting(
        "wire.offset_x=0", "wire.plating_thickness=0", "frequency.start=1 Hz", "frequency.stop=200 GHz",
        "frequency.points=200", "frequency.spacing=log"))
    omega, mu = 2 * np.pi * np.array(solved["frequency"]), 4e-7 * np.pi
    a, b, c = 0.2675e-3, 1.56e-3, 1.69e-3
    copper, aluminium = (np.sqrt(1j * omega * mu * sigma) for sigma in (5.8e7, 3.5e7))
    wire = copper / (2 * np.pi * a * 5.8e7) * ive(0, copper * a) / ive(1, copper * a)
    x, y = aluminium * b, aluminium * c
    fade = np.exp((x - y) + (x - y).real)
    tube = aluminium / (2 * np.pi * b * 3.5e7) * ((fade * ive(0, x) * kve(1, y) + kve(0, x) * ive(1, y))
                                                  / (ive(1, y) * kve(1, x) - fade * ive(1, x) * kve(1, y)))
    assert np.ravel(solved["R"]) == pytest.approx((wire + tube).real, rel=1e-9)
    assert np.ravel(solved["L"]) == pytest.approx((wire + tube).imag / omega + 2e-7 * np.log(b / a), rel=1e-7, abs=0)


def test_the_yield_and_statistics_match_independent_cables():
    want = json.loads((REFERENCE / "speed-conformal.json").read_text())
    summary = as_json("run", ROOT / "tools/benchmark/speed-conformal.toml", "-o", "r.h5")
    both = np.sqrt(1 / want["samples"] + 1 / summary["samples"])
    shares = [(summary["yield"], want["yield"])] + [(x["yield"], want["limits"][x["name"]]) for x in summary["limits"]]
    for got, share in shares:
        assert abs(got - share) < 4 * both * np.sqrt(share * (1 - share))
    with h5py.File("r.h5") as result:
        columns = [np.argmin(abs(result["frequency"][:] - f)) for f in want["frequency"]]
        rows = [list(result["quantile"]).index(q) for q in want["quantile"]]
        for metric in ("lcl", "lctl", "il"):
            got, std = result["statistics"][metric], np.array(want[metric]["std"])
            rounding = 1e-4
            assert np.all(abs(got["mean"][:][columns] - want[metric]["mean"]) < 4 * both * std + rounding)
            assert np.all(abs(got["std"][:][columns] - std) < 6 * both * std + rounding)
            # A tail's quantile scatters some four times as much as the mean.
            assert np.all(abs(got["quantiles"][:][rows][:, columns] - want[metric]["quantiles"])
                          < 16 * both * std + rounding)


@pytest.mark.parametrize("surrogate, samples", [("true", 100_000), ("false", 2000)])
def test_the_field_solvers_yield_is_that_of_an_eccentric_coax_in_closed_form(surrogate, samples):
    """The impedance falls with the wire's distance off centre, which has a Rayleigh distribution."""
    wire, shield, sigma, furthest = 0.5e-3, 1.5e-3, 0.1e-3, 0.2e-3
    least = 2e-7 * 299792458 * np.arccosh((wire**2 + shield**2 - furthest**2) / (2 * wire * shield))
    Path("coax.toml").write_text(f"""
        cable = {{ type = "coax", length = "1 m" }}
        wire = {{ diameter = "1 mm", material = "1e12 S/m", offset_x.sigma = "{sigma} m", offset_y.sigma = "{sigma} m" }}
        shield = {{ shape = "round", diameter = "3 mm", thickness = "0.1 mm", material = "1e12 S/m" }}
        frequency.values = ["10 GHz"]
        output.scalar_frequency = "10 GHz"
        limit = {{ metric = "impedance", min = "{least} ohm" }}""")
    found = as_json("run", "coax.toml", "--samples", samples, "--set", f"model.surrogate={surrogate}")
    assert ("surrogate" in found and found["surrogate"]["used"]) == (surrogate == "true")
    low, high = found["yield_interval"]
    assert low < 1 - np.exp(-(furthest / sigma)**2 / 2) < high
