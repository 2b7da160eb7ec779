"""These tests are of cables that vary along their length."""
from pathlib import Path

import h5py
import numpy as np
import pytest
from program import AT_POINTS, REFERENCE, ROOT, as_json, call, matrices, setting

BALANCED = REFERENCE / "conformal-balanced.toml"
WANDER = ROOT / "studies/along/wandering-offset.toml"
SLOT = ROOT / "studies/along/periodic-slot.toml"
FEW = setting("cable.length=0.3 m", 'frequency={start="1 GHz", stop="5 GHz", points=9}')
FIXTURE = f'fixture1={{file="{ROOT}/studies/fixture/launch.s4p", outer=[1, 3], inner=[2, 4]}}'
TRACE = 'along={name="t", input="wire1.offset_x", kind="measured", file="%s"}'


def modes(printed):
    """Returns Z and Y in the orthonormal modes d and c."""
    basis = np.array([[1, -1], [1, 1]]) / np.sqrt(2)
    omega = 2j * np.pi * np.array(printed["frequency"])[:, None, None]
    return [basis @ (np.array(printed[a]) + omega * np.array(printed[b])) @ basis.T for a, b in ("RL", "GC")]


def test_the_mean_conversion_power_is_that_of_first_order_theory():
    length, sigma, correlation, port = 0.4, 2e-6, 0.03, 50
    cable = [BALANCED, *setting(f"cable.length={length} m", 'frequency={values=["0.2 GHz", "1 GHz", "4 GHz"]}')]
    z, y = modes(as_json("solve", *cable))
    dz, dy = (x[:, 0, 1, None] for x in modes(as_json("solve", *cable, *setting(f"wire1.offset_x={sigma} m"))))
    places = (np.arange(2000) + 0.5) * length / 2000

    def wave(mode, at):
        gamma, impedance = 1j * np.sqrt(-z * y)[:, mode, mode, None], np.sqrt(z[:, mode, mode] / y[:, mode, mode])[:, None]
        rho = (impedance - port) / (impedance + port)
        scale = np.sqrt(port) * (1 + rho) / (1 - (rho * np.exp(-gamma * length))**2)
        forward, back = np.exp(-gamma * at), rho * np.exp(-gamma * (2 * length - at))
        return scale * (forward - back), scale * (forward + back) / impedance

    call("run", *cable, "--samples", 3000, "-o", "r.h5", *setting(
        "output.curves=true",
        f'along={{input="wire1.offset_x", kind="random", sigma="{sigma} m", correlation_length="{correlation} m"}}'))
    covariance = np.exp(-abs(places[:, None] - places) / correlation)
    for metric, (voltage, current), sign in (("tcl", wave(1, places), 1), ("tctl", wave(1, length - places), -1)):
        kernel = (sign * dz * wave(0, places)[1] * current - dy * wave(0, places)[0] * voltage) / 2 * length / 2000
        with h5py.File("r.h5") as result:
            power = 10**(-result[f"curves/{metric}"][:] / 10)
        error = power.mean(axis=0) - np.sum(kernel @ covariance * kernel.conj(), axis=1).real
        assert np.all(abs(error) < 3.5 * power.std(axis=0) / np.sqrt(len(power)))


def test_the_dip_lies_at_the_speed_over_twice_the_period_and_check_foretells_it():
    cable = [BALANCED, *setting("cable.length=3 m", "cable.fill_permittivity=2",
                                'frequency={start="9.8 GHz", stop="11.4 GHz", points=801}')]
    periodic = setting('along={input="wire.diameter", kind="periodic", amplitude="3 um", period="10 mm"}')
    uniform = as_json("solve", *cable)
    z, y = modes(uniform)
    speed = 2 * np.pi * uniform["frequency"][400] / np.sqrt(-z * y)[400, 0, 0].real
    dip = np.array(as_json("solve", *cable, *periodic)["metrics"]["il"]) - uniform["metrics"]["il"]
    deep = dip > dip.max() / 2
    assert dip.max() > 3 and np.mean(np.array(uniform["frequency"])[deep]) == pytest.approx(speed / 0.02, rel=1e-3)
    checked = as_json("check", *cable, *periodic)
    assert checked["resonances"][0]["frequency"] == pytest.approx(speed / 0.02, rel=1e-4)


