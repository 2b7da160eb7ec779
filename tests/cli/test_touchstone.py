"""Touchstone files are read and written. The public ones are not part of the project, and are skipped if absent."""
import json
import os
from pathlib import Path

import numpy as np
import pytest
import skrf
from program import MIXED, REFERENCE, ROOT, as_json, call, matrices

PUBLIC = ROOT.parent / "shared/touchstone"
MEASURED = ROOT.parent / "shared/measured"
EXPECTED = json.loads((PUBLIC / "expected.json").read_text()) if PUBLIC.exists() else {}
REQUIRED = bool(os.environ.get("TWINYIELD_REQUIRE_PUBLIC_FILES"))
public = pytest.mark.skipif(not EXPECTED and not REQUIRED, reason="the public Touchstone files are absent")
TWO_PORT = "# MHz S RI R 50\n1 0.1 0.2 0.3 0.4 0.5 0.6 0.7 0.8\n2.5 0.1 0.2 0.3 0.4 0.5 0.6 0.7 -0.8\n"
VERSION_2 = "[Version] 2.1\n# MHz S RI\n[Number of Ports] {}\n{}\n[Network Data]\n{}\n[End]\n"


@public
@pytest.mark.parametrize("name", EXPECTED)
def test_a_public_file_gives_its_values(name):
    want = EXPECTED[name]
    if want["parameter"] in "HG":
        assert f"{want['parameter']}-parameters" in call("inspect", PUBLIC / "files" / name, status=2).stderr
        return
    got = as_json("inspect", PUBLIC / "files" / name)
    assert (got["ports"], len(got["frequency"]), got["parameter"]) == (want["ports"], want["points"], want["parameter"])
    assert [got["frequency"][0], got["frequency"][-1]] == pytest.approx([want["first_hz"], want["last_hz"]])
    assert (got["reference"], got["mixed_mode_order"]) == (want["reference_ohm"], want["mixed_mode_order"])
    assert matrices(got)[0] == pytest.approx(matrices(want, "S_first"), abs=1e-9)


@public
def test_single_ended_data_converts_to_the_true_mixed_mode_measurement():
    converted = as_json("inspect", PUBLIC / "files/load_se.s4p", "--ports", "1,3,2,4")
    measured = as_json("inspect", PUBLIC / "files/load_truemode_balbal.s4p")
    in_our_order = matrices(measured)[:, [0, 2, 1, 3]][:, :, [0, 2, 1, 3]]
    assert abs(matrices(converted, "mixed") - in_our_order).max() < 0.003
    assert matrices(measured, "mixed") == pytest.approx(in_our_order, abs=1e-12)


@public
@pytest.mark.parametrize("name, order", [("diff_2xthru", [1, 2, 3, 4]), ("TP_07_05Jun2019_T1", [1, 3, 2, 4]),
                                         ("load_se", None), ("RS_ZNB8", None), ("cst_example_4ports", None),
                                         ("Agilent_E5071B", None)])
def test_the_port_order_is_found_or_asked_for(name, order):
    done = call("inspect", PUBLIC / f"files/{name}.s4p", "--json")
    assert json.loads(done.stdout)["port_order"] == order
    assert ("--ports" in done.stderr) == (order is None)


def test_scikit_rf_reads_what_we_write():
    solved = as_json("solve", REFERENCE / "26awg-unequal.toml", "--set", "ports.impedance=45 ohm", "-o", "cable.s4p")
    assert "1->2 (wire 1) and 3->4" in Path("cable.s4p").read_text()
    network = skrf.Network("cable.s4p")
    assert list(network.f) == solved["frequency"] and np.all(network.z0 == 45)
    network.renumber([1, 2], [2, 1])
    assert MIXED @ network.s @ MIXED.T == pytest.approx(matrices(solved), abs=1e-9)

    solved = as_json("solve", REFERENCE / "coax-tinned.toml", "-o", "coax.s2p")
    assert np.array_equal(skrf.Network("coax.s2p").s, matrices(solved))


def test_only_our_own_file_is_replaced():
    Path("measured.s4p").write_text("! from the analyser\n")
    assert "left alone" in call("solve", REFERENCE / "wrapped.toml", "-o", "measured.s4p", status=2).stderr
    assert "must end in .s4p" in call("solve", REFERENCE / "wrapped.toml", "-o", "ours.s2p", status=2).stderr
    for _ in range(2):
        call("solve", REFERENCE / "wrapped.toml", "-o", "ours.s4p")


