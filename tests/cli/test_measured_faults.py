"""Measured files that once got a wrong verdict. The right values come from an independent line model."""
import os
from pathlib import Path

import numpy as np
import pytest
import skrf
from program import FAULTS, ROOT, as_json, call, setting

CASES = FAULTS / "measured"
PUBLIC = ROOT.parent / "shared"
public = pytest.mark.skipif(not PUBLIC.exists() and not os.environ.get("TWINYIELD_REQUIRE_PUBLIC_FILES"),
                            reason="the public measurements are absent")


def compared(study, *arguments, changes=()):
    call("run", study, "--samples", 16, "-o", "r.h5", *setting(*changes))
    return as_json("compare", "r.h5", *arguments)


@pytest.mark.parametrize("study, file, reason", [
    ("blank-trace/study.toml", "no-s11.s2p", "S11 is blank"),
    ("impossible-data/gain.toml", "gain.s2p", "gives out 1.1"),
    ("impossible-data/conjugate.toml", "conjugate.s2p", "delay is negative"),
    ("tdr-gap-above-dc/study.toml", "dc-then-50mhz.s2p", "starts only at 50 MHz"),
    ("folded-tdr-judged/study.toml", "101-points.s2p", "fold into it"),
    ("impedance-behind-connectors/study.toml", "with-plugs.s2p", "no uniform line"),
    ("skew-curve-noise/study.toml", "noisy.s4p", "noise reaches the limit"),
])
def test_what_a_file_cannot_show_is_not_judged_and_never_passes(study, file, reason):
    file = (CASES / study).parent / file
    found = compared(CASES / study, file)
    assert all(limit["verdict"] == "not judged" and reason in limit["reason"] for limit in found["files"][0]["limits"])
    assert (found["summary"]["passed"], found["summary"]["not_judged"]) == (0, 1)
    assert reason in call("compare", "r.h5", file, "--quiet").stdout


def test_a_noisy_file_is_judged_where_it_shows_the_skew():
    case = CASES / "skew-curve-noise"
    for bound, verdict in ((10, "passes"), (2, "fails")):
        changes = ["limit.1.from=200 MHz", f"limit.1.max={bound} ps"]
        limit, = compared(case / "study.toml", case / "noisy.s4p", changes=changes)["files"][0]["limits"]
        assert limit["verdict"] == verdict and limit["margin"] == pytest.approx((bound - 4) * 1e-12, abs=2e-12)


def test_holes_and_dead_points_neither_fail_a_cable_nor_pass_it_whole():
    study = FAULTS / "fit/study.toml"
    call("solve", study, "-o", "own.s4p")
    own = skrf.Network("own.s4p")
    own[(own.f < 2e9) | (own.f > 8e9)].write_touchstone("hole")
    own.s[100], own.s[200:205] = 1e-5, 0
    own.write_touchstone("dead")
    changes = ['limit=[{metric="il", max="4 dB"}, {metric="il", name="tight", max="2 dB"}]']
    hole, dead = compared(study, "hole.s4p", "dead.s4p", changes=changes)["files"]
    assert [limit["verdict"] for limit in hole["limits"]] == ["passes where measured", "fails"]
    assert [limit["verdict"] for limit in dead["limits"]] == ["passes", "fails"]
    assert "6 of its points" in str(dead["assumed"])
    assert hole["metrics"]["rl"]["worst"] > 10


def test_a_common_mode_that_comes_first_leaves_the_skew_as_it_is():
    study = CASES / "tdt-skew-early-common-mode/study.toml"
    call("solve", study, "-o", "own.s4p")
    assert compared(study, "own.s4p")["files"][0]["scalars"]["tdt_skew"] == pytest.approx(2.66e-12, abs=0.03e-12)


def test_a_short_sample_does_not_pass_a_limit_per_length():
    study, limit = FAULTS / "fit/study.toml", 'limit={metric="il", at="10 GHz", max="2.5 dB/m"}'
    for name, length in (("short.s4p", 0.5), ("right.s4p", 1)):
        call("solve", study, "--set", f"cable.length={length} m", "-o", name)
    short, right = compared(study, "short.s4p", "right.s4p", changes=[limit])["files"]
    assert "would suit 0.49" in short["limits"][0]["reason"] or "would suit 0.5" in short["limits"][0]["reason"]
    assert (short["verdict"], right["verdict"]) == ("not judged", "fails")
    assert compared(study, "short.s4p", changes=[limit, "cable.length=0.5 m"])["files"][0]["verdict"] == "fails"


