"""The dispersion of the two main modes and the first waveguide mode, against full-wave solutions."""
import json

import numpy as np
import pytest
from constructions import CONSTRUCTIONS, random_study, write
from program import AT_POINTS, REFERENCE, ROOT, ROUND, as_json, call, charts_in, matrices, setting
from reels import write_reel
from scipy.optimize import brentq
from scipy.special import iv, jv, jvp, kv, yv, yvp

LIGHT = 299792458
PAIR = REFERENCE / "full-wave/27awg.toml"
PERFECT = ["wire.material=1e12 S/m", "shield.material=1e12 S/m"]


def permittivities(*arguments):
    solved = as_json("solve", *arguments)
    return np.sort(np.linalg.eigvals(np.array(solved["L"]) @ solved["C"]).real) * LIGHT**2


def rise(*arguments):
    return permittivities(*arguments) - permittivities(*arguments, "--set", "model.full_wave=false")


def coax(wire, shield, **more):
    return write({"cable": {"type": "coax", "length": "1 m", **more.pop("cable", {})},
                  "wire": {"diameter": f"{2 * wire} m", **more},
                  "shield": {"shape": "round", "diameter": f"{2 * shield} m", "thickness": "20 um"},
                  "frequency": {"values": ["5 GHz", "15 GHz", "30 GHz"]}, "model": {"dielectric": "constant"}})


@pytest.mark.parametrize("path", sorted(REFERENCE.glob("full-wave/*.toml")), ids=lambda path: path.stem)
def test_a_cable_has_the_cutoff_and_the_dispersion_of_edge_elements(path):
    want = json.loads(path.with_suffix(".json").read_text())
    assert as_json("check", path)["cutoff"] == pytest.approx(want["cutoff"], rel=0.005)
    assert rise(path, *setting(*PERFECT)) == pytest.approx(np.array(want["rise"]), rel=0.05)


@pytest.mark.parametrize("a, b, c, eps", [(0.25e-3, 0.6e-3, 1.2e-3, 2.1), (0.1e-3, 0.9e-3, 1e-3, 4.0)])
def test_a_layered_coax_has_its_exact_tm_mode(a, b, c, eps):
    def mismatch(effective, k):
        """The ratio of the axial electric field to the magnetic one, on the two sides of the interface."""
        u, w = k * np.sqrt(eps - effective), k * np.sqrt(effective - 1)
        inner = (jv(0, u * b) * yv(0, u * a) - yv(0, u * b) * jv(0, u * a)) * u / eps
        outer = (iv(0, w * b) * kv(0, w * c) - kv(0, w * b) * iv(0, w * c)) * w
        return (inner * (iv(1, w * b) * kv(0, w * c) + kv(1, w * b) * iv(0, w * c))
                - outer * (jv(1, u * b) * yv(0, u * a) - yv(1, u * b) * jv(0, u * a)))

    static = np.log(c / a) / (np.log(b / a) / eps + np.log(c / b))
    exact = [brentq(mismatch, static, (static + eps) / 2, args=(2 * np.pi * f / LIGHT,)) for f in (5e9, 15e9, 30e9)]
    found = rise(coax(a, c, insulation_diameter=f"{2 * b} m", permittivity=eps), *setting(*PERFECT))
    assert found[0, 0] == pytest.approx(exact[0] - static, rel=0.003)
    assert found[:, 0] == pytest.approx(np.array(exact) - static, rel=0.04)


@pytest.mark.parametrize("a", [0.02e-3, 0.4e-3, 0.85e-3, 0.997e-3])
def test_a_coax_has_the_cutoff_of_its_te11_mode(a):
    c, eps = 1e-3, 2.25
    k = brentq(lambda k: jvp(1, k * a) * yvp(1, k * c) - jvp(1, k * c) * yvp(1, k * a), 1.6 / (a + c), 2.2 / (a + c))
    found = as_json("check", coax(a, c, cable={"fill_permittivity": eps}))["cutoff"]
    assert found == pytest.approx(k * LIGHT / (2 * np.pi * np.sqrt(eps)), rel=0.005)


@pytest.mark.parametrize("example", ["26awg", "foam-skin", "co-extruded", "224g"])
def test_the_cutoff_changes_little_with_the_drain(example):
    """Each size cuts the pixels another way, and some leave a speck of air behind the drain."""
    study = ROOT / f"studies/{example}.toml"
    found = [as_json("check", study, *setting(f"drain.diameter={200 + k} um", AT_POINTS))["cutoff"] for k in range(4)]
    assert min(found) > 30e9 and max(found) < 1.01 * min(found)


def test_a_uniform_dielectric_gains_nothing():
    assert not rise(PAIR, "--set", "cable.fill_permittivity=2.03").any()
    assert not rise(ROUND, *setting("model.cross_section=field", "frequency.points=3")).any()


@pytest.mark.parametrize("construction", sorted({*CONSTRUCTIONS} - {"closed forms", "co-extruded", "fixtures", "random"}))
def test_no_mode_gets_faster_with_frequency_or_slower_than_in_the_densest_dielectric(construction):
    study = random_study(construction, 3) | {"frequency": {"values": ["20 GHz", "60 GHz", "1 THz"]}, "limit": []}
    arguments = write(study), *setting("model.dielectric=constant", "cable.length=1 cm", *PERFECT)
    assert (np.diff(rise(*arguments), axis=0) >= 0).all() and (rise(*arguments) >= 0).all()
    assert permittivities(*arguments).max() < (3.2 if construction == "foam-skin" else 2.32)