@pytest.mark.parametrize("text, encoding", [
    (TWO_PORT.replace(".", ",").replace("\n", "\r\n"), "utf-16"),
    ("! in the oven at 23 °C\n" + TWO_PORT.replace(" ", "\t").replace("\n", "\r").lower(), "cp1252"),
    (VERSION_2.format(2, "  [two-port data order] 21_12\n[Begin Information]\n[Anything] 3\n4\n[End Information]",
                      TWO_PORT.split("\n", 1)[1].replace(" 0.5", "\n0.5")), "utf-8-sig"),
])
def test_a_file_as_an_instrument_saves_it_gives_the_clean_values(text, encoding):
    Path("saved.S2P").write_bytes(text.encode(encoding))
    got = as_json("inspect", "saved.S2P")
    assert got["frequency"] == [1e6, 2.5e6]
    assert matrices(got)[1].tolist() == [[0.1 + 0.2j, 0.5 + 0.6j], [0.3 + 0.4j, 0.7 - 0.8j]]


def test_an_upper_matrix_of_admittances_is_a_series_resistor():
    Path("r.ts").write_text(VERSION_2.format(2, "[Matrix Format] Upper\n[Reference] 50 75", "1 0.04 0 -0.04 0\n0.04 0")
                            .replace("S RI", "Y RI"))
    through = 2 * np.sqrt(50 * 75) / 150
    assert matrices(as_json("inspect", "r.ts"))[0] == pytest.approx(np.array([[1 / 3, through], [through, 0]]))


@pytest.mark.parametrize("name, text, said", [
    ("a.s2p", TWO_PORT[:-10], "a.s2p:3: the data is cut short"),
    ("a.s2p", TWO_PORT.replace("2.5", "0.5"), "a.s2p:3: the frequency 500000 Hz does not rise"),
    ("a.s2p", TWO_PORT.replace("-0.8", "nan"), 'a.s2p:3: "nan" is not a finite number'),
    ("a.s4p", TWO_PORT, "a.s4p:3: 9 numbers cannot continue a point of 4 ports"),
    ("a.s1p", TWO_PORT, "a.s1p:2: the point from line 2 has 9 numbers"),
    ("a.s1000000000p", TWO_PORT, "claims more than the limit"),
    ("a.ts", VERSION_2.format(10**9, "", "1 0 0"), "a.ts:3: [Number of Ports] is 1000000000"),
    ("a.ts", VERSION_2.format(1, "[Number of Frequencies] 2", "1 0 0"), "a.ts:7: [Number of Frequencies] is 2"),
    ("a.ts", VERSION_2.format(3, "[Reference] 50 50", ""), "a.ts:5: the list before [Network Data] has fewer"),
    ("a.ts", VERSION_2.format(2, "[Mixed-Mode Order] D1,2 D1,2", ""), "a.ts:4: [Mixed-Mode Order] does not account"),
    ("a.s1p", "# Hz Z RI R 50\n1 -1 0\n", "a.s1p:2: this point has no finite S-parameters"),
])
def test_a_broken_file_gets_its_line_and_the_cause(name, text, said):
    Path(name).write_text(text)
    assert said in call("inspect", name, status=2).stderr


@pytest.mark.skipif(not MEASURED.exists() and not REQUIRED, reason="the public measurements are absent")
@pytest.mark.parametrize("name, order", [("10m_cable.s2p", [1, 2]), ("rexolite_PAL.s2p", [1, 2]),
                                         ("CABLE1_TX_pair.s4p", [1, 3, 2, 4]), ("CABLE1_RX_pair.s4p", [1, 3, 2, 4])])
def test_a_measured_cable_reads_as_in_scikit_rf_and_its_ends_are_found(name, order):
    found = as_json("inspect", MEASURED / name)
    assert matrices(found) == pytest.approx(skrf.Network(str(MEASURED / name)).s, abs=1e-12)
    assert (found["port_order"], found["port_order_source"], found["warnings"]) == (order, "found", [])


def test_a_version_2_file_that_is_cut_inside_its_last_number_is_refused():
    start = "[Version] 2.0\n# Hz S RI\n[Number of Ports] 1\n[Number of Frequencies] 1\n[Network Data]\n1e9 0.1 -4.9"
    Path("cut.s1p").write_text(start)
    assert "may be cut short" in call("inspect", "cut.s1p", status=2).stderr
    Path("whole.s1p").write_text(start + "e-02\n")
    found = as_json("inspect", "whole.s1p")
    assert found["S_im"] == [[[-0.049]]] and "no [End]" in str(found["warnings"])