def test_prose_overrules_nothing():
    clean = (CASES / "comments/report.s4p").read_text().split("\n", 1)[1]
    prose = ["Reference impedance: 75 ohm", "Port 1 impedance = 75 ohm", "Port impedance 100", "PortZ was checked, 3 of 4",
             "for mixed-mode analysis", "Limits: Sdd11, Sdd12, Sdc11, Sdc12", "Sdd21 Sdd11 Scd21 Scc11",
             "sent 1 -> D1,3 warehouse", "the data is not renormalized by hand", "lot 2: c1,3"]
    for i, comment in enumerate(prose):
        Path(f"{i}.s4p").write_text(f"! {comment}\n{clean}")
    Path("clean.s4p").write_text(clean)
    files = ["clean.s4p", CASES / "comments/report.s4p", CASES / "comments/near-end.s4p",
             *(f"{i}.s4p" for i in range(len(prose)))]
    found = compared(CASES / "comments/study.toml", *files)
    assert all(file["limits"] == found["files"][0]["limits"] for file in found["files"])
    assert found["summary"]["passed"] == len(files) and not found["warnings"]
    assert as_json("inspect", CASES / "comments/complex-reference.s4p")["reference"] == [50] * 4
    Path("a.s4p").write_text(clean.replace("R 50", "R (50+3j)"))
    assert "is complex" in call("inspect", "a.s4p", status=2).stderr
    said = call("inspect", FAULTS / "touchstone/port-impedances.s4p").stderr
    assert "port-impedances.s4p:1: the reference impedances are those of this comment" in said


def test_a_verdict_that_rests_on_ports_in_doubt_is_not_given():
    study = FAULTS / "touchstone/study.toml"
    band = ["frequency.start=1 GHz", "frequency.stop=1.4 GHz", "frequency.points=5"]
    call("solve", study, "--sample", 1, "-o", "own.s4p", *setting(*band))
    Path("few.s4p").write_text(Path("own.s4p").read_text().replace("Single-ended.", ""))

    def limit_of(*arguments):
        return compared(study, *arguments, changes=['limit={metric="rl", min="21 dB"}', *band])["files"][0]["limits"][0]
    assert "which ports are at the same end" in limit_of("few.s4p")["reason"]
    assert limit_of("few.s4p", "--ports", "1,3,2,4")["verdict"] == "passes"
    assert "not joined wire to wire" in limit_of("own.s4p", "--ports", "1,2,3,4")["reason"]


@public
@pytest.mark.parametrize("name, causality, passivity, reciprocity", [
    ("CABLE1_TX_pair.s4p", 96.435, 100, 99.238), ("CABLE1_RX_pair.s4p", 97.717, 100, 99.188),
    ("pcb_stripline_119mm.s2p", 9.7139, 99.9999, 94.1444)])
def test_the_quality_figures_are_those_of_ieee_370s_own_code(name, causality, passivity, reciprocity):
    found = as_json("inspect", PUBLIC / "measured" / name)["quality"]
    assert found == pytest.approx({"passivity": passivity, "reciprocity": reciprocity, "causality": causality}, abs=6e-4)


@public
def test_real_cables_are_still_judged():
    limits = ('limit=[{metric="il", at="5 GHz", max="30 dB"}, {metric="rl", to="10 GHz", min="3 dB"}, '
              '{metric="tctl", from="100 MHz", to="10 GHz", min="15 dB"}, {metric="tdt_skew", max="50 ps"}, '
              '{metric="tdr_impedance", from="3 ns", to="20 ns", min="80 ohm", max="130 ohm"}, '
              '{name="tight", metric="il", at="10 GHz", max="3 dB"}, {metric="delay", max="15 ns"}]')
    pairs = [PUBLIC / f"measured/CABLE1_{end}_pair.s4p" for end in ("RX", "TX")]
    found = compared(FAULTS / "fit/study.toml", *pairs, changes=["cable.length=3 m", "output.rise_time=300 ps", limits])
    for file, name in zip(found["files"], pairs):
        assert [limit["verdict"] for limit in file["limits"]] == ["passes"] * 5 + ["fails", "passes"]
        assert file["quality"]["passivity"] == 100
        network = skrf.Network(str(name))["5ghz"]
        loss = -20 * np.log10(abs(network.s[0, 1, 0] - network.s[0, 1, 2] - network.s[0, 3, 0] + network.s[0, 3, 2]) / 2)
        assert file["limits"][0]["margin"] == pytest.approx(30 - loss, abs=0.1)

    twisted = compared(FAULTS / "fit/study.toml", PUBLIC / "touchstone/files/TP_07_05Jun2019_T1.s4p",
                       changes=['limit={metric="impedance", min="90 ohm"}'])["files"][0]
    assert twisted["verdict"] == "not judged" and "impedance" not in twisted["scalars"]
    limits = 'limit=[{metric="il", max="1.5 dB"}, {metric="impedance", min="30 ohm", max="34 ohm"}]'
    changes = [limits, "wire.roughness=0", "shield.roughness=0"]
    found = compared(PUBLIC / "measured/rexolite.toml", PUBLIC / "measured/rexolite_PAL.s2p", changes=changes)
    assert found["files"][0]["verdict"] == "passes"
