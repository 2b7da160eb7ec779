import os
from pathlib import Path
from statistics import NormalDist

import pytest
from program import AT_POINTS, REFERENCE, ROOT, ROUND, SMOOTH, as_json, call, fixed, setting

EXAMPLE = ROOT / "studies/tolerances/allocate.toml"
FEW_POINTS = setting("frequency.points=41", AT_POINTS)


def rows_of(printed):
    return {row["input"]: row for row in printed["allocation"]}


def widened(row, factor):
    after, unit = row["after"], row["unit"].replace("1", "")
    if row["distribution"] == "normal":
        return [f"{row['input']}.sigma={after['std'] * factor} {unit}"]
    anchor = after["mean"] if after["low"] > 0 else 0
    return [f"{row['input']}.{key}={anchor + (after[end] - anchor) * factor} {unit}"
            for key, end in (("min", "low"), ("max", "high"))]


@pytest.mark.parametrize("study, target, options", [
    (EXAMPLE, 0.999, []),
    (ROUND, 0.9, setting("wire.offset_x.sigma=0.5 um", "wire.offset_y.sigma=0.5 um")),
    (ROOT / "studies/26awg.toml", 0.99, setting(*fixed("shield.slot_width=0", "wire.diameter=0.415 mm"))),
])
@pytest.mark.slow
def test_the_new_study_meets_its_target_on_another_seed_and_a_tenth_wider_misses_it(study, target, options):
    printed = as_json("allocate", study, "--yield", target, *FEW_POINTS, *options)
    run = ["run", printed["study"], "-o", "r.h5"]
    assert printed["yield_interval"][0] >= target and as_json(*run)["yield"] == printed["yield"]
    assert as_json(*run, "--seed", 77)["yield_interval"][1] >= target
    wider = [word for row in printed["allocation"] if row["held"] != "widest" for word in widened(row, 1.1)]
    assert as_json(*run, "--seed", 77, *setting(*wider))["yield_interval"][1] < target


def test_it_finds_the_optimum_of_a_linear_limit():
    """The delay's variance is a sum of squares, so each spread goes as the cube root of weight / slope squared."""
    cable = [REFERENCE / "conformal-balanced.toml", *setting('frequency={values=["1 GHz"]}', "cable.fill_permittivity=2")]
    delay = as_json("solve", *cable, *setting("cable.length=1 m"))["scalars"]["delay"]
    printed = as_json("allocate", *cable, *setting(
        'cable.length={mean="1 m", sigma="1 mm"}', "cable.fill_permittivity={mean=2, tolerance=0.012, cpk=1}",
        f'limit={{metric="delay", min="{delay * 0.99} s", max="{delay * 1.01} s"}}', "allocate.weight.cable.length=8"))
    length, permittivity = (row["factor"] for row in printed["allocation"])
    best = 0.01 / NormalDist().inv_cdf(1 - 0.001 / 2) / 1e-3 / 5**0.5
    assert length / permittivity == pytest.approx(2, rel=0.2)
    assert 8 / length + 1 / permittivity == pytest.approx(8 / (2 * best) + 1 / best, rel=0.025)
    assert printed["allocation"][1]["after"]["tolerance"] == pytest.approx(3 * 1.33 * 0.004 * permittivity, rel=1e-3)


def true_yield_after_allocating(sigma, *options):
    """Allocates the length's spread against the delays of 0.99 m and 1.01 m, and returns its true yield."""
    cable = [REFERENCE / "conformal-balanced.toml", *setting('frequency={values=["1 GHz"]}')]
    least, most = (as_json("solve", *cable, "--set", f"cable.length={length} m")["scalars"]["delay"]
                   for length in (0.99, 1.01))
    printed = as_json("allocate", *cable, "--yield", 0.99, *options, *setting(
        f'cable.length={{mean="1 m", sigma="{sigma}"}}',
        f'limit={{metric="delay", min="{least} s", max="{most} s"}}'))
    return 2 * NormalDist().cdf(0.01 / printed["allocation"][0]["after"]["std"]) - 1


