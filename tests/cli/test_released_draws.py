"""A released study draws the same cables from the same seed.

`tests/formats/1/draws.json` holds the inputs that the first release printed with `solve --sample K --json`.
"""
import json

import pytest
from program import ROOT, as_json, setting

# The example's variation has another name today.
DRAWS = json.loads((ROOT / "tests/formats/1/draws.json").read_text().replace("along.wrap.", "along.seam."))


@pytest.mark.parametrize("draw", DRAWS, ids=lambda draw: " ".join([draw["study"], *draw["set"]]))
def test_a_released_study_keeps_its_draws(draw):
    solved = as_json("solve", ROOT / draw["study"], "--sample", draw["sample"], *setting(*draw["set"]))
    assert {key: solved["inputs"][key] for key in draw["inputs"]} == pytest.approx(draw["inputs"], rel=1e-12, abs=0)
