"""Reels are made from a planted process, and the fit must find it again."""
import csv
import os
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
import xarray
from program import PROGRAM, ROOT, ROUND, SANITIZED, as_json, blocks_of, call, fixed, setting
from reels import make_reels

MEASURED = ROOT.parent / "shared/measured"
FIELD = ROOT / "tools/benchmark/speed-field.toml"
QUICK = """
model.cross_section = "conformal"
frequency = { start = "100 MHz", stop = "10 GHz", points = 100, judge = "points" }
sampling.samples = 2000
limit = { name = "near_end", metric = "lcl", min = "40 dB" }
shield = { shape = "round", diameter = "3.12 mm", thickness = "9 um" }
[cable]
length = "1 m"
pitch = "1.56 mm"
fill_permittivity = { mean = 2.0, sigma = 0.01 }
[wire]
diameter = { mean = "0.535 mm", sigma = "2 um" }
offset_x = { sigma = "8 um" }
"""
PLANT = ["cable.fill_permittivity.mean=2.03", "cable.fill_permittivity.sigma=0.02", "wire.offset_x.sigma=4 um"]
TRUE_PROCESS = {"cable.fill_permittivity": (2.03, 0.02), "wire.diameter": (0.535e-3, 2e-6), "wire.offset_x": (0, 4e-6)}


@pytest.fixture
def quick():
    Path("quick.toml").write_text(QUICK)
    return "quick.toml"


def public(name):
    if not (MEASURED / name).exists() and not os.environ.get("TWINYIELD_REQUIRE_PUBLIC_FILES"):
        pytest.skip("the public measurements are absent")
    return MEASURED / name


def scores_of(fit, truths):
    """Returns each fitted value's error in its own standard deviations."""
    return np.array([[(found["value"] - truth[key]) / found["std"] for key, found in reel["inputs"].items()]
                     for reel, truth in zip(fit["files"], truths)])


@pytest.mark.slow
@pytest.mark.skipif(SANITIZED, reason="a sanitized build takes half an hour for these field solves")
def test_thirty_reels_correct_a_yield_that_was_far_off():
    plant = ["wire.offset_x.sigma=2.5 um", "wire.offset_y.sigma=12 um", "wire.permittivity.mean=2.006",
             "wire.permittivity.sigma=0.0006", "wire.insulation_diameter.mean=1.428 mm",
             "wire.insulation_diameter.sigma=3 um", "shield.slot_width.max=70 um"]
    few = "frequency.points=200"
    names, truths = make_reels(FIELD, [few, *plant], 30)
    truth = as_json("run", FIELD, "--samples", 20_000, *setting(few, *plant))["yield"]
    fit = as_json("fit", FIELD, *names, "--samples", 20_000, *setting(few))
    assert abs(fit["yield_before"] - truth) > 0.35 and abs(fit["yield"] - truth) < 0.1
    assert fit["reels"]["explained"] == 30 and fit["reels"]["share_interval"][0] < truth < fit["reels"]["share_interval"][1]
    assert 0.9 < np.mean(abs(scores_of(fit, truths)) < 1.96) < 0.995
    assert as_json("run", fit["study"], "-o", "again.h5")["yield"] == fit["yield"]
    assert np.median([reel["noise"] for reel in fit["files"]]) == pytest.approx(3e-4 * np.sqrt(0.7), rel=0.1)
    inputs = fit["files"][0]["inputs"]
    assert inputs["wire1.diameter"]["determined"] and not inputs["wire1.offset_x"]["determined"]


