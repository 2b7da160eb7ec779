"""tests/formats/ holds a result of each kind in each format version, beside what `show --json` printed for it.

They are never written again: every later version must read them as they are.
"""
import json
import shutil
from pathlib import Path

import h5py
import pytest
from program import AT_POINTS, ROOT, as_json, call, matrices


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
        again = as_json("run", name, "--set", AT_POINTS, "-o", "again.h5")
        assert again["yield"] == pytest.approx(expected["yield"], abs=0.02)
    else:
        call("check", name)


@pytest.mark.parametrize("stored", sorted((ROOT / "tests/formats/1/refused").glob("*.h5")), ids=lambda path: path.stem)
def test_a_result_whose_study_is_now_refused_opens_whole_and_gives_back_its_cables(stored):
    """Beside each is what its own release printed for `show` and for `solve --sample 7`."""
    name = Path(shutil.copy(stored, ".")).name
    shown, solved = json.loads(stored.with_suffix(".json").read_text())
    assert contains(as_json("show", name), shown)
    call("export", name)
    call("export", name, "--sample", 7, "-o", "cable")
    call("report", name)
    assert '"drawing":' in Path(name).with_suffix(".html").read_text()
    assert as_json("compare", name, "cable-7.s4p")["files"][0]["verdict"] != "not judged"

    found = as_json("solve", name, "--sample", 7)
    assert {key: found["inputs"][key] for key in solved["inputs"]} == pytest.approx(solved["inputs"], rel=1e-12, abs=0)
    assert matrices(found) == pytest.approx(matrices(solved), abs=1e-4)
    assert [limit["margin"] for limit in found["limits"]] == pytest.approx([own["margin"] for own in solved["limits"]],
                                                                           abs=0.01)
    assert "earlier release" in call("solve", name, "--sample", 7).stderr
    call("run", name, "-o", "again.h5", status=2)


def test_a_result_gives_back_its_cables_though_its_gauge_can_no_longer_be_read():
    shutil.copy(ROOT / "tests/formats/1/refused/a204b5b.h5", "r.h5")
    before = as_json("solve", "r.h5", "--sample", 7)["inputs"]
    with h5py.File("r.h5", "r+") as result:
        text = result["study"][()].replace(b'column = "D"', b'column = "X"')
        result["study"][()] = text
    assert as_json("solve", "r.h5", "--sample", 7)["inputs"] == before
    assert "wire.diameter.column" in call("run", "r.h5", "-o", "again.h5", status=2).stderr
