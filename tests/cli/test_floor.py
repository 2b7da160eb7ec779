"""Plants whose changes are known, from their files and their sheet to what `fit` says of them."""
import csv
import datetime
import os
import subprocess
from pathlib import Path

import numpy as np
import pandas
import pytest
import skrf
import twinyield
import xarray
from floor import FIRST_DAY, STUDY, TO_MODES, Board, plant, write
from program import PROGRAM, as_json, blocks_of, call, charts_in, setting

STEP_DAY = datetime.date(2026, 9, 12)
COARSE = {"frequency.points": 500, "frequency.start": "40 MHz", "frequency.stop": "20 GHz", "limit.loss.at": "20 GHz",
          "limit.loss.max": "5.25 dB/m", "limit.conversion.to": "20 GHz", "sampling.samples": 400}
# The closed forms make this one quick.
QUICK = {"model": {"cross_section": "conformal"},
         "frequency": {"start": 1e8, "stop": 1e10, "points": 100, "judge": "points"},
         "sampling": {"samples": 2000}, "limit": {"name": "near_end", "metric": "lcl", "min": "44 dB"},
         "shield": {"shape": "round", "diameter": 3.12e-3, "thickness": 9e-6},
         "cable": {"length": 1, "pitch": 1.56e-3, "fill_permittivity": {"mean": 2, "sigma": 0.004}},
         "wire": {"diameter": {"mean": 0.535e-3, "sigma": 1e-6}, "offset_x": {"sigma": 4e-6}, "offset_y": {"sigma": 4e-6}}}
SPREADS = {"cable.fill_permittivity": 0.004, "wire1.diameter": 1e-6, "wire2.diameter": 1e-6,
           **{f"wire{wire}.offset_{axis}": 4e-6 for wire in (1, 2) for axis in "xy"}}
pytestmark = pytest.mark.filterwarnings("ignore::twinyield.StudyWarning")


