"""ERL, SCMR and FOM_ILD, against IEEE's routine on a public file, and against their definitions written out in NumPy."""
import os

import h5py
import numpy as np
import pytest
import skrf
from constructions import LAUNCH, as_toml
from program import ROOT, ROUND, as_json, call, matrices, setting
from reels import write_reel
from scipy.stats import norm

ASSEMBLY = ROOT.parent / "shared/measured/CA_19p75dB_thru.s4p"
REQUIRED = bool(os.environ.get("TWINYIELD_REQUIRE_PUBLIC_FILES"))
ALL = 'output.metrics=["erl", "scmr", "fom_ild"]'
BAUD, EDGE = 10e9, 30e-12
SIGNAL = ["signal.baud_rate=10 GBd", "signal.transition_time=30 ps", "signal.reflection_span=600", ALL,
          'output.fit_band=["50 MHz", "9 GHz"]', "frequency.stop=10 GHz", "frequency.points=11"]
DENSE = 'frequency={start="2.5 MHz", stop="10 GHz", points=4000}'


def erl_by_definition(f, s11, levels=4, ratio=1e-4, fixture_time=0):
    """`f` must run evenly from one step up to the baud rate."""
    s = 1j * f / (0.75 * BAUD)
    window = np.cos(np.pi / 2 * np.clip((f - 0.75 * BAUD) / (0.25 * BAUD), 0, 1))**2
    pulse = ((1 - np.exp(-2j * np.pi * f / BAUD)) / (2j * np.pi * f) * np.exp(-2 * (np.pi * f * EDGE / 1.6832)**2) * window
             / (1 + 2.613126 * s + 3.414214 * s**2 + 2.613126 * s**3 + s**4))
    count = round(32 * BAUD / f[0])
    spectrum = np.r_[s11[0].real / BAUD, s11 * pulse * np.exp(-2j * np.pi * f * (2 * EDGE - 1 / (64 * BAUD)))]
    t = np.arange(count) / (32 * BAUD) - 2 * EDGE
    u = (t - fixture_time) * BAUD
    gate = np.where(u < 0, 0, np.where(u <= 1, 0.618 * 1.618 * np.exp(-(u - 1)**2), 1)) * (u < 600 - 3 * EDGE * BAUD)
    phases = (np.fft.irfft(spectrum, count) * count * f[0] * gate).reshape(-1, 32).T
    samples = phases[np.argmax((phases**2).sum(1))]
    width, bins = np.linalg.norm(samples) / 3000, 2**16
    harmonics = np.ones(bins // 2 + 1)
    for sample in samples[abs(samples) > width]:
        places = np.round(np.linspace(-1, 1, levels) * sample / width).astype(int)
        harmonics *= np.fft.rfft(np.bincount(places % bins, minlength=bins) / levels).real
    below = np.cumsum(np.fft.fftshift(np.fft.irfft(harmonics)))
    return -20 * np.log10((bins // 2 - np.searchsorted(below, ratio)) * width)


def scmr_and_fom_by_definition(f, s, levels=4, ratio=1e-4):
    inside = (f > 49.9e6) & (f < 9.0001e9)
    f, s = f[inside], s[inside]
    weight = np.sinc(f / BAUD)**2 / (1 + (f / (0.5936 * BAUD))**4) / (1 + (f / (0.75 * BAUD))**8)
    through, converted = abs(s[:, 1, 0]), abs(s[:, 3, 0])
    peak = (levels**2 - 1) / (3 * (levels - 1)**2) * norm.isf(ratio)**2
    terms, loss = (f[:, None] / 1e9)**[0, 0.5, 1, 2], -20 * np.log10(through)
    deviation = loss - terms @ np.linalg.lstsq(terms * through[:, None], loss * through, rcond=None)[0]
    return (10 * np.log10(np.trapz(weight * through**2, f) / (peak * np.trapz(weight * converted**2, f))),
            np.sqrt(np.trapz(weight * deviation**2, f) / BAUD))


def measured(file, *changes):
    call("run", ROUND, "--samples", 1, "-o", "r.h5", *setting(*changes))
    return as_json("compare", "r.h5", file)["files"][0]


@pytest.mark.skipif(not ASSEMBLY.exists() and not REQUIRED, reason="the public cable assembly is absent")
@pytest.mark.parametrize("fixture_time, ends", [("0 ns", (12.274, 11.624)), ("0.2 ns", (12.288, 11.637))])
def test_the_public_cable_assembly_has_the_erl_of_ieees_routine(fixture_time, ends):
    study = ALL, "signal.baud_rate=53.125 GBd", f"signal.fixture_time={fixture_time}", 'output.fit_band=["50 MHz", "40 GHz"]'
    found = measured(ASSEMBLY, *study)["scalars"]
    assert found["erl"] == pytest.approx(ends[1], abs=0.01)
    assert (found["scmr"], found["fom_ild"]) == (pytest.approx(29.30, abs=0.01), pytest.approx(0.244, abs=0.001))
    network = skrf.Network(str(ASSEMBLY))
    network.s[:, 1::2, 1::2] = network.s[:, ::2, ::2]
    network.write_touchstone("end1.s4p")
    assert measured("end1.s4p", *study)["scalars"]["erl"] == pytest.approx(ends[0], abs=0.01)


@pytest.mark.parametrize("changes, points, signal", [
    ([], 4000, {}),
    (["cable.length=0.3 m", "ports.impedance=30 ohm", "signal.levels=2", "signal.error_ratio=1e-6"], 4000,
     {"levels": 2, "ratio": 1e-6}),
    (["cable.length=8 m", "ports.impedance=42 ohm", "signal.levels=6"], 10000, {"levels": 6}),
    (["ports.impedance=40 ohm", "signal.fixture_time=1.03 ns"], 4000, {"fixture_time": 1.03e-9}),
    ([f"fixture2={as_toml(LAUNCH)}", "frequency.start=50 MHz"], 1000, {}),
    (['along={input="wire1.diameter", kind="random", sigma="8 um", correlation_length="3 cm"}', "cable.length=0.4 m"],
     4000, {}),
], ids=["plain", "short", "long", "gated", "fixture", "varying"])
def test_a_simulated_cable_and_its_file_have_the_metrics_of_their_definitions(changes, points, signal):
    call("run", ROUND, "--samples", 70, "-o", "run.h5", *setting(*SIGNAL, *changes))
    with h5py.File("run.h5") as result:
        simulated = {name: result["scalars"][name][5] for name in ("erl", "scmr", "fom_ild")}
    dense = f'frequency={{start="{10e3 / points} MHz", stop="10 GHz", points={points}}}'
    solved = as_json("solve", "run.h5", "--sample", 5, "-o", "dense.s4p",
                     *setting(dense, "limit=[]", 'output.metrics=["il"]'))
    f, s = np.array(solved["frequency"]), matrices(solved)
    erl = min(erl_by_definition(f, s[:, end, end], **signal) for end in (0, 1))
    scmr, fom = scmr_and_fom_by_definition(f, s, **{key: signal[key] for key in signal.keys() - {"fixture_time"}})
    for found in (simulated, as_json("compare", "run.h5", "dense.s4p")["files"][0]["scalars"]):
        assert found["erl"] == pytest.approx(erl, abs=0.02)
        assert found["scmr"] == pytest.approx(scmr, abs=0.02)
        assert found["fom_ild"] == pytest.approx(fom, rel=0.02)


def test_limits_on_them_count_the_cables_whose_values_pass():
    limits = 'limit=[{metric="erl", min="23.5 dB"}, {metric="scmr", min="24 dB"}, {metric="fom_ild", max="0.01 dB"}]'
    summary = as_json("run", ROUND, "--samples", 500, "-o", "r.h5", "--report", *setting(*SIGNAL, limits))
    with h5py.File("r.h5") as result:
        passes = [result["scalars/erl"][:] >= 23.5, result["scalars/scmr"][:] >= 24, result["scalars/fom_ild"][:] <= 0.01]
    assert [limit["yield"] for limit in summary["limits"]] == [own.mean() for own in passes]
    assert all(0.05 < own.mean() < 0.98 for own in passes)


@pytest.mark.parametrize("kept, noise, cause", [
    (slice(0, 3900), 0, "needs it from 100 MHz to the baud rate, 10 GHz"),
    (slice(49, None, 50), 0, "to the baud rate"),
    (slice(39, None, 40), 0, "fold its echoes"),
    (slice(None), 0.01, "noise"),
])
def test_a_file_that_cannot_show_the_erl_is_not_judged(kept, noise, cause):
    solved = as_json("solve", ROUND, *setting(*SIGNAL, DENSE))
    f, s = np.array(solved["frequency"])[kept], matrices(solved)[kept]
    write_reel("reel.s4p", f, s + np.random.default_rng(1).normal(0, noise, (*s.shape, 2)) @ [1, 1j])
    limit = measured("reel.s4p", *SIGNAL, f'limit={{metric="erl", min="{solved["scalars"]["erl"] - 1} dB"}}')["limits"][0]
    assert limit["verdict"] == "not judged" and cause in limit["reason"]


@pytest.mark.parametrize("changes, cause", [
    (['limit={metric="scmr", min="15 dB"}'], "signal.baud_rate is missing"),
    ([ALL, "signal.baud_rate=106.25 GBd"], "signal.transition_time is missing"),
    ([*SIGNAL, "signal.receiver_bandwidth=10 GHz"], "must be below the baud rate"),
    ([*SIGNAL, "signal.fixture_time=200 ns"], "shuts the whole cable out of erl"),
    (['limit={metric="impedance", within="92 ± -4 ohm"}'], "must be a value and its tolerance"),
    ([*SIGNAL, 'limit={metric="erl", min="-8 dB"}'], "is negative"),
    ([ALL, "signal.baud_rate=53.125 GBd", f"fixture={as_toml(LAUNCH)}"], "erl needs it from"),
    (['limit={metric="tdr_impedance", within="92 ohm", rise_time="50 ps"}'], "must be a value and its tolerance"),
    (['limit={metric="impedance", min="80 ohm", max="92 ± 4 ohm"}'], "gives both bounds"),
    (["output.rise_time=15 ps, 30-70 %"], "must be from 10 to 90 % or from 20 to 80 %"),
])
def test_what_a_signal_lacks_is_named(changes, cause):
    assert cause in call("check", ROUND, *setting(*changes), status=2).stderr


@pytest.mark.parametrize("metric", ['metric="scmr", min="14 dB"', 'metric="fom_ild", max="0.1 dB"'])
def test_a_limit_gets_no_verdict_from_a_short_band_that_the_study_never_stated(metric):
    study = ROUND, *setting("signal.baud_rate=106.25 GBd", f"limit={{{metric}}}")
    for band in ([], setting('output.fit_band={from="1 GHz"}')):
        assert 'output.fit_band = ["50 MHz", "53.125 GHz"]' in call("solve", *study, *band, status=2).stderr
    assert as_json("solve", *study, "--set", 'output.fit_band=["1 GHz", "10 GHz"]')["limits"]


def test_a_band_that_ends_below_half_the_baud_rate_gets_a_warning():
    for end, warns in (("4 GHz", True), ("5 GHz", False)):
        found = as_json("check", ROUND, *setting(*SIGNAL, f'output.fit_band=["50 MHz", "{end}"]'))["warnings"]
        assert any("below half the baud rate" in warning for warning in found) == warns


@pytest.mark.parametrize("written", ["15 ps, 20-80 %", "15ps (20–80%)", "15 ps 20 % to 80 %", "0.015 ns, 20/80"])
def test_a_rise_time_from_20_to_80_per_cent_is_that_of_a_gaussian_edge(written):
    found = as_json("check", ROUND, *setting(f"output.rise_time={written}", 'output.metrics=["tdt_skew"]'))["rise_time"]
    assert found == pytest.approx(15e-12 * norm.isf(0.1) / norm.isf(0.2), abs=0)


@pytest.mark.parametrize("metric, key, written, ends", [
    ("impedance", "within", "92 ± 4 ohm", (88, 96)), ("impedance", "max", "92 Ω +/- 4", (88, 96)),
    ("impedance", "min", "100 ohm ± 5 %", (95, 105)), ("delay", "within", "4.7 ns/m ± 50 ps/m", (9.3e-9, 9.5e-9))])
def test_a_limit_may_be_a_value_with_its_tolerance(metric, key, written, ends):
    changes = setting(f'limit={{metric="{metric}", {key}="{written}"}}', "cable.length=2 m")
    limit = as_json("check", ROUND, *changes)["limits"][0]
    assert (*limit["min"], *limit["max"]) == pytest.approx(ends, rel=1e-9, abs=0)
