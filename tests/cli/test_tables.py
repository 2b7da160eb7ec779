"""Gauge files, traces and masks are read as instruments and spreadsheets save them."""
import csv
import shutil
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from program import FAULTS, ROUND, as_json, call, setting

GAUGE = FAULTS / "gauge/study.toml"
TRACE = FAULTS / "trace/study.toml"
CLEAN = 1e-3 * np.loadtxt(FAULTS / "gauge/clean.csv", delimiter=",", skiprows=1)[:, 1]


def assert_clean(*settings):
    found = as_json("check", GAUGE, *setting(*(f"wire.diameter.{text}" for text in settings)))
    diameter = found["inputs"]["wire1.diameter"]
    assert [diameter["nominal"], diameter["std"]] == pytest.approx([CLEAN.mean(), CLEAN.std()], rel=1e-9, abs=0)
    return found


@pytest.mark.parametrize("name", ["clean", "statistics-below", "error-code", "semicolon-in-a-note", "units-row",
                                  "block-above", "hash-heading", "first-reading-empty"])
def test_a_gauge_file_gives_the_clean_readings(name):
    found = assert_clean(f"file={name}.csv")
    assert any(name in warning for warning in found["warnings"]) == (name == "error-code")


def test_numbered_headings_are_no_readings():
    for column, heading in (("2", "1"), ('"2"', "2")):
        found = assert_clean("file=numbered-headings.csv", f"column={column}", "unit=mm")
        assert (found["tables"][0]["column"], found["tables"][0]["left_out"]) == (heading, [])


def test_check_and_every_result_say_what_was_read():
    options = [GAUGE, "--samples", 64, "--set", "wire.diameter.file=statistics-below.csv"]
    said = call("check", *options).stdout
    assert "read 20 values from statistics-below.csv, column D (mm), from 0.413 mm to 0.417 mm" in said
    assert "left out lines 22-25: labelled as a statistic or a limit (Mean, StdDev, Cpk, Ppk)" in said
    tables = as_json("check", *options)["tables"]
    assert as_json("run", *options, "-o", "r.h5")["yield"] == 1
    call("sensitivity", *options, "-o", "s.h5")
    for result in ("r.h5", "s.h5"):
        assert as_json("show", result)["tables"] == tables
        assert "left out lines 22-25" in call("show", result).stdout


def test_a_valid_range_settles_an_error_code():
    assert "line 2002 of error-code.csv" in call("check", GAUGE, "--set", "wire.diameter.file=error-code.csv").stderr
    settled = assert_clean("file=error-code.csv", 'valid=["0.3 mm", "0.5 mm"]')
    assert not any("2002" in warning for warning in settled["warnings"])
    assert settled["tables"][0]["left_out"][0]["lines"] == "2002"


def test_a_workbook_gives_the_readings_of_its_sheet_and_travels_in_the_result():
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.title = "Line 2"
    sheet.append(["Gauge 3,\nsecond shift"])
    sheet.append([])
    with open(FAULTS / "gauge/statistics-below.csv") as rows:
        for label, value in csv.reader(rows):
            sheet.append([None, int(label) if label.isdigit() else label, value if "D" in value else float(value)])
    book.save("gauge.xlsx")
    file = f"file={Path('gauge.xlsx').resolve()}"
    assert assert_clean(file)["tables"][0]["left_out"][-1]["lines"] == "24-27"

    book.create_sheet("Notes", 0).append(["D (mm)", 5])
    book.save("gauge.xlsx")
    assert '"Notes", "Line 2"' in call("check", GAUGE, "--set", f"wire.diameter.{file}", status=2).stderr
    assert_clean(file, "sheet=line 2")
    call("run", GAUGE, *setting(f"wire.diameter.{file}", "wire.diameter.sheet=Line 2"), "-o", "r.h5")
    Path("gauge.xlsx").write_bytes(Path("gauge.xlsx").read_bytes()[:2000])
    assert as_json("check", "r.h5")["tables"][0]["count"] == 20
    assert "as a workbook" in call("check", GAUGE, "--set", f"wire.diameter.{file}", status=2).stderr


def test_a_mask_may_be_a_workbook():
    book = openpyxl.Workbook()
    for row in (["f (MHz)", "lcl (dB)"], [25, 40], [20000, 34]):
        book.active.append(row)
    book.save("mask.xlsx")
    from_file = as_json("check", ROUND, "--set", f"limit.near_end.min={Path('mask.xlsx').resolve()}")
    assert from_file["limits"] == as_json("check", ROUND)["limits"]


@pytest.mark.parametrize("row", ["2O,38", "1000,", ",38", "1000,n/a"])
def test_a_mistyped_corner_of_a_mask_is_refused_and_never_skipped(row):
    Path("mask.csv").write_text(f"f (MHz),lcl (dB)\n25,40\n{row}\n20000,34\n")
    assert "mask.csv:3" in call("check", ROUND, "--set", f"limit.near_end.min={Path('mask.csv').resolve()}", status=2).stderr


def test_the_positions_of_a_trace_are_lengths_and_never_times():
    named = as_json("solve", TRACE, "--set", "along.1.position_column=Counter")
    assert max(named["along"]["inputs"]["wire1.offset_x"]) == pytest.approx(4.9e-6, rel=1e-3)
    assert as_json("solve", TRACE) == as_json("solve", TRACE, "--set", "along.1.position_unit=m") == named
    forced = setting("along.1.position_column=1", "along.1.position_unit=m")
    assert "contradicts the column's heading" in call("check", TRACE, *forced, status=2).stderr

    shutil.copy(TRACE, ".")
    text = (FAULTS / "trace/trace.csv").read_text()
    Path("trace.csv").write_text(text.replace("Time (s),Counter (m)", "No,Counter"))
    assert "position_column is missing" in call("check", "study.toml", "--set", "along.1.position_unit=m", status=2).stderr
    Path("trace.csv").write_text(text.replace("4,0.04,4.87\n", "4,0.04,4.87\n4.5,0.045,-99.9999\n") + "Max,,4.9\n")
    assert as_json("solve", "study.toml") == named
    assert "line 7 of trace.csv is left out" in call("check", "study.toml").stderr


def test_a_sweep_carries_its_files_to_another_machine_and_into_its_identity():
    shutil.copytree(GAUGE.parent, "here")
    study = Path("here/study.toml")
    Path("here/mask.csv").write_text("f (GHz),lcl (dB)\n0.1,70\n2,70\n")
    study.write_text(study.read_text() + """
        [[sweep]]
        key = "wire.diameter.file"
        values = ["clean.csv", "units-row.csv"]
        [[sweep]]
        key = "limit.lcl.min"
        values = ["35 dB", "mask.csv"]""")
    whole = as_json("sweep", study, "-o", "whole.h5")
    assert {table["file"] for table in whole["tables"]} == {"clean.csv", "units-row.csv", "mask.csv"}
    for shard in (0, 1):
        call("sweep", study, "--shard", f"{shard}/2", "-o", f"{shard}.shard")
    Path("here/mask.csv").write_text("f (GHz),lcl (dB)\n0.1,60\n2,60\n")
    call("sweep", study, "--shard", "1/2", "-o", "edited.shard")
    shutil.rmtree("here")
    assert "another study" in call("merge", "0.shard", "edited.shard", "-o", "merged.h5", status=2).stderr
    call("merge", "0.shard", "1.shard", "-o", "merged.h5")
    assert Path("merged.h5").read_bytes() == Path("whole.h5").read_bytes()
