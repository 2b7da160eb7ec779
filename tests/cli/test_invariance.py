"""What must not change a verdict, on seeded random studies of every construction."""

import h5py
import numpy as np
import pytest
from constructions import CONNECTOR, CONSTRUCTIONS, LAUNCH, as_toml, random_study, write
from program import as_json, call, setting


def margins_of(study, *changes):
    call("run", write(study), *setting(*changes), "-o", "r.h5")
    with h5py.File("r.h5") as result:
        assert not result["status"][:].any()
        return np.array([limit["margin"][:] for limit in result["limits"].values()])


@pytest.mark.parametrize("seed", [1, pytest.param(2, marks=pytest.mark.slow)])
@pytest.mark.parametrize("construction", CONSTRUCTIONS)
def test_a_margin_is_that_of_a_grid_twenty_times_as_dense(construction, seed):
    study = random_study(construction, seed)
    found = margins_of(study, "output.metrics=il")
    with h5py.File("r.h5") as result:
        points = 20 * len(result["frequency"])
    dense = margins_of(study, "output.metrics=il", "frequency.judge=points", f"frequency.points={points}",
                       "model.precision=double")
    assert found == pytest.approx(dense, abs=0.05)
    assert margins_of(study, "output.metrics=il", "frequency.points=2") == pytest.approx(dense, abs=0.05)


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("construction", ["fixtures", "periodic"])
def test_a_link_has_the_same_margins_when_it_is_turned_end_for_end(construction, seed):
    study = random_study(construction, seed)
    study["output"] = {"rise_time": "100 ps"}
    study["limit"] += [{"metric": "skew_curve", "max": "5 ps"}, {"metric": "skew", "at": "3 GHz", "max": "5 ps"},
                       {"metric": "tdt_skew", "max": "5 ps"}, {"metric": "tdr_impedance", "min": "80 ohm", "max": "120 ohm"}]
    before = margins_of(study)
    if construction == "fixtures":
        study |= {"fixture1": CONNECTOR, "fixture2": LAUNCH}
    else:
        length, period, phase = (float(text.split()[0]) for text in (study["cable"]["length"], study["along"]["period"],
                                                                     study["along"]["phase"]))
        study["along"]["phase"] = f"{np.pi - 2 * np.pi * 1000 * length / period - phase} rad"
    after = margins_of(study)
    in_ps_db_or_ohm = np.array([1e12 if "skew" in limit["metric"] else 1 for limit in study["limit"]])[:, None]
    assert after * in_ps_db_or_ohm == pytest.approx(before * in_ps_db_or_ohm, abs=0.02)


@pytest.mark.parametrize("construction", CONSTRUCTIONS)
def test_restating_a_value_changes_nothing(construction):
    study = random_study(construction, 3)
    inputs = as_json("check", write(study))["inputs"]
    nominal = [f"{key}={own['nominal']!r} {own['unit'].strip('1')}" for key, own in inputs.items()
               if not key.startswith("along.") and not key.endswith("ovality_angle")]
    tables = [f"{key}={as_toml(value)}" for key, value in study.items()]
    before = margins_of(study)
    for changes in (nominal, tables):
        assert (margins_of(study, *changes) == before).all()
