"""A change changes one thing, and no command replaces what somebody may want to keep."""
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
from program import FAULTS, ROUND, SMALL, as_json, call, setting

FOIL = '{shape="wrapped", material="aluminium", thickness="12 um"}'


@pytest.fixture(autouse=True)
def cases(in_empty_folder):
    shutil.copytree(FAULTS / "defaults", ".", dirs_exist_ok=True)


def draws_of(key, *changes):
    call("run", ROUND, *SMALL, *setting(*changes), "-o", "r.h5")
    with h5py.File("r.h5") as result:
        return result["inputs"][key][:]


@pytest.mark.parametrize("change", ["wire.permittivity=2.0", "wire1.dk=2.0", "wire={permittivity=2.0}",
                                    "wire.permittivity=2.0 ± 0.08, Cpk 1.33"])
def test_a_new_value_keeps_the_scatter_and_the_tie_between_the_wires(change):
    assert as_json("run", "between-wires.toml", *setting(change))["yield"] == pytest.approx(0.93, abs=0.005)


def test_a_swept_value_keeps_them_too():
    swept = as_json("sweep", "between-wires.toml", *setting('sweep={key="wire.permittivity", values=[2.0, 2.01]}'))
    assert swept["yield"] == pytest.approx([0.93, 0.93], abs=0.015)


def test_only_a_fixed_distribution_removes_the_scatter():
    for change in ('wire.permittivity={distribution="fixed", mean=2.0}', "wire.permittivity.distribution=fixed"):
        assert "std" not in as_json("check", "between-wires.toml", *setting(change))["inputs"]["wire1.permittivity"]
    both = 'wire.permittivity={distribution="fixed", mean=2.0, sigma=0.1}'
    assert "nothing else" in call("check", "between-wires.toml", *setting(both), status=2).stderr


@pytest.mark.parametrize("distribution, is_scaled", [
    ('{mean="3 um", sigma="10 %"}', False), ('"3 um ± 30 %, Cpk 1.33"', False),
    ('{mean="3 um", sigma="1 um", min="2.5 um", max="5 um"}', False),
    ('{distribution="uniform", min="1 um", max="4 um"}', False),
    ('{distribution="triangular", min="1 um", mode="2 um", max="5 um"}', False),
    ('{file="FOLDER/tin.csv"}', False),
    ('{distribution="lognormal", mean="3 um", sigma="1 um"}', True), ('{distribution="rayleigh", sigma="2 um"}', True)])
def test_a_plain_value_shifts_or_scales_every_draw(distribution, is_scaled):
    Path("tin.csv").write_text("tin (um)\n" + "\n".join(map(str, np.linspace(2.9, 3.1, 400))))
    given = f"wire.plating_thickness={distribution.replace('FOLDER', str(Path.cwd()))}"
    mean = as_json("check", ROUND, *setting(given))["inputs"]["wire1.plating_thickness"]["nominal"]
    before, after = (draws_of("wire1.plating_thickness", given, *more) for more in ([], ["wire.plating_thickness=4 um"]))
    assert after == pytest.approx(before * 4e-6 / mean if is_scaled else before + 4e-6 - mean, rel=1e-5, abs=0)


def test_a_plain_value_moves_a_number_of_a_variation():
    along = 'along={name="mark", input="wire1.offset_x", kind="periodic", amplitude="1 um", period="80 ± 3 mm, Cpk 1"}'
    found = as_json("check", ROUND, *setting(along, "along.mark.period=90 mm"))["inputs"]["along.mark.period"]
    assert (found["nominal"], found["std"]) == pytest.approx((0.09, 0.001))


def test_a_scatter_that_is_shifted_out_of_range_is_not_sampled():
    narrow = setting("shield.slot_width=6 um")
    assert as_json("solve", ROUND, *narrow)["inputs"]["shield.slot_width"] == pytest.approx(6e-6)
    for command in (["run"], ["submit", "--jobs", 2, "--dry-run"]):
        assert 'distribution = "fixed"' in call(*command, ROUND, *narrow, status=2).stderr
    assert as_json("run", ROUND, *SMALL, *setting("shield.slot_width=0"))["invalid"] == 0


def test_a_change_that_both_wires_override_is_refused():
    changes = setting("wire1.diameter=0.5 mm", "wire2.diameter=0.5 mm", "wire.diameter=0.4 mm")
    assert "would change nothing" in call("check", ROUND, *changes, status=2).stderr


def test_a_parts_table_is_changed_key_by_key():
    whole, by_key = (as_json("solve", "seam.toml", *setting(*changes))["limits"]
                     for changes in ([f"shield={FOIL}"], ["shield.material=aluminium", "shield.thickness=12 um"]))
    assert whole == by_key and whole[0]["margin"] < 0
    assert as_json("sweep", "seam.toml", *setting(f'sweep={{key="shield", values=[{FOIL}]}}'))["yield"] == [0]


@pytest.mark.parametrize("change, changed", [
    ("cable.length.sigma=1 mm", {"cable.length"}), ("assembly.pairs=4", set()),
    ('wire1.plating_thickness={distribution="fixed", mean="1 um"}', {"wire1.plating_thickness"}),
    ("wire2.offset_x.sigma=24 um", {"wire2.offset_x"})])
def test_a_results_cable_changes_only_in_what_is_set(change, changed):
    call("run", ROUND, *SMALL, "-o", "r.h5")
    before, after = (as_json("solve", "r.h5", "--sample", 7, *more)["inputs"] for more in ([], setting(change)))
    assert {key for key in before if before[key] != after[key]} == changed
    if "wire2.offset_x" in changed:
        assert after["wire2.offset_x"] == pytest.approx(2 * before["wire2.offset_x"], rel=1e-12)


def test_a_touchstone_file_states_its_length_and_its_changes_in_ascii():
    call("solve", ROUND, *setting("title=Kabel für 100 Ω", "cable.length=2.5 m", "wire.offset_x=3 µm"), "-o", "c.s4p")
    text = Path("c.s4p").read_bytes().decode("ascii")
    assert "! Length: 2.5 m" in text and 'wire.offset_x = "3 um"' in text
    assert as_json("inspect", "c.s4p")["warnings"] == []


def test_a_result_of_another_kind_and_an_edited_study_are_never_replaced():
    allocate = ["allocate", ROUND, *SMALL, "--yield", "90%", "-o", "plant.h5"]
    call(*allocate)
    call(*allocate)
    result = Path("plant.h5").read_bytes()
    assert "another kind" in call("run", "plant.toml", status=2).stderr
    edited = Path("plant.toml").read_text() + "# Agreed with the plant.\n"
    Path("plant.toml").write_text(edited)
    assert "edited" in call(*allocate, status=2).stderr
    assert Path("plant.toml").read_text() == edited and Path("plant.h5").read_bytes() == result
