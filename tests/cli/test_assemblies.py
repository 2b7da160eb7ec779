"""Assemblies are held against the laws of independent and of equally correlated normal variables."""
from pathlib import Path

import h5py
import numpy as np
import pytest
from program import ROUND, as_json, call, setting
from scipy.integrate import quad
from scipy.stats import beta, norm

# The delay of this line is proportional to its length, so a limit on the delay is one on a normal variable.
STUDY = """
cable = { type = "coax", length = { mean = "1 m", sigma = "1 mm" }, fill_permittivity = 1 }
wire = { diameter = "1 mm" }
shield = { shape = "round", diameter = "2.3 mm", thickness = "50 um" }
model.cross_section = "conformal"
frequency.values = ["1 GHz"]
output.metrics = []
assembly.pairs = 16
"""


@pytest.fixture
def line():
    """Returns a function that gives the study with a limit at so many sigmas, and one sigma of its delay."""
    Path("line.toml").write_text(STUDY)
    delay = as_json("solve", "line.toml")["scalars"]["delay"]

    def study(sigmas):
        return ["line.toml", *setting(f'limit={{metric="delay", max="{delay * (1 + sigmas * 1e-3)} s"}}')]
    return study, delay * 1e-3


def all_below(sigmas, correlation, pairs):
    def given_lot(lot):
        return norm.pdf(lot) * norm.cdf((sigmas - correlation**0.5 * lot) / (1 - correlation)**0.5)**pairs
    return quad(given_lot, -9, 9)[0]


@pytest.mark.parametrize("method", ["sobol", "random", "latin"])
@pytest.mark.parametrize("correlation, pairs, sigmas", [(0, 16, 1.7), (0, 2, 0), (0.7, 16, 1.7), (0.3, 5, 1)])
def test_an_assemblys_yield_is_the_integral_over_its_lot(line, method, correlation, pairs, sigmas):
    run = as_json("run", *line[0](sigmas), "--samples", 20000 * pairs, *setting(
        f"cable.length.between_pairs={correlation}", f"assembly.pairs={pairs}", f"sampling.method={method}"))
    for found, expected in ((run, norm.cdf(sigmas)), (run["assembly"], all_below(sigmas, correlation, pairs))):
        # Two dozen comparisons are made, so each gets 3.3 standard deviations in place of the interval's 2.
        assert found["yield"] == pytest.approx(expected, abs=3.3 / 3.92 * np.ptp(found["yield_interval"]))
    assert (run["samples"], run["assembly"]["pairs"], run["assembly"]["assemblies"]) == (20000 * pairs, pairs, 20000)


def test_the_interval_of_pairs_from_lots_still_covers_the_truth(line):
    study = [*line[0](1), "--samples", 1600, *setting("cable.length.between_pairs=0.9", "sampling.method=random")]
    intervals = [as_json("run", *study, "--seed", seed)["yield_interval"] for seed in range(30)]
    # An interval for independent pairs would miss more than half of the time.
    assert sum(low <= norm.cdf(1) <= high for low, high in intervals) >= 26


def test_wires_and_pairs_have_the_correlations_that_were_asked_for():
    changes = ['frequency.values=["1 GHz"]', "limit=[]", "assembly.pairs=4", "wire.offset_x.between_wires=0.95",
               "wire.offset_x.between_pairs=0.7", "wire.offset_y.between_pairs=0.4",
               'wire.diameter={mean="0.4 mm", sigma="1 um", between_wires=-0.5}',
               'cable.length={mean="1 m", sigma="1 mm", between_pairs=0.5}', "cable.fill_permittivity.sigma=0.01",
               'correlation={inputs=["cable.length", "cable.fill_permittivity"], coefficient=0.6}']
    call("run", ROUND, "--samples", 60000, "-o", "run.h5", *setting(*changes))
    with h5py.File("run.h5") as file:
        drawn = {key: values[:].reshape(-1, 4) for key, values in file["inputs"].items()}
    for first, second, same_pair, other_pair in [
            ("wire1.offset_x", "wire2.offset_x", 0.95, 0.7), ("wire1.offset_x", "wire1.offset_x", 1, 0.7),
            ("wire1.offset_y", "wire2.offset_y", 0.4, 0.4), ("wire1.diameter", "wire2.diameter", -0.5, 0),
            ("cable.length", "cable.fill_permittivity", 0.6, 0), ("wire1.offset_x", "wire1.offset_y", 0, 0)]:
        found = np.corrcoef(drawn[first].T, drawn[second].T)[:4, 4:]
        assert found == pytest.approx(np.where(np.eye(4), same_pair, other_pair), abs=0.03)
    alone = as_json("solve", ROUND, "--samples", 100, "--sample", 57, *setting(*changes))
    assert alone["inputs"]["wire2.offset_x"] == drawn["wire2.offset_x"].ravel()[57]


