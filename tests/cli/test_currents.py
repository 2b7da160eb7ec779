"""Current densities are held against the laws that they must obey and against a second method."""
import csv
from xml.etree import ElementTree

import numpy as np
import pytest
from program import REFERENCE, as_json, setting

COAX = REFERENCE / "coax-tinned.toml"


def rows_of(name):
    with open(name) as file:
        return list(csv.reader(file))[1:]


@pytest.mark.parametrize("frequency", ["1 kHz", "10 MHz", "20 GHz"])
@pytest.mark.parametrize("study, drive, amperes", [
    ("coax-tinned", "differential", [1]), ("conformal-tin", "differential", [1, -1]), ("26awg-unequal", "common", [1, 1]),
    ("constructions/liner", "common", [1, 1])])
def test_the_density_integrates_to_the_current_and_its_loss_is_that_of_the_line(study, drive, amperes, frequency):
    options = [REFERENCE / f"{study}.toml", *setting(f"frequency.values={frequency}", "model.cross_section=field")]
    found = as_json("currents", *options, "--frequency", frequency, "--drive", drive, "-o", "j.csv")["impedances"]
    rows = rows_of("j.csv")
    for model in set(found) - {"tube"}:
        currents = {}
        for part, impedance in found[model].items():
            area, sigma, re, im = np.array([row[5:9] for row in rows if row[:2] == [model, part]], float).T
            currents[part] = area @ (re + 1j * im)
            assert area @ ((re**2 + im**2) / sigma) == pytest.approx(impedance["R"], rel=1e-4)
        assert [currents[f"wire{i + 1}"] for i in range(len(amperes))] == pytest.approx(amperes, abs=1e-5)
        assert abs(sum(currents.values())) < 1e-4
        line = as_json("solve", *options, *setting("model.cross_section=conformal") * (model == "conformal"))
        # Only the field solver takes a thick shield as a slab.
        tolerance = {"conformal": 1e-6, "series": 3e-3 if study == "coax-tinned" else 1e-4, "field": 1e-4}[model]
        assert sum(part["R"] for part in found[model].values()) == pytest.approx(
            amperes @ np.array(line["R"][0]) @ amperes, rel=tolerance)


@pytest.mark.parametrize("study", ["overlap-side", "all-at-once"])
def test_with_a_seam_the_return_current_and_the_parts_resistances_add_up(study):
    """The current is singular at the step's corner, so the sum over its cells is coarser than in a smooth foil."""
    options = [REFERENCE / f"constructions/{study}.toml", *setting("frequency.values=20 GHz")]
    parts = as_json("currents", *options, "--frequency", "20 GHz", "--drive", "common", "-o", "j.csv")["impedances"]["field"]
    area, _, re, im = np.array([row[5:9] for row in rows_of("j.csv") if row[0] == "field"], float).T
    assert abs(area @ (re + 1j * im)) < 1e-3
    assert sum(part["R"] for part in parts.values()) == pytest.approx(np.sum(as_json("solve", *options)["R"]), rel=1e-3)


@pytest.mark.parametrize("study", ["26awg-unequal", "conformal-tin"])
def test_the_interpolated_impedances_are_those_of_a_solve_at_that_frequency(study):
    options = [REFERENCE / f"{study}.toml", *setting('frequency={start="10 MHz", stop="20 GHz", points=2000}')]
    for frequency in (3e7, 7.77e9):
        direct = as_json("currents", *options, "--frequency", f"{frequency} Hz", "-o", "j")["impedances"]
        rows = [row for row in rows_of("j-impedance.csv") if abs(float(row[2]) / frequency - 1) < 1e-9]
        assert len(rows) == sum(map(len, direct.values()))
        for model, part, _, resistance, inductance in rows:
            assert float(resistance) == pytest.approx(direct[model][part]["R"], rel=2e-4, abs=1e-9)
            assert float(inductance) == pytest.approx(direct[model][part]["L"], rel=2e-4, abs=1e-18)


def test_the_shield_has_its_dc_resistance_and_then_schelkunoffs_limits():
    as_json("currents", COAX, "--set", 'frequency.values=["1 Hz", "100 MHz"]', "--set", "title=<b> & co", "-o", "j")
    z = {(part, float(f)): float(r) + 2j * np.pi * float(f) * float(inductance)
         for model, part, f, r, inductance in rows_of("j-impedance.csv") if model == "tube"}
    for part in ("shield_inner", "shield_outer", "shield_transfer"):
        assert z[part, 1] == pytest.approx(1 / (3.5e7 * np.pi * (1.69e-3**2 - 1.56e-3**2)), rel=1e-4)
    gamma = np.sqrt(2j * np.pi * 1e8 * 4e-7 * np.pi * 3.5e7)
    sheet = gamma / (2 * np.pi * 3.5e7)
    assert z["shield_inner", 1e8] == pytest.approx(sheet / 1.56e-3, rel=3e-3)
    assert z["shield_outer", 1e8] == pytest.approx(sheet / 1.69e-3, rel=3e-3)
    through = sheet / np.sqrt(1.56e-3 * 1.69e-3) / np.sinh(gamma * 0.13e-3)
    assert z["shield_transfer", 1e8] == pytest.approx(through, rel=3e-3, abs=0)
    assert "<b> & co" in "".join(ElementTree.parse("j.svg").getroot().itertext())
