"""Foam, ovals, extrusions, liners and seams, as a user meets them. test_reference.py checks their numbers."""
from xml.etree import ElementTree

import numpy as np
import pytest
from program import REFERENCE, ROOT, as_json, call, matrices, setting

CABLES = REFERENCE / "constructions"
EVERYTHING = CABLES / "all-at-once.toml"
ONE_POINT = 'frequency={values=["10 GHz"]}'


@pytest.mark.parametrize("kind, ohms", [("foam-skin", 100), ("co-extruded", 89)])
def test_a_new_study_of_each_type_is_sized_to_its_impedance_and_raises_no_warning(kind, ohms):
    call("new", "mine.toml", "--type", kind)
    assert as_json("check", "mine.toml")["warnings"] == []
    assert as_json("solve", "mine.toml")["scalars"]["impedance"] == pytest.approx(ohms, abs=0.1)
    assert all(limit["margin"] > 0 for limit in as_json("solve", "mine.toml")["limits"])


def test_new_alone_writes_the_26_awg_study_and_an_unknown_type_names_the_known_ones():
    call("new", "plain.toml")
    assert open("plain.toml").read() == (ROOT / "studies/26awg.toml").read_text()
    assert "co-extruded" in call("new", "other.toml", "--type", "ribbon", status=2).stderr


def test_the_drawing_names_the_keys_keeps_a_title_as_text_and_spares_other_files():
    call("check", EVERYTHING, "--draw", "cable.svg", "--set", "title=<b> & co")
    text = "".join(ElementTree.parse("cable.svg").getroot().itertext())
    for label in ("<b> & co", "wire1.ovality = 10 um", "extrusion.width = 1.4 mm", "shield.liner_thickness = 4 um",
                  "shield.overlap_step = 20 um", "wire2.outer_skin_thickness = 30 um", "drain.diameter = 0.2 mm"):
        assert label in text
    call("check", EVERYTHING, "--draw", "cable.svg")
    with open("logo.svg", "w") as logo:
        logo.write("<svg/>")
    call("check", EVERYTHING, "--draw", "logo.svg", status=2)
    assert open("logo.svg").read() == "<svg/>"


@pytest.mark.parametrize("study, assignments, words", [
    ("foam-skin", ["wire2.outer_skin_thickness=0.3 mm"], ["skins of wire 2"]),
    ("oval", ["wire1.ovality=1.1 mm", "wire1.diameter=0.1 mm"], ["wire 1", "oval"]),
    ("extrusion-stadium", ["cable.pitch=1.3 mm"], ["wire", "extrusion"]),
    ("extrusion-stadium", ["drain.position=top"], ["extrusion", "drain"]),
    ("extrusion-ellipse", ["shield.shape=round", "shield.diameter=1.5 mm"], ["extrusion", "shield"]),
    ("liner", ["drain.outside=false"], ["liner", "drain"]),
    ("overlap-side", ["shield.slot_width=50 um"], ["slot", "overlap"]),
    ("overlap-side", ["shield.overlap_void=3 mm"], ["void", "circumference"]),
    ("rough", ["shield.overlap_step=20 um"], ["overlap_void"]),
    ("rough", ["wire.strands=7"], ["strand"]),
    ("rough", ["cable.twist_length=20 mm"], ["twist"]),
    ("rough", ["shield.braid_coverage=0.9"], ["braid"]),
    ("rough", ["shield.wrap_pitch=3 mm"], ["spiral"]),
    ("../conformal-tin", ["shield.liner_thickness=3 um"], ["closed forms", "liner_thickness"]),
    ("../conformal-tin", ["shield.overlap_step=9 um", "shield.overlap_void=0.1 mm"], ["closed forms", "overlap_step"]),
])
def test_what_cannot_exist_or_is_left_out_is_refused_by_name(study, assignments, words):
    message = call("solve", CABLES / f"{study}.toml", *setting(*assignments), status=2).stderr
    assert all(word in message for word in words), message