def test_pair_to_pair_skew_fails_assemblies_and_no_pair(line):
    sigma = line[1]
    study = ["line.toml", "--samples", 59995, *setting("assembly.pairs=12", "cable.length.between_pairs=0.75",
                                                       f'limit={{metric="pair_to_pair_skew", max="{2 * sigma} s"}}')]
    run = as_json("run", *study, "--threads", 1, "-o", "run.h5")
    # The lot cancels, and what is left is the range of 12 normal variables with half the deviation.
    expected = quad(lambda x: 12 * norm.pdf(x) * (norm.cdf(x + 4) - norm.cdf(x))**11, -9, 9)[0]
    assert run["assembly"]["yield"] == pytest.approx(expected, abs=0.015)
    assert run["yield"] == 1 and run["limits"][0]["yield"] == run["assembly"]["yield"]
    assert run["samples"] == 60000 and "whole assemblies" in run["warnings"][0]
    with h5py.File("run.h5") as file:
        ranges = np.ptp(file["scalars/delay"][:].reshape(-1, 12), axis=1)
        assert list(file["scalars/pair_to_pair_skew"]) == list(np.repeat(ranges, 12))
    assert as_json("solve", "run.h5", "--sample", 29)["limits"][0]["margin"] / sigma == pytest.approx(2 - ranges[2] / sigma)
    for index in range(3):
        call("run", *study, "--shard", f"{index}/3", "-o", f"{index}.shard")
    call("merge", "0.shard", "1.shard", "2.shard", "-o", "merged.h5")
    assert Path("merged.h5").read_bytes() == Path("run.h5").read_bytes() and as_json("show", "run.h5") == run


def test_min_yield_and_a_sweep_go_by_the_assembly(line):
    study = [*line[0](2.5), "--samples", 16000]
    assert "assembly yield" in call("run", *study, "--min-yield", "95%", status=3).stderr
    printed = call("run", *study, "--min-yield", "95%", "--yield-of", "pair").stdout
    assert "Pair yield 99." in printed and "of 1,000 assemblies of 16 pairs" in printed
    assert "[assembly]" in call("run", ROUND, "--min-yield", "95%", "--yield-of", "assembly", status=2).stderr
    swept = as_json("sweep", *study, "-o", "sweep.h5", *setting('sweep={key="assembly.pairs", values=[1, 8]}'))
    assert swept["assembly"]["yield"] == pytest.approx(norm.cdf(2.5)**np.array([1, 8]), abs=0.015)
    assert as_json("show", "sweep.h5") == swept


@pytest.mark.parametrize("target, correlation", [("pair", 0.5), ("assembly", 0), ("assembly", 0.5)])
def test_allocate_finds_the_spread_for_either_yield(line, target, correlation):
    found = as_json("allocate", *line[0](2), "--yield", "95%", "--yield-of", target,
                    *setting(f"cable.length.between_pairs={correlation}"))
    reached = all_below(2 / found["allocation"][0]["factor"], correlation, 16 if target == "assembly" else 1)
    assert found["yield_interval"][0] >= 0.95 and 0.95 < reached < 0.965 and found["yield_of"] == target


def test_allocate_narrows_the_spread_for_a_pair_to_pair_skew(line):
    found = as_json("allocate", "line.toml", "--yield", "95%", *setting(
        "assembly.pairs=2", f'limit={{metric="pair_to_pair_skew", max="{line[1]} s"}}'))
    assert 0.948 < 2 * norm.cdf(1 / found["allocation"][0]["factor"] / 2**0.5) - 1 < 0.96


@pytest.mark.parametrize("changes, words", [
    (["wire.offset_x.between_wires=0.2", "wire.offset_x.between_pairs=0.7"], "must be at least between_pairs"),
    (["wire.offset_x.between_pairs=-0.1"], "must be from 0 to 1"),
    (['cable.length={mean="1 m", sigma="1 mm", between_wires=0.5}'], "needs an input that both wires"),
    (["wire.offset_x.between_wires=0.5", 'correlation={inputs=["wire1.offset_x", "wire2.offset_x"], coefficient=0.1}'],
     "is given by a [[correlation]] too"),
    (['cable.length={mean="1 m", sigma="1 mm", between_pairs=0.9}',
      'correlation={inputs=["cable.length", "wire2.offset_x"], coefficient=0.8}'], "contradict between_pairs"),
    (["assembly.pairs=0"], "whole number from 1"),
])
def test_correlations_that_cannot_be_are_refused(changes, words):
    assert words in call("check", ROUND, *setting("assembly.pairs=8", *changes), status=2).stderr


def test_a_high_yield_is_given_in_parts_per_million(line):
    study = ["--samples", 100000, *setting("assembly.pairs=1")]
    run = as_json("run", *line[0](3.6), *study)
    failed = 100000 - run["passed"]
    assert run["failures_ppm"] == pytest.approx(10 * failed) and failed > 0
    expected = 1e6 * beta.ppf([0.025, 0.975], [failed, failed + 1], [100001 - failed, 100000 - failed])
    assert run["failures_ppm_interval"] == pytest.approx(expected)
    assert f"{10 * failed} ppm fail" in call("show", "line.h5").stdout
    assert f"fewer than {1e6 * (1 - 0.025**1e-5):.3g} ppm" in call("run", *line[0](9), *study).stdout
    assert "ppm" not in call("run", *line[0](2), *study).stdout
