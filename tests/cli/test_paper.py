"""These tests are of the weak-imbalance solution and the figures of Gassab et al. 2022."""
import runpy
from pathlib import Path

import numpy as np
import pytest
from program import PROGRAM, REFERENCE, ROOT, as_json, call, matrices


def test_the_weak_line_tends_to_the_exact_one_and_warns_when_it_is_far_off():
    def error(offset):
        options = ["solve", REFERENCE / "round-coated-offset.toml", "--set", f"wire1.offset_x={offset} um"]
        exact, weak = (matrices(as_json(*options, "--set", f"model.line={line}")) for line in ("exact", "weak"))
        assert "too strong" not in call(*options, "--set", "model.line=weak").stderr
        return (abs(weak - exact).max(axis=0) / abs(exact).max(axis=0)).max()
    assert error(10) / error(1) == pytest.approx(100, rel=0.1)
    for command in (["solve"], ["run", "--samples", 2]):
        assert "too strong" in call(*command, REFERENCE / "wrapped-permittivity.toml", "--set", "model.line=weak").stderr


@pytest.mark.slow
def test_the_papers_figures_are_all_drawn_and_show_what_theory_says():
    tool = runpy.run_path(str(ROOT / "tools/figures/paper.py"))
    figures, save = {}, tool["Paper"].save

    def keep_and_save(paper, figure, number, title):
        figures[number] = figure.axes
        save(paper, figure, number, title)
    tool["Paper"].save = keep_and_save
    tool["main"](PROGRAM, Path())
    assert sorted(int(path.stem[3:]) for path in Path().glob("fig*.png")) == [4, 5, 6, 7, 8, 12, 13, 14, 15, 19, 20]
    for number, panels in figures.items():
        for axes in panels if number != 4 else ():
            assert axes.lines and all(np.isfinite(line.get_ydata()).all() for line in axes.lines), number

    # In Fig. 7, bare copper starts at its DC resistance and ends with all its current in one skin depth.
    frequency, resistance = next(line for line in figures[7][0].lines if line.get_linestyle() == ":").get_data()
    radius = as_json("solve", ROOT / "studies/paper/coax.toml")["inputs"]["wire1.diameter"] / 2
    assert resistance[0] == pytest.approx(1 / (5.8e7 * np.pi * radius**2), rel=0.01)
    surface_resistance = np.sqrt(np.pi * frequency[-1] * 4e-7 * np.pi / 5.8e7)
    assert resistance[-1] == pytest.approx(surface_resistance / (2 * np.pi * radius), rel=0.01)
    # In Fig. 15, only an uneven dielectric lets far-end conversion build up.
    bare, insulated = (figures[15][panel].lines[0].get_ydata().max() for panel in (1, 3))
    assert insulated > bare + 10