@pytest.mark.slow
def test_over_many_plants_the_intervals_cover_the_truth_as_often_as_they_claim(quick):
    covered, scores = [], []
    # Each plant's length, Df and roughness scatter from reel to reel as the fit assumes.
    stated = setting("wire.roughness=0.3 um", "shield.roughness=0.3 um", "cable.fill_loss_tangent=0.0005")
    scatter = ['wire.roughness={mean="0.3 um", sigma="0.054 um", between_wires=1}',
               'shield.roughness={mean="0.3 um", sigma="0.054 um"}', "cable.fill_loss_tangent={mean=0.0005, sigma=0.00005}"]
    for seed in range(25):
        cut = f'cable.length={{mean="{np.random.default_rng(seed).normal(1, 0.009)} m", sigma="3 mm"}}'
        names, truths = make_reels(quick, [*PLANT, *scatter, cut], 10, seed)
        fit = as_json("fit", quick, *names, *stated)
        scores.append(scores_of(fit, truths))
        covered += [[low <= truth <= high for truth, (low, high) in
                     zip(TRUE_PROCESS[key], (row["mean_interval"],
                                             row["std_interval"]))] for key, row in fit["process"].items()]
    # Of 150 intervals that hold 95 %, fewer than 138 cover one time in twenty-five. Of 75, fewer than 68 do as often.
    assert 138 <= np.sum(covered) < 150 and min(np.sum(covered, axis=0)) >= 68
    assert 0.92 < np.mean(abs(np.array(scores)) < 1.96) < 0.99


def test_the_analyzers_noise_is_not_taken_for_the_plants_spread(quick):
    """At this noise one reel's diameter is known far less well than the plant holds it."""
    steady = ["wire.diameter.sigma=0.05 um", "wire.offset_x.sigma=0.05 um"]
    names, _ = make_reels(quick, steady, 40, noise=0.02)
    fit = as_json("fit", quick, *names, "--noise=-34 dB", *setting("wire.offset_x=0"))
    alone, = as_json("fit", quick, names[0], "--noise", 0.02, "-o", "one.h5", *setting("wire.offset_x=0"))["files"]
    assert fit["reels"]["explained"] == 40
    # Precisions add, so this is the error of one reel's data without the prior. The reels' values scatter by that much.
    error = (alone["inputs"]["wire1.diameter"]["std"] ** -2 - 2e-6 ** -2) ** -0.5
    assert fit["process"]["wire.diameter"]["std"] < 0.7 * error


def test_a_stated_noise_that_the_residual_belies_is_not_believed(quick):
    def ripple(frequencies, s):
        return s + 3e-3 * np.exp(2j * np.pi * frequencies / 3e9)[:, None, None] * np.eye(4)
    names, _ = make_reels(quick, [], 1, spoil=ripple)
    stated, estimated = (as_json("fit", quick, *names, *noise)["files"][0] for noise in (["--noise", 3e-4], []))
    assert stated["explained"] and stated["noise"] == pytest.approx(estimated["noise"], rel=0.05)


def test_what_cannot_be_told_apart_is_named_as_a_sum(quick):
    """A uniform dielectric's delay goes with the length times the root of the permittivity."""
    options = setting("cable.length.sigma=2.5 mm", "wire.diameter.sigma=20 um", "shield.diameter.sigma=100 um",
                      "wire.offset_x=0",
                      "frequency.stop=300 MHz", "cable.pitch.sigma=50 um")
    names, _ = make_reels(quick, options[1::2], 1, noise=3e-3)
    fit = as_json("fit", quick, *names, *options)
    inputs = fit["files"][0]["inputs"]
    assert not inputs["cable.length"]["determined"] and not inputs["cable.fill_permittivity"]["determined"]
    assert any(re.fullmatch(r"cable.length \+ (0.9\d |1.1 )?cable.fill_permittivity", text) for text in fit["combinations"])


