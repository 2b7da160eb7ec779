import re
import sys

import h5py
import numpy as np
import openturns as ot
import pytest
from program import AT_POINTS, REFERENCE, ROOT, ROUND, as_json, call, fixed, setting

SPEED = ROOT / "tools/benchmark/speed-conformal.toml"
FEW_POINTS = setting("frequency.points=21", AT_POINTS)


def test_the_indices_agree_with_openturns_on_the_same_model_in_numpy():
    sys.path.append(str(SPEED.parent))
    import numpy_study as model
    model.OMEGA = 2 * np.pi * np.linspace(50e6, 20e9, 21)
    tables = model.conductor_impedances()
    wire = [ot.Uniform(*model.TIN_RANGE), ot.Normal(0, 12e-6), ot.Normal(0, 12e-6)]
    size = 16384
    ot.ResourceMap.SetAsString("SobolIndicesExperiment-SamplingMethod", "QMC")
    design = ot.SobolIndicesExperiment(ot.ComposedDistribution([*wire, *wire, ot.Uniform(0, 100e-6)]), size).generate()
    worst = []
    for block in np.array_split(np.array(design), 200):
        x = block.T[..., None]
        losses = model.losses(*model.cross_sections(x[[0, 3]], np.array([x[[1, 4]], x[[2, 5]]]), x[6], *tables))
        worst.append(np.stack([losses[name].min(axis=1) for name in ("lcl", "lctl")], axis=1))
    worst = np.concatenate(worst)
    theirs = ot.JansenSensitivityAlgorithm(design, ot.Sample(worst - worst.mean(axis=0)), size)

    ours = as_json("sensitivity", SPEED, *FEW_POINTS, "--samples", 65536)
    assert ours["inputs"] == [f"wire{i}.{name}" for i in (1, 2) for name in ("plating_thickness", "offset_x", "offset_y")
                              ] + ["shield.slot_width"]
    for output, name in enumerate(("lcl", "lctl")):
        found = ours["sensitivity"][name]
        assert found["std"] == pytest.approx(worst[:, output].std(), rel=0.01)
        assert found["total"] == pytest.approx(list(theirs.getTotalOrderIndices(output)), abs=0.02)
        assert found["first"] == pytest.approx(list(theirs.getFirstOrderIndices(output)), abs=0.03)


def test_a_linear_output_gives_the_shares_of_its_slopes_and_a_correlated_pair_is_one_factor():
    """The delay goes as the length and as the root of the permittivity."""
    options = setting('cable.length={mean="1 m", sigma="1 mm"}', "cable.fill_permittivity={mean=2, sigma=0.008}",
                      "wire.offset_x.sigma=0.1 um",
                      *fixed("wire.offset_y=0", "wire.plating_thickness=1 um", "shield.slot_width=0"),
                      "limit=[]", 'correlation={inputs=["wire1.offset_x", "wire2.offset_x"], coefficient=0.5}')
    found = as_json("sensitivity", ROUND, *FEW_POINTS, *options, "--samples", 4096, "-o", "s.h5")
    assert found["inputs"] == ["cable.length", "cable.fill_permittivity", "wire1.offset_x+wire2.offset_x"]
    for order in ("first", "total"):
        assert found["sensitivity"]["delay"][order] == pytest.approx([0.2, 0.8, 0], abs=0.01)
    assert "are correlated" in call("show", "s.h5").stdout and as_json("show", "s.h5") == found


def test_the_indices_at_a_frequency_are_those_of_a_limit_there():
    only_there = setting("limit.near_end.from=20 GHz")
    call("sensitivity", ROUND, *FEW_POINTS, *only_there, "--samples", 512, "-o", "s.h5")
    with h5py.File("s.h5") as result:
        assert result["group"].asstr()[:].tolist() == ["wire.plating_thickness", "wire.offset_x", "wire.offset_y",
                                                       "wire.offsets"]
        for name in ("total", "first_high", "group_total_low"):
            assert result[f"over_frequency/lcl/{name}"][:, -1] == pytest.approx(result[f"sensitivity/near_end/{name}"][:])


def test_it_says_how_many_samples_would_do_and_those_do():
    warning = call("sensitivity", ROUND, *FEW_POINTS, "--samples", 200).stderr
    needed = re.search(r"for near_end, far_end, the .* too wide to rank by; --samples (\d+)", warning)[1]
    assert "too wide" not in call("sensitivity", ROUND, *FEW_POINTS, "--samples", needed).stderr


def test_impossible_cables_are_counted_and_traced_to_their_input():
    found = as_json("sensitivity", ROUND, *FEW_POINTS, "--samples", 4096,
                    *setting('shield.slot_width={mean="50 um", sigma="25 um"}'))
    assert found["samples_used"] / 4096 == pytest.approx((1 - 0.02275)**2, abs=0.005)
    assert found["existence"]["total"] == pytest.approx([0] * 6 + [1], abs=0.06)
    assert "mostly through shield.slot_width" in found["warnings"][-1]


@pytest.mark.parametrize("arguments, cause", [([REFERENCE / "conformal-tin.toml"], "nothing to rank"),
                                              ([ROUND, "--samples", 31], "at least 32 samples")])
def test_what_cannot_be_ranked_is_refused(arguments, cause):
    assert cause in call("sensitivity", *arguments, status=2).stderr