def test_the_correction_keeps_conversion_odd_and_linear_in_a_tiny_offset():
    def scd21(*changes):
        return matrices(as_json("solve", PAIR, *setting(*changes)))[:, 3, 0]

    assert abs(scd21()).max() < 1e-10
    assert scd21("wire2.offset_x=-0.01 um") == pytest.approx(-scd21("wire1.offset_x=0.01 um"), rel=1e-4)
    assert scd21("wire1.offset_x=0.1 um") == pytest.approx(10 * scd21("wire1.offset_x=0.01 um"), rel=0.01)


SCATTER = setting("wire.offset=0 ± 15 um, Cpk 1", "wire.permittivity=2.03 ± 0.012, Cpk 1", "model.dielectric=causal",
                  "wire.insulation_diameter=1.02 ± 0.008 mm, Cpk 1",
                  'frequency={start="0.1 GHz", stop="56 GHz", points=560}')


def drawn_and_as_its_own_nominal(sample, *changes):
    drawn = as_json("solve", PAIR, "--sample", sample, *SCATTER, *setting(*changes))
    inputs = as_json("check", PAIR, *SCATTER, *setting(*changes))["inputs"]
    fixed = [f'{key}={{distribution="fixed", mean="{drawn["inputs"][key]} {own["unit"].strip("1")}"}}'
             for key, own in inputs.items() if "std" in own]
    return drawn, as_json("solve", PAIR, *SCATTER, *setting(*changes, *fixed))


@pytest.mark.parametrize("sample, changes", [
    (1, []), (2, ["wire.ovality=0 ± 15 um, Cpk 1", "wire.diameter=0.36 ± 0.006 mm, Cpk 1"]),
    (3, ["cable.temperature=60 ± 30 C, Cpk 1", "wire.permittivity_coefficient=-300 ppm/K",
         "wire.loss_tangent_coefficient=0"])])
def test_a_drawn_cable_has_its_own_dispersion_and_not_the_nominal_cables(sample, changes):
    def matrices_with(model):
        cables = [*drawn_and_as_its_own_nominal(sample, *changes, model),
                  as_json("solve", PAIR, *SCATTER, *setting(*changes, model))]
        return np.array([[cable["L"][-1], cable["C"][-1]] for cable in cables])

    gains = matrices_with("model.full_wave=true") - matrices_with("model.full_wave=false")
    drawn, own, nominal = gains / gains[1, :, :1, :1]
    assert abs(drawn - own).max() < min(0.1 * abs(nominal - own).max(), 0.003)


def test_fit_explains_reels_that_each_have_their_own_dispersion():
    truths = [drawn_and_as_its_own_nominal(k)[1] for k in range(3)]
    for k, own in enumerate(truths):
        s = matrices(own)
        write_reel(f"{k}.s4p", own["frequency"], s + np.random.default_rng(k).normal(0, 2e-4, (*s.shape, 2)) @ [1, 1j])
    fitted = as_json("fit", PAIR, "0.s4p", "1.s4p", "2.s4p", "--samples", 10, *SCATTER)
    for reel, own in zip(fitted["files"], truths, strict=True):
        assert reel["explained"] and reel["residual"] < 3e-4
        assert reel["inputs"]["wire1.permittivity"]["value"] == pytest.approx(own["inputs"]["wire1.permittivity"], abs=0.004)


@pytest.mark.parametrize("along", [[], ['along={input="wire1.offset_x", kind="periodic", amplitude="2 um", period="5 cm"}']])
def test_the_fast_path_has_the_dispersion_too(along):
    changes = setting("wire1.offset_x=0 ± 12 um, Cpk 1", 'limit={metric="lctl", at="53.125 GHz", min="20 dB"}', *along)
    fast = as_json("run", PAIR, "--samples", 600, *changes)
    assert "surrogate" in fast["audit"]["approximations"] and fast["audit"]["errors"]["lctl"] < 0.02
    static = as_json("solve", "27awg.h5", "--sample", fast["worst_sample"], "--set", "model.full_wave=false")
    assert abs(static["limits"][0]["margin"] - fast["limits"][0]["worst_margin"]) > 0.5


def test_a_report_marks_the_cutoff_and_names_each_limit_that_reaches_above_it():
    limits = 'limit=[{name="low", metric="lcl", to="30 GHz", min="9 dB"}, {name="high", metric="lctl", min="9 dB"}]'
    arguments = "run", ROUND, "--samples", 50, "-o", "r.h5", "-q", *setting(limits, "frequency.points=21", AT_POINTS)
    assert "cut-off" not in call(*arguments, "--set", "limit.low.to=20 GHz").stdout
    printed = call(*arguments, "--set", "frequency.stop=40 GHz", "--report").stdout
    assert "Beyond the cut-off: high reaches above 36" in printed
    summary = as_json("show", "r.h5")
    assert [limit.get("above_cutoff", False) for limit in summary["limits"]] == [False, True]
    assert {chart["cutoff"]["x"] for chart in charts_in("r.html", "curves")} == {summary["cutoff"]}


def test_each_variant_and_each_condition_has_its_own_cutoff():
    study = ROUND, "--samples", 9, *setting('limit={metric="rl", min="3 dB"}', "frequency.points=5", AT_POINTS)
    wide = '{name="wide", set={"shield.diameter"="7 mm"}}'
    printed = call("sweep", *study, "--set", f'variant=[{{name="usual"}}, {wide}]', "-o", "s.h5").stdout
    swept = as_json("show", "s.h5")
    assert swept["cutoff"] == [as_json("check", ROUND, *own)["cutoff"] for own in ([], setting("shield.diameter=7 mm"))]
    assert swept["limits"][0]["above_cutoff"] == [0, 1] and "Beyond the cut-off: rl at 1 of 2 points" in printed
    printed = call("run", *study, "--set", f'condition=[{{name="usual"}}, {wide}]').stdout
    assert f"Beyond the cut-off: rl reaches above {swept['cutoff'][1] / 1e9:.3g} GHz" in printed