@pytest.mark.slow
def test_an_input_with_a_symmetric_effect_is_not_pushed_to_one_side():
    """A wire's height changes this cable mostly by its square, so a fit at the sharp minimum finds a false mean."""
    study, few = ROOT / "studies/foam-skin.toml", ["frequency.points=200"]
    names, truths = make_reels(study, [*few, "wire.offset_x.sigma=4 um", "wire.ovality.sigma=4 um"], 8, seed=2)
    fit = as_json("fit", study, *names, "--samples", 80, *setting(*few))
    height = fit["process"]["wire.offset_y"]
    heights = [i for i, key in enumerate(fit["files"][0]["inputs"]) if key.endswith(".offset_y")]
    assert height["mean"] == 0 and not height["mean_determined"]
    assert np.mean(abs(scores_of(fit, truths)[:, heights]) < 1.96) > 0.8


@pytest.mark.parametrize("changes, assumed, seed, noise", [
    ([], 0, 2, 0),
    ([*fixed("shield.slot_width=6 um"), "shield.slot_angle=30 deg"], 0, 3, 3e-4),
    (["wire.offset_y.mean=3 um"], 3e-6, 4, 0)])
def test_a_cable_that_is_nearly_its_own_mirror_image_does_not_tell_up_from_down(changes, assumed, seed, noise):
    """The reels are drawn from the study itself. Their fits are sharp enough to settle on one of the two images."""
    changes = ["frequency.points=100", *changes]
    names, truths = make_reels(ROUND, changes, 24, seed=seed, noise=noise)
    fit = as_json("fit", ROUND, *names, "--samples", 10, *setting(*changes))
    height, sideways = (fit["process"][f"wire.offset_{axis}"] for axis in "yx")
    assert height["mean"] == assumed and not height["mean_determined"] and sideways["mean_determined"]
    assert height["std_interval"][0] < 12e-6 < height["std_interval"][1]
    columns = [i for i, key in enumerate(fit["files"][0]["inputs"]) if key.endswith(".offset_y")]
    assert np.mean(abs(scores_of(fit, truths)[:, columns]) < 1.96) > 0.9


@pytest.mark.parametrize("angle", [30, 150])
def test_the_mean_height_is_learnt_from_whichever_wire_lies_beside_the_slot(angle):
    changes = ["frequency.points=100", *fixed("shield.slot_width=40 um"), f"shield.slot_angle={angle} deg"]
    names, _ = make_reels(ROUND, [*changes, "wire.offset_y.mean=-12 um"], 12, seed=4, noise=0)
    height = as_json("fit", ROUND, *names, "--samples", 10, *setting(*changes))["process"]["wire.offset_y"]
    assert height["mean_determined"] and height["mean_interval"][0] < -12e-6 < height["mean_interval"][1] < 0


def test_an_offset_that_may_point_anywhere_is_found_with_its_angle(quick):
    Path(quick).write_text(QUICK.replace('offset_x = { sigma = "8 um" }',
                                         'offset = { distribution = "rayleigh", sigma = "8 um" }\n'
                                         'offset_angle = { distribution = "uniform", min = "0 deg", max = "360 deg" }'))
    names, truths = make_reels(quick, ["wire.offset.sigma=16 um"], 40)
    fit = as_json("fit", quick, *names)
    low, high = fit["process"]["wire.offset"]["mean_interval"]
    assert 1.3 * 8e-6 * np.sqrt(np.pi / 2) < low < 16e-6 * np.sqrt(np.pi / 2) < high
    sizes = [i for i, key in enumerate(fit["files"][0]["inputs"]) if key.endswith(".offset")]
    assert np.mean(abs(scores_of(fit, truths)[:, sizes]) < 1.96) > 0.85
    assert 'offset_angle = { distribution = "uniform", min = "0 deg", max = "360 deg" }' in Path(fit["study"]).read_text()


@pytest.mark.parametrize("options", [
    ["frequency.start=8 GHz", "cable.length=5 m"], ["cable.fill_permittivity.sigma=0.2"],
    [f'fixture={{file="{ROOT}/studies/fixture/launch.s4p", outer=[1, 3], inner=[2, 4]}}'],
], ids=["a band that starts many turns up", "a wide prior", "fixtures"])
def test_the_right_turn_of_the_phase_is_found(quick, options):
    names, truths = make_reels(quick, [*options, "cable.fill_permittivity.mean=2.04"], 2)
    for reel, truth in zip(as_json("fit", quick, *names, *setting(*options))["files"], truths):
        assert reel["explained"] and reel["residual"] < 4e-4
        assert reel["inputs"]["cable.fill_permittivity"]["value"] == pytest.approx(truth["cable.fill_permittivity"],
                                                                                   abs=5e-4)


