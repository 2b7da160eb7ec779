"""The paper's weak-imbalance solution, and its figures."""
import subprocess
import sys
from pathlib import Path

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


def test_the_papers_figures_are_all_drawn():
    subprocess.run([sys.executable, "-B", ROOT / "tools/figures/paper.py", PROGRAM, "."], check=True)
    assert sorted(int(path.stem[3:]) for path in Path().glob("fig*.png")) == [4, 5, 6, 7, 8, 12, 13, 14, 15, 19, 20]
