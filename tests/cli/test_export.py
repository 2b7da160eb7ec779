import csv
import os
from pathlib import Path

import h5py
import numpy as np
import pytest
import skrf
from program import MIXED, ROUND, SMALL, as_json, call, setting


def columns_of(name):
    with open(name, encoding="utf-8-sig", newline="") as file:
        headings, *rows = csv.reader(file)
    assert {len(row) for row in rows} == {len(headings)} and len(set(headings)) == len(headings)
    return dict(zip(headings, zip(*rows)))


def numbers(cells):
    return np.array([float(cell or "nan") for cell in cells])


def test_a_runs_tables_hold_its_very_numbers_and_a_formula_stays_text():
    call("run", ROUND, *SMALL, "--samples", 9000, "-o", "r.h5",
         *setting('limit.1.name==SUM(1, "Ω")', 'shield.slot_width={mean="50 um", sigma="40 um"}'))
    call("export", "r.h5")
    call("export", "r.h5", "--table", "cables")
    statistics, cables = columns_of("r.csv"), columns_of("r-cables.csv")
    with h5py.File("r.h5") as result:
        assert np.array_equal(numbers(statistics["frequency (Hz)"]), result["frequency"])
        assert np.array_equal(numbers(statistics["il std (dB)"]), result["statistics/il/std"])
        assert np.array_equal(numbers(statistics["lcl quantile 0.95 (dB)"]), result["statistics/lcl/quantiles"][4])
        assert np.array_equal(numbers(cables["wire2.offset_y (m)"]), result["inputs/wire2.offset_y"])
        margins = cables["'=SUM(1, \"Ω\") margin (dB)"]
        assert np.array_equal(numbers(margins), result['limits/=SUM(1, "Ω")/margin'], equal_nan=True)
        assert [cell == "" for cell in margins] == [cell != "0" for cell in cables["status"]] and "" in margins
    call("export", "r.h5", "--table", "cables")
    assert call("export", "r.h5", "-o", "-").stdout == Path("r.csv").read_text()


def test_a_sweep_has_a_row_for_each_point():
    grid = ('sweep=[{key="wire.plating", values=["tin", "silver"]},'
            ' {key="wire1.offset_x.mean", values=["-5 um", "0", "9 um"]}]')
    printed = as_json("sweep", ROUND, *SMALL, *setting(grid), "-o", "s.h5")
    call("export", "s.h5")
    call("export", "s.h5", "--table", "statistics")
    points, curves = columns_of("s.csv"), columns_of("s-statistics.csv")
    assert points["wire.plating"] == ("tin",) * 3 + ("silver",) * 3
    assert numbers(points["wire1.offset_x.mean (m)"]).tolist() == [-5e-6, 0, 9e-6] * 2
    assert numbers(points["yield"]).tolist() == np.ravel(printed["yield"]).tolist()
    with h5py.File("s.h5") as result:
        assert np.array_equal(numbers(curves["rl quantile 0.01 (dB)"]), result["statistics/rl/quantiles"][:, :, 1].ravel())


def test_indices_and_tolerances_have_their_tables():
    indices = as_json("sensitivity", ROUND, *SMALL, "-o", "s.h5")["sensitivity"]["near_end"]["total"]
    factors = [row["factor"] for row in as_json("allocate", ROUND, *SMALL, "--yield", 0.9, "-o", "a.h5")["allocation"]]
    call("export", "s.h5")
    call("export", "a.h5")
    assert numbers(columns_of("s.csv")["total"])[:7].tolist() == indices
    assert numbers(columns_of("a.csv")["factor"]).tolist() == factors


def test_the_worst_cables_come_as_touchstone_files_with_their_own_losses():
    call("run", ROUND, *SMALL, "-o", "r.h5")
    files = as_json("export", "r.h5", "--worst", 3, "--by", "il", "-o", "w.s4p")["files"]
    with h5py.File("r.h5") as result:
        worst = np.argsort(result["worst/il"])[::-1][:3]
        assert files == [f"w-{sample}.s4p" for sample in worst]
        order = [0, 2, 1, 3]
        s = MIXED @ skrf.Network(files[2]).s[:, order][:, :, order] @ MIXED.T
        assert -20 * np.log10(abs(s[:, 1, 0]).min()) == pytest.approx(result["worst/il"][worst[2]], abs=1e-3)
    assert as_json("export", "r.h5", "--sample", 4, 7)["files"] == ["r-4.s4p", "r-7.s4p"]


@pytest.mark.parametrize("options, cause", [
    (["--table", "sweep"], "it has statistics, cables"), (["-o", "mask.csv"], "left alone"), (["-o", "r.h5"], "left alone"),
    (["--sample", 1, 300], "no cable 300"), (["--worst", 2, "--by", "colour"], "no limit or curve colour"),
    (["-o", "a.s4p"], "--worst N"), (["--worst", 1, "-o", "a.csv"], ".s4p files")])
def test_a_wrong_wish_is_refused_and_changes_nothing(options, cause):
    call("run", ROUND, *SMALL, "-o", "r.h5")
    Path("mask.csv").write_text("frequency (Hz),min (dB)\n1,2\n")
    assert cause in call("export", "r.h5", *options, status=2).stderr
    assert sorted(os.listdir()) == ["mask.csv", "r.h5"]