def quick_plant(shifts=lambda sheet: {}, count=30, seed=2):
    """Returns the study, a sheet whose files are networks, the true inputs, and which reels pass."""
    study, random, k = twinyield.Study(QUICK), np.random.default_rng(seed), np.arange(count)
    sheet = pandas.DataFrame({"date": pandas.Timestamp(FIRST_DAY) + pandas.to_timedelta(k // 2, "D"), "line": 1 + k % 2,
                              "lot": np.array(list("ABC"))[k // 2 % 3]})
    inputs = {key: study.nominal.get(key, 0) + random.normal(0, spread, count) + np.asarray(shifts(sheet).get(key, 0))
              for key, spread in SPREADS.items()}
    solved = study.evaluate(inputs, s_parameters=True)
    noisy = TO_MODES.T @ solved.s @ TO_MODES + random.normal(0, 2e-4, (*solved.s.shape, 2)) @ [1, 1j]
    sheet["file"] = pandas.Series([None] * count, dtype=object)
    for row, s in enumerate(noisy):
        sheet.at[row, "file"] = skrf.Network(frequency=skrf.Frequency.from_f(study.frequency, unit="Hz"), s=s, z0=50,
                                             name=f"r{row}")
    return study, sheet, inputs, solved.passes


def days(sheet):
    return (sheet["date"] - sheet["date"].min()).dt.days


def on_both(name, shift):
    return {f"wire1.{name}": shift, f"wire2.{name}": shift}


@pytest.mark.parametrize("shifts, expected", [
    (lambda sheet: {"wire2.diameter": 8e-6 * (sheet["line"] == 2)},
     [("wire2.diameter", "difference", {"line": "2"}, None, 8e-6)]),
    (lambda sheet: on_both("diameter", -8e-6 * days(sheet) / 14), [("wire.diameter", "drift", {}, "2026-09-01", -8e-6)]),
    (lambda sheet: {"wire1.diameter": 9e-6 * days(sheet).between(4, 8) * (sheet["line"] == 1)},
     [("wire1.diameter", "excursion", {"line": "1"}, "2026-09-05", 9e-6)]),
    (lambda sheet: {"wire2.diameter": -9e-6 * sheet.index.isin([2, 5, 11, 16, 23, 24])},
     [("wire2.diameter", "population", {}, None, -9e-6)]),
    (lambda sheet: {"wire1.diameter": 6e-6}, [("wire1.diameter", "constant", {}, None, 6e-6)]),
    (lambda sheet: {"wire1.diameter": 12e-6 * (days(sheet) >= 9), "cable.fill_permittivity": 0.02 * (sheet["lot"] == "B")},
     [("wire1.diameter", "step", {}, "2026-09-10", 12e-6),
      ("cable.fill_permittivity", "difference", {"lot": "B"}, None, 0.02)]),
], ids=["lines", "drift", "excursion", "population", "one wire", "two at once"])
def test_each_kind_of_change_is_found_with_its_input_and_its_reels(shifts, expected):
    study, sheet, _, passes = quick_plant(shifts)
    fit = study.fit(sheet).summary
    assert [(own["input"], own["kind"], own["where"], own["from"]) for own in fit["changes"]] == [own[:4]
                                                                                                  for own in expected]
    for own, (*_, shift) in zip(fit["changes"], expected):
        assert abs(own["shift"] - shift) < 0.75 * np.ptp(own["shift_interval"]) < abs(shift) / 2
    assert fit["process"]["wire.diameter"]["std"] == pytest.approx(1e-6, rel=0.3)
    assert sum((reel["verdict"] == "passes") != truth for reel, truth in zip(fit["files"], passes)) <= 1
    # The same changes, on many more reels.
    many, random = sheet.loc[np.tile(sheet.index, 200)], np.random.default_rng(0)
    truth = study.evaluate({key: study.nominal.get(key, 0) + random.normal(0, spread, len(many))
                            + np.asarray(shifts(many).get(key, 0))
                            for key, spread in SPREADS.items()}).passes.mean()
    assert fit["yield_interval"][0] <= truth <= fit["yield_interval"][1] and fit["yield"] == pytest.approx(truth, abs=0.1)


@pytest.mark.slow
def test_steady_plants_have_no_changes():
    plants = [quick_plant(count=16, seed=seed) for seed in range(20)]
    assert sum(bool(study.fit(sheet, samples=100).summary["changes"]) for study, sheet, *_ in plants) <= 1


def test_a_gauge_settles_what_s_parameters_cannot_and_a_wrong_reading_is_named():
    study, sheet, inputs, _ = quick_plant(lambda sheet: {"wire1.offset_y": -24e-6 * (days(sheet) >= 5)}, count=16)
    sheet["wire1.offset_y (um)"] = np.round(inputs["wire1.offset_y"] * 1e6, 1)
    sheet["wire2.diameter"] = inputs["wire2.diameter"] + 20e-6 * (sheet.index == 3)
    fit = study.fit(reels=sheet.set_index("date")).summary
    for key in ("wire1.offset_y", "wire2.diameter"):
        found = [reel["inputs"][key] for reel in fit["files"]]
        assert all(own["determined"] for own in found) and [own["value"] for own in found] == pytest.approx(inputs[key],
                                                                                                            abs=0.5e-6)
    assert [(own["input"], own["from"]) for own in fit["changes"]] == [("wire1.offset_y", "2026-09-06")]
    assert [text.split(":")[0] for text in fit["warnings"] if "is not used" in text] == ["r3.s4p"]
    with pytest.raises(twinyield.InputError, match="shield.thickness, which the study holds fixed"):
        study.fit(sheet.assign(**{"shield.thickness": 9e-6}))


def test_the_changes_are_stored_drawn_and_exported_and_labels_stay_text():
    study, sheet, _, _ = quick_plant(lambda sheet: {"wire1.diameter": 12e-6 * (sheet["line"] == 2)}, count=12)
    sheet["line"] = sheet["line"].map({1: "east", 2: "=<b>west"})
    result = study.fit(sheet, output="plant.h5", study_output="plant.toml", threads=1)
    study.fit(sheet, output="again.h5", threads=2)
    assert Path("plant.h5").read_bytes() == Path("again.h5").read_bytes()
    assert as_json("run", "plant.toml", "-o", "rerun.h5")["yield"] == result.summary["yield"]
    change, = as_json("show", "plant.h5")["changes"]
    assert change["files"] == [f"r{k}.s4p" for k in range(1, 12, 2)] and change["yield_cost"] > 0.5
    row, = csv.DictReader(call("export", "plant.h5", "--table", "changes", "-o", "-").stdout.lstrip("\ufeff").splitlines())
    assert (row["line"], float(row["shift"])) == ("'=<b>west", change["shift"])
    with xarray.open_dataset("plant.h5", group="fit", engine="h5netcdf") as reels:
        assert list(reels["margin"][:, 0]) == [reel["margins"]["near_end"] for reel in result.summary["files"]]
    result.report("plant.html")
    assert "<b>west" not in Path("plant.html").read_text()
    first, margins, *_ = [chart for chart in charts_in("plant.html", "curves") if chart["x"].get("is_date")]
    assert "wire 1" in first["title"] and margins["curves"][-1]["y"] == [0, 0]
    assert [curve["names"] for curve in first["curves"] if curve["role"] == "ringed"] == [change["files"]]


def test_networks_and_frames_stand_for_files_everywhere():
    study, sheet, _, _ = quick_plant(count=2)
    bare, frequencies, board = sheet["file"][0], study.frequency, Board(delay=250e-12)

    def network(s):
        return skrf.Network(frequency=bare.frequency, s=s, z0=50)
    measured, thru, half = map(network, (board.around(frequencies, bare.s), board.thru(frequencies), board.at(frequencies)))
    in_modes = skrf.Network(frequency=bare.frequency, s=TO_MODES @ measured.s @ TO_MODES.T, z0=[100, 100, 25, 25])
    for given, boards in ((measured, {"thru": thru}), (measured, {"remove": half}), (in_modes, {"remove": half})):
        assert abs(twinyield.deembed(given, **boards).s[:, [0, 2, 1, 3]][:, :, [0, 2, 1, 3]] - bare.s).max() < 0.003
    result = study.run(100)
    margin = result.compare(bare).summary["files"][0]["limits"][0]["margin"]
    named = study.with_values({"measurement.remove": half}).run(100)
    for compared in (result.compare([measured], remove=half), named.compare(measured)):
        assert compared.summary["files"][0]["limits"][0]["margin"] == pytest.approx(margin, abs=1e-6)
    study.solve().to_touchstone("own.s4p")
    listed = study.with_values({"measurement.reels": pandas.DataFrame({"file": ["own.s4p"], "line": [2]})})
    assert listed.compare(samples=10).summary["files"][0]["labels"] == {"line": "2"}
    gauged = study.with_values({"wire.diameter": {"file": pandas.DataFrame({"d (mm)": [0.53, 0.54, 0.55]})},
                                "fixture": {"file": half, "outer": [1, 2], "inner": [3, 4], "mixed_mode": "none"}})
    assert gauged.nominal["wire1.diameter"] == pytest.approx(0.54e-3)
    assert gauged.solve().metrics["il"][-1] > study.solve().metrics["il"][-1] + 1


def step_on_line_2(reel, inputs):
    if reel["line"] == 2 and reel["date"] >= STEP_DAY:
        inputs["wire1.offset_x"] += 18e-6


def test_forty_reels_through_boards_get_the_verdicts_of_their_bare_cables():
    reels = plant(twinyield.load(STUDY), 40, change=step_on_line_2)
    call("run", STUDY, "--samples", 20)
    files = as_json("compare", "floor.h5", "--reels", "reels.csv", "--thru", "thru.s4p")["files"]
    assert 5 < sum(not reel["passes"] for reel in reels) < 15
    assert sum(own["verdict"] == ("passes" if reel["passes"] else "fails") for own, reel in zip(files, reels)) >= 39


@pytest.mark.slow
def test_a_step_is_found_through_boards_that_are_not_the_thrus_and_their_error_passes_for_no_cable():
    study = twinyield.load(STUDY, COARSE)
    plant(study, 20, change=step_on_line_2, board=Board(impedance=48.5, skew=0.4e-12, delay=304e-12, metal_loss=0.65))
    write("thru.s4p", study.frequency, Board().thru(study.frequency), 3e-4, np.random.default_rng(0))
    fit = as_json("fit", STUDY, *setting(*(f"{key}={value}" for key, value in COARSE.items())), "--reels", "reels.csv",
                  "--thru", "thru.s4p")
    step, = fit["changes"]
    assert (step["input"], step["where"], step["from"]) == ("wire1.offset_x", {"line": "2"}, "2026-09-12")
    assert step["shift"] == pytest.approx(18e-6, abs=5e-6) and step["shift_interval"][0] < 18e-6 < step["shift_interval"][1]
    assert fit["reels"]["explained"] == 20 and any("share a skew" in text for text in fit["warnings"])
    for row in [*fit["process"].values(), *fit["stated"].values()]:
        assert not row["mean_determined"] or row["mean_interval"][0] <= row["assumed_mean"] <= row["mean_interval"][1], row


@pytest.mark.slow
def test_the_manuals_morning_finds_the_step_that_it_plants():
    printed = subprocess.run(["bash", "-ec", "\n".join(blocks_of("test-floor.md", "sh"))], check=True, capture_output=True,
                             text=True,
                             env=os.environ | {"PATH": f"{Path(PROGRAM).parent}:{os.environ['PATH']}"}).stdout
    shown, = blocks_of("test-floor.md", "text")
    assert shown.split("+")[0] in printed
    assert as_json("show", "plant.h5")["changes"][0]["shift"] == pytest.approx(18e-6, abs=5e-6)
    assert all("Computed by twinyield" in path.read_text()[:40] for path in Path().glob("*.s4p"))