@pytest.mark.parametrize("one, other", [(0.8, 1.6), (0.85, 0.87), (4.8, 4.7), (3.3, 4.9)])
def test_tin_that_is_far_thinner_or_thicker_than_assumed_is_found(one, other):
    few = "frequency.points=100"
    tin = fixed(f"wire1.plating_thickness={one} um", f"wire2.plating_thickness={other} um")
    names, _ = make_reels(ROUND, [few, *tin], 3)
    for reel in as_json("fit", ROUND, *names, "--samples", 10, *setting(few))["files"]:
        found = [1e6 * reel["inputs"][f"wire{k}.plating_thickness"]["value"] for k in (1, 2)]
        assert reel["explained"] and found == pytest.approx([one, other], abs=0.1)


def notch(frequencies, s):
    s[:, [0, 1], [1, 0]] *= (1 - 0.5 * np.exp(-((frequencies - 6e9) / 1e8) ** 2))[:, None]
    return s


def test_bad_files_are_named_with_their_cause_and_spoil_nothing(quick):
    good, _ = make_reels(quick, PLANT, 4)
    launch = f'fixture={{file="{ROOT}/studies/fixture/launch.s4p", outer=[1, 3], inner=[2, 4]}}'
    causes = {make_reels(quick, [], 1, spoil=notch, stem="notch")[0][0]: r"Sdd21 is off .* from 5.\d GHz .* a resonance",
              make_reels(quick, ["cable.length=1.5 m"], 1, stem="long")[0][0]: r"a wrong length .* would suit 1.5\d? m",
              make_reels(quick, [launch], 1, stem="launched")[0][0]: "connectors",
              make_reels(quick, ["frequency.start=11 GHz", "frequency.stop=12 GHz"], 1, stem="high")[0][0]: "band",
              "missing.s4p": "cannot read", "empty.s4p": "empty.s4p"}
    Path("empty.s4p").touch()
    clean = as_json("fit", quick, *good, "-o", "clean.h5")
    fit = as_json("fit", quick, *causes, *good)
    assert fit["reels"]["judged"] == 7
    assert fit["process"] == clean["process"] and fit["files"][len(causes):] == clean["files"]
    for reel, (name, cause) in zip(fit["files"], causes.items()):
        assert reel["file"] == name and not reel["explained"] and re.search(cause, reel["reason"]), reel["reason"]
        assert reel["inputs"]["cable.fill_permittivity"] == {"value": 2, "std": 0.01, "determined": False}
    assert "empty.s4p" in call("fit", quick, "empty.s4p", "-o", "none.h5", status=2).stderr
    assert "named twice" in call("fit", quick, good[0], f"./{good[0]}", status=2).stderr
    assert "nothing to fit" in call("fit", ROOT / "tests/reference/26awg.toml", good[0], status=2).stderr


def test_the_result_is_the_same_on_any_threads_and_opens_everywhere(quick):
    names, _ = make_reels(quick, PLANT, 4)
    fits = [as_json("fit", quick, *names, "missing.s4p", "--threads", threads, "-o", f"{threads}.h5") for threads in (1, 3)]
    assert Path("1.h5").read_bytes() == Path("3.h5").read_bytes()
    assert as_json("show", "1.h5") == {key: value for key, value in fits[0].items() if key != "study"}
    with xarray.open_dataset("1.h5", group="fit", engine="h5netcdf") as reels:
        assert reels["value"].dims == ("file", "input") and reels["measured"].dims == ("file", "parameter", "point")
    rows = list(csv.DictReader(call("export", "1.h5", "-o", "-").stdout.lstrip("\ufeff").splitlines()))
    assert float(rows[0]["value"]) == pytest.approx(fits[0]["files"][0]["inputs"][rows[0]["input"]]["value"], rel=1e-9)