@pytest.mark.parametrize("study, table", [("foam-skin", "wire"), ("extrusion-stadium", "extrusion")])
def test_the_foams_own_permittivity_beside_foaming_is_pointed_out(study, table):
    warnings = as_json("check", CABLES / f"{study}.toml", "--set", f"{table}.permittivity=1.5")["warnings"]
    assert any(f"{table}.permittivity" in warning and "solid polymer" in warning for warning in warnings)


def test_a_seam_beside_wire_1_has_the_same_capacitance_whichever_way_it_runs_and_one_on_top_does_not():
    def capacitance(study, direction):
        solved = as_json("solve", CABLES / f"{study}.toml", *setting(ONE_POINT, f"shield.overlap_direction={direction}"))
        return solved["C"][0][0][0]

    assert abs(capacitance("overlap-side", "clockwise") / capacitance("overlap-side", "anticlockwise") - 1) < 1e-7
    assert capacitance("overlap-flat", "counterclockwise") == capacitance("overlap-flat", "anticlockwise")
    assert abs(capacitance("overlap-flat", "clockwise") / capacitance("overlap-flat", "anticlockwise") - 1) > 1e-5


def test_a_sampled_cable_that_does_not_fit_its_extrusion_is_counted_with_its_cause():
    """The wire leaves the extrusion's round end when it lies 0.31 mm further out, which is a quarter of this range."""
    found = as_json("run", CABLES / "extrusion-stadium.toml", "--samples", 32, *setting(
        ONE_POINT, "extrusion.offset_x=0", "model.surrogate=false",
        'wire1.offset_x={distribution="uniform", min="12.5 um", max="412.5 um"}'))
    assert found["invalid"] == 8 and "wire 1 does not fit inside the extrusion" in str(found)


def test_an_oval_is_the_same_in_its_polar_and_its_cartesian_form():
    base = [CABLES / "rough.toml", "--set", ONE_POINT]
    polar = as_json("solve", *base, *setting("wire1.ovality=20 um", "wire1.ovality_angle=15 deg"))
    cartesian = as_json("solve", *base, *setting(f"wire1.ovality_x={10 * 3**0.5} um", "wire1.ovality_diagonal=10 um"))
    assert np.array(polar["C"]) == pytest.approx(np.array(cartesian["C"]), rel=1e-9, abs=0)


def test_a_slow_variation_of_the_foam_along_the_cable_is_the_uniform_cable_at_that_foaming():
    base = [CABLES / "foam-skin.toml", *setting(ONE_POINT, "wire1.foaming=0.45")]
    uniform = matrices(as_json("solve", *base, "--set", "wire1.foaming=0.46"))
    crest = 'along={input="wire1.foaming", kind="periodic", amplitude=0.01, period="10 km", phase="90 deg"}'
    varying = matrices(as_json("solve", *base, "--set", crest))
    assert abs(varying - uniform).max() < 1e-3 < 0.1 * abs(matrices(as_json("solve", *base)) - uniform).max()


def test_the_analyses_sweep_and_rank_the_new_inputs():
    base = [CABLES / "overlap-side.toml", *setting(ONE_POINT, 'limit={metric="lcl", min="40 dB"}')]
    swept = as_json("sweep", *base, "--set", 'sweep={key="shield.overlap_step", values=["5 um", "40 um"]}')
    for step, lcl in zip((5, 40), swept["metrics"]["lcl"]["nominal"]):
        sdc11 = matrices(as_json("solve", *base, "--set", f"shield.overlap_step={step} um"))[0, 0, 2]
        assert lcl == pytest.approx(-20 * np.log10(abs(sdc11)), abs=0.01)
    ranked = as_json("sensitivity", *base, "--samples", 256, *setting(
        "shield.overlap_step.sigma=3 um", 'shield.roughness={mean="0.3 um", sigma="0.01 um"}'))
    totals = dict(zip(ranked["inputs"], ranked["sensitivity"]["lcl"]["total"]))
    assert totals["shield.overlap_step"] > 0.9 and totals["shield.roughness"] < 0.01
