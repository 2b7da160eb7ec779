"""tests/formats/ holds a result of each kind in each format version, beside what `show --json` printed for it.

They are never written again: every later version must read them as they are.
"""
import json
import shutil
from pathlib import Path

import pytest
from program import ROOT, as_json, call


def contains(found, expected):
    """Later versions may print more keys."""
    if isinstance(expected, dict):
        return all(key in found and contains(found[key], value) for key, value in expected.items())
    if isinstance(expected, list):
        return len(found) == len(expected) and all(map(contains, found, expected))
    return found == expected


@pytest.mark.parametrize("kind", ["yield", "sweep", "sensitivity", "allocation"])
def test_a_version_1_result_is_shown_reported_exported_and_run_again(kind):
    name = Path(shutil.copy(ROOT / f"tests/formats/1/{kind}.h5", ".")).name
    expected = json.loads((ROOT / f"tests/formats/1/{kind}.json").read_text())
    assert contains(as_json("show", name), expected)
    call("report", name)
    call("export", name)
    if kind == "yield":
        assert as_json("run", name, "-o", "again.h5")["yield"] == pytest.approx(expected["yield"], abs=0.02)
    else:
        call("check", name)