@pytest.mark.slow
def test_the_true_yield_reaches_the_target_for_19_seeds_in_20_and_does_not_overshoot_it_by_much():
    yields = sorted(true_yield_after_allocating("1 mm", "--seed", seed) for seed in range(1, 21))
    assert 0.99 <= yields[1] and yields[-1] < 0.992


@pytest.mark.parametrize("sigma", ["5 um", "0.2 m"])
def test_the_search_reaches_the_target_from_a_spread_that_is_far_too_narrow_or_far_too_wide(sigma):
    assert 0.99 <= true_yield_after_allocating(sigma) < 0.992


def test_inputs_that_are_kept_together_take_one_factor_and_apart_they_do_not():
    together = rows_of(as_json("allocate", EXAMPLE, "--yield", 0.99, *FEW_POINTS))
    assert together["wire.offset_x"]["factor"] == together["wire.offset_y"]["factor"] < 1
    apart = rows_of(as_json("allocate", EXAMPLE, "--yield", 0.99, *FEW_POINTS, "--set", "allocate.together=[]"))
    assert apart["wire.offset_y"]["factor"] > 2 * apart["wire.offset_x"]["factor"]


@pytest.mark.slow
def test_floors_and_fixed_inputs_hold_in_every_kind_of_distribution():
    Path("gauge.csv").write_text("d (mm)\n0.533\n0.535\n0.536\n0.537\n")
    printed = as_json("allocate", EXAMPLE, "--yield", "99%", "-o", "a.h5", *FEW_POINTS, *setting(
        f'wire.diameter={{file="{Path.cwd()}/gauge.csv"}}', 'allocate.floor.wire.offset_x={tolerance="27 um", cpk=1}',
        'wire.plating_thickness={distribution="triangular", min="1 um", mode="2 um", max="4 um"}',
        'shield.thickness={distribution="lognormal", mean="9 um", sigma="5 %"}',
        'wire.offset_y={sigma="12 um", min="-20 um", max="20 um"}'))
    rows = rows_of(printed)
    assert rows["shield.slot_width"]["held"] == "fixed" and rows["shield.slot_width"]["factor"] == 1
    assert rows["wire.offset_x"]["held"] == "floor" and rows["wire.offset_x"]["after"]["std"] == pytest.approx(9e-6)
    inputs = as_json("check", "a.toml")["inputs"]
    for name, row in rows.items():
        assert inputs[name.replace("wire", "wire2")]["std"] == pytest.approx(row["factor"] * row["before"]["std"], rel=2e-3)
    assert "0 um ± 35.9 um" in call("show", "a.h5").stdout


@pytest.mark.parametrize("assignment, causes", [
    ("allocate.floor.wire.offset_x=20 um", ["limit near_end", "wire.offset_x+wire.offset_y is at its floor"]),
    ('allocate.fixed=["wire.plating_thickness", "wire.offset_x"]',
     ["wire.plating_thickness is fixed", "wire.offset_x+wire.offset_y is fixed"]),
    ('limit={name="loss", metric="il", max="1 dB"}', ["limit loss", "no spread at all"]),
])
def test_a_target_out_of_reach_names_what_prevents_it(assignment, causes):
    message = call("allocate", EXAMPLE, *FEW_POINTS, *setting(*SMOOTH, assignment), status=1).stderr
    assert all(cause in message for cause in causes) and os.listdir() == []


def test_a_study_of_the_users_own_is_never_replaced():
    Path("allocate-allocated.toml").write_text("mine")
    assert "left alone" in call("allocate", EXAMPLE, status=2).stderr
    assert "no limit" in call("allocate", EXAMPLE, *setting("limit=[]"), "-o", "b.h5", status=2).stderr
    assert "allocate.yield" in call("allocate", EXAMPLE, "--yield", 1.33, status=2).stderr


@pytest.mark.slow
def test_the_lower_end_of_the_interval_always_reaches_the_target():
    for seed in range(1, 9):
        printed = as_json("allocate", ROUND, "--yield", 80, "--seed", seed, "--samples", 100,
                          *setting("frequency.points=5", AT_POINTS))
        assert 0.8 <= printed["yield_interval"][0] < 0.83