@pytest.mark.parametrize("fixture", [[], setting(FIXTURE)])
def test_the_metrics_from_end_2_are_those_of_its_own_ports_and_a_limit_holds_at_both(fixture):
    solved = as_json("solve", WANDER, *FEW, *fixture, *setting(AT_POINTS), "--sample", 4)
    s, metrics = matrices(solved), solved["metrics"]
    for name, (row, column) in {"lcl_end2": (1, 3), "tcl_end2": (3, 1), "lctl_end2": (0, 3), "tctl_end2": (2, 1),
                                "lctl": (1, 2), "tctl": (3, 0), "il_end2": (0, 1), "rl_cm_end2": (3, 3)}.items():
        assert metrics[name] == pytest.approx(-20 * np.log10(abs(s[:, row, column])), abs=1e-6)
    assert metrics["lctl"] != pytest.approx(metrics["tctl"], abs=0.01)
    assert solved["limits"][0]["margin"] == pytest.approx(min(metrics["lcl"] + metrics["lcl_end2"]) - 35)
    lag = np.angle((s[:, 1, 0] - s[:, 3, 0]) / (s[:, 1, 0] + s[:, 3, 0])) / (2 * np.pi * np.array(solved["frequency"]))
    assert metrics["skew_curve"] == pytest.approx(lag, rel=1e-6, abs=0)


def test_a_mirrored_trace_swaps_the_ends_even_with_a_fixture():
    Path("a.csv").write_text("position (m),note,x (um)\n0,a,0\n0.1,b,20\n0.3,c,-5\n")
    Path("b.csv").write_text("x [um];Z [mm]\n0;300,0\n20;200,0\n-5;0,0\n")
    a, b = (matrices(as_json("solve", BALANCED, *FEW, *setting(TRACE % Path(name).resolve(), FIXTURE.replace("1", end, 1))))
            for name, end in (("a.csv", "1"), ("b.csv", "2")))
    assert a == pytest.approx(b[:, [1, 0, 3, 2]][:, :, [1, 0, 3, 2]], abs=1e-8)


def test_a_uniform_cable_offers_end_2_and_skew_over_frequency_on_request():
    options = setting('output.metrics=["rl", "rl_end2", "skew_curve"]', "output.curves=true", FIXTURE)
    call("run", ROOT / "studies/round-shield.toml", *FEW, *options, "--samples", 200, "-o", "r.h5")
    s = matrices(as_json("solve", "r.h5", "--sample", 7))
    with h5py.File("r.h5") as result:
        skew = result["curves/skew_curve"][:]
        assert result["curves/rl_end2"][7] == pytest.approx(-20 * np.log10(abs(s[:, 1, 1])), abs=0.01)
        assert result["statistics/skew_curve/std"][:] == pytest.approx(skew.std(axis=0), rel=1e-6, abs=0)
        assert result["statistics/skew_curve/quantiles"][3] == pytest.approx(np.median(skew, axis=0), abs=1e-15)
        assert np.array_equal(result["worst/skew_curve"], abs(skew).max(axis=1))
        assert result["worst/skew_curve"].attrs["units"] == b"s"


@pytest.mark.parametrize("study, options", [(WANDER, FEW), (SLOT, setting("frequency.points=60"))])
def test_the_surrogate_covers_the_variation_and_shards_merge_to_the_same_bytes(study, options):
    arguments = ["run", study, *options, "--samples", 200]
    assert as_json(*arguments, "-o", "whole.h5")["surrogate"]["used"]
    call("merge", *(as_json(*arguments, "--shard", f"{i}/2", "--threads", 1)["file"] for i in (1, 0)), "-o", "r.h5")
    assert Path("r.h5").read_bytes() == Path("whole.h5").read_bytes()
    with h5py.File("r.h5") as result:
        for metric, worst in (("lcl_end2", min), ("tctl", min), ("il", max)):
            sample = result[f"worst/{metric}"].attrs["worst_sample"]
            direct = as_json("solve", "r.h5", "--sample", sample)["metrics"][metric]
            assert result[f"worst/{metric}"][sample] == pytest.approx(worst(direct), abs=0.1)