def test_the_rexolite_line_has_its_known_permittivity():
    reel, = as_json("fit", public("rexolite.toml"), public("rexolite_PAL.s2p"))["files"]
    assert reel["explained"] and reel["inputs"]["cable.fill_permittivity"]["value"] == pytest.approx(2.474, abs=0.004)


def test_ten_metres_of_coax_are_fitted_from_sizes_that_are_known_to_a_fifth():
    Path("coax.toml").write_text("""
        frequency = { start = "1 MHz", stop = "500 MHz", points = 50 }
        sampling.samples = 100
        wire.diameter = { mean = "1.12 mm", sigma = "10 %" }
        shield = { shape = "round", diameter = { mean = "3.2 mm", sigma = "10 %" }, thickness = "0.1 mm", material = "Cu" }
        [cable]
        type = "coax"
        length = "10 m"
        fill_permittivity = { mean = 1.45, sigma = "10 %" }
        fill_loss_tangent = { distribution = "lognormal", mean = 0.0005, sigma = 0.0004 }""")
    reel, = as_json("fit", "coax.toml", public("10m_cable.s2p"))["files"]
    inputs = {key: found["value"] for key, found in reel["inputs"].items()}
    ratio = inputs["shield.diameter"] / inputs["wire1.diameter"]
    impedance = 60 / np.sqrt(inputs["cable.fill_permittivity"]) * np.log(ratio)
    assert reel["explained"] and reel["residual"] < 0.01 and impedance == pytest.approx(50, abs=2)


@pytest.mark.slow
def test_an_assembly_with_connectors_is_not_explained_by_a_bare_cable(quick):
    fit = as_json("fit", quick, public("CABLE1_RX_pair.s4p"), public("CABLE1_TX_pair.s4p"),
                  *setting("cable.length=3 m", "frequency.stop=2 GHz"))
    assert [reel["explained"] for reel in fit["files"]] == [False, False]
    assert all("connectors" in reel["reason"] for reel in fit["files"])
    assert fit["yield"] is None and "explains only 0 of 2" in fit["reason"]


@pytest.mark.slow
def test_the_manuals_loop_runs_and_ends_at_its_target():
    # Judging the study's points alone takes half as long, and the later studies inherit it.
    script = "\n".join(blocks_of("fitting.md", "sh")).replace(" -o plant.h5", " --set frequency.judge=points -o plant.h5")
    subprocess.run(["bash", "-ec", script], check=True,
                   env=os.environ | {"PATH": f"{Path(PROGRAM).parent}:{os.environ['PATH']}"})
    fitted, centred, allocated = (as_json("show", f"{name}.h5") for name in ("plant", "centred", "drawing"))
    assert fitted["yield"] < 0.5 and centred["yield"] > fitted["yield"] + 0.2 and allocated["yield"] > 0.985


def test_heights_well_off_the_axis_of_a_round_shield_have_honest_intervals():
    """Turning the pair within the shield changes nothing, so the difference of the heights cannot be known."""
    changes = ["frequency.points=100", "wire.offset_y.mean=100 um", "wire.offset_y.sigma=30 um"]
    names, truths = make_reels(ROUND, changes, 24, seed=2, noise=0)
    fit = as_json("fit", ROUND, *names, "--samples", 10, *setting(*changes))
    columns = [i for i, key in enumerate(fit["files"][0]["inputs"]) if key.endswith(".offset_y")]
    assert np.mean(abs(scores_of(fit, truths)[:, columns]) < 1.96) > 0.9
    assert not any(reel["inputs"]["wire1.offset_y"]["determined"] for reel in fit["files"])