def test_a_cable_that_is_impossible_somewhere_gets_a_status():
    call("run", BALANCED, *FEW, "--samples", 256, "-o", "r.h5", *setting(
        "shield.slot_width=80 um",
        'along={name="s", input="shield.slot_width", kind="periodic", period="9 mm", amplitude=0}',
        'along.s.amplitude={distribution="uniform", min="0 um", max="100 um"}'))
    with h5py.File("r.h5") as result:
        assert np.array_equal(result["status"][:] != 0, result["inputs/along.s.amplitude"][:] > 80e-6)
        assert b"slot_width is negative" in result["status"].attrs["reasons"]


@pytest.mark.slow
def test_its_numbers_can_be_swept_ranked_and_allocated():
    study = [BALANCED, *setting(
        "cable.length=0.2 m", 'frequency={values=["1 GHz"]}', 'limit={metric="lcl", min="55 dB"}',
        'along={name="w", input="wire1.offset_x", kind="random", sigma="4 um", correlation_length="0.1 m"}')]
    sweep = as_json("sweep", *study, "--samples", 200, *setting('sweep={key="along.w.sigma", values=["1 um", "10 um"]}'))
    assert np.diff(sweep["metrics"]["lcl"]["mean"]) == pytest.approx(-20, abs=0.05)
    study += setting('along.w.sigma={distribution="uniform", min="0 um", max="8 um"}')
    ranked = as_json("sensitivity", *study, "--samples", 1024)
    assert ranked["inputs"] == ["along.w.sigma", "along.w.profile"]
    # In decibels the two add, and the logarithm of a uniform number has a variance of 1.
    found = ranked["sensitivity"]["lcl"]
    assert found["total"][0] * found["std"]**2 == pytest.approx((20 / np.log(10))**2, rel=0.1)
    allocated = as_json("allocate", *study, "--yield", 0.9, "--samples", 2000, *setting("allocate.weight.along.w.sigma=2"))
    assert [row["input"] for row in allocated["allocation"]] == ["along.w.sigma"]
    assert allocated["yield"] == pytest.approx(0.9, abs=0.025)


PERIODIC = 'along={input="%s", kind="periodic", amplitude="%s", period="%s"}'


@pytest.mark.parametrize("assignment, cause", [
    (PERIODIC % ("cable.length", "1 mm", "1 m"), "no input of the cross-section"),
    (PERIODIC % ("wire1.ofset_x", "1 um", "1 m"), "did you mean wire1.offset_x"),
    (PERIODIC % ("wire.insulation_diameter", "1 um", "1 m"), "needs the wire's insulation_diameter"),
    (PERIODIC % ("wire1.offset_x", "1 GHz", "1 m"), "along.wire1_offset_x.amplitude"),
    (PERIODIC % ("wire1.offset_x", "1 um", "0 m"), "period"),
    (PERIODIC % ("wire1.offset_x", "2 mm", "9 mm"), "somewhere along it"),
    ('along={input="wire1.offset_x", kind="random", sigma="1 um", correlation_length="1 um"}', "the limit is 2000000"),
    ('along={input="wire1.offset_x", kind="random", sigma="1 um"}', "correlation_length is missing"),
    (TRACE % "short.csv", "the cable needs 0 um to 0.3 m"),
    (TRACE % "turns.csv", "turn back at 0.1 m"),
    (TRACE % "bare.csv", "without a unit"),
    ('limit={metric="delay", max="9 ns", end="both"}', "no twin at end 2"),
])
def test_a_mistake_is_named(assignment, cause):
    Path("s.toml").write_text(BALANCED.read_text())
    for name, text in {"short": "z (m),x (um)\n0,1\n0.1,2\n0.2,1", "turns": "z (m),x (um)\n0,1\n0.2,2\n0.1,1\n0.4,1",
                       "bare": "z,x\n0,1\n1,2"}.items():
        Path(f"{name}.csv").write_text(text)
    assert cause in call("check", "s.toml", *FEW, *setting(assignment), status=2).stderr
