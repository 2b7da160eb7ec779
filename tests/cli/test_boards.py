"""Boards are planted round a solved cable, and must come out again."""
import os
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import skrf
from floor import STUDY, TO_MODES, Board, joined, read, turned, write
from program import ROOT, SANITIZED, as_json, call, fixed, matrices, setting

MEASURED = ROOT.parent / "shared/measured"
NOISE = 3e-4
FEW = setting("frequency.points=400", "frequency.start=100 MHz", "cable.length=0.3 m", "frequency.judge=points")


def solved(*options):
    printed = as_json("solve", STUDY, *options)
    return np.array(printed["frequency"]), TO_MODES.T @ matrices(printed) @ TO_MODES


@pytest.fixture(scope="module")
def cable():
    return solved(*setting(*fixed("wire1.offset_x=6 um")))


@pytest.fixture(scope="module")
def sample():
    return solved(*FEW)


def measure(cable, board=Board(), thru=None):
    frequencies, s = cable
    random = np.random.default_rng(1)
    write("thru.s4p", frequencies, (thru or board).thru(frequencies), NOISE, random)
    write("reel.s4p", frequencies, board.around(frequencies, s), NOISE, random)


def require_bare(cable, name="bare.s4p"):
    frequencies, found = read(name)
    assert frequencies == pytest.approx(cable[0], rel=1e-9)
    found, truth = (s[:len(s) * 9 // 10] for s in (found, TO_MODES @ cable[1] @ TO_MODES.T))
    assert abs(20 * np.log10(abs(found[:, 1, 0] / truth[:, 1, 0]))).max() < 0.05
    assert abs(found - truth)[:, [0, 1], [0, 1]].max() < 0.005
    assert abs(found[:, 3, 0] / found[:, 1, 0] - truth[:, 3, 0] / truth[:, 1, 0]).max() < 0.005


BOARDS = {"usual": Board(), "loss without its phase": Board(is_physical=False, impedance=55, metal_loss=1.2),
          "skin effect": Board(metal_loss=1.2, dielectric_loss=0),
          "coupled, skewed at the cable": Board(coupling=0.02, skew_at=1),
          "coupled, skewed at the connector": Board(coupling=0.06, skew_at=0),
          "poor connector": Board(capacitance=80e-15, inductance=0),
          "short": Board(delay=80e-12, metal_loss=0.2, dielectric_loss=0.2), "5 ps of skew": Board(skew=5e-12)}


@pytest.mark.parametrize("name", ["usual"] if SANITIZED else BOARDS)
def test_the_bare_cable_comes_back_from_a_2x_thru(cable, name):
    measure(cable, BOARDS[name])
    assert as_json("deembed", "reel.s4p", "--thru", "thru.s4p", "-o", "bare.s4p")["warnings"] == []
    require_bare(cable)


def test_boards_of_another_impedance_than_the_thrus_come_out_too(sample):
    measure(sample, Board(impedance=49), thru=Board())
    call("deembed", "reel.s4p", "--thru", "thru.s4p", "-o", "bare.s4p")
    # Left in, the two steps of 1.5 ohm would add up to twice their reflection.
    assert abs(read("bare.s4p")[1] - TO_MODES @ sample[1] @ TO_MODES.T)[:360, 0, 0].max() < 2 * 1.5 / 96.5 / 4
    measure(sample, Board(impedance=35, capacitance=90e-15), thru=Board())
    assert "its boards are not those" in call("deembed", "reel.s4p", "--thru", "thru.s4p", "-o", "bare.s4p", status=2).stderr


def test_known_boards_come_out_at_each_end_and_from_another_sweep(sample):
    frequencies, s = sample
    near, far = Board(), Board(delay=200e-12, impedance=54, skew=-1e-12)
    other = np.linspace(10e6, 41e9, 777)
    write("near.s4p", other, near.at(other))
    write("far.s4p", other, far.at(other))
    write("reel.s4p", frequencies, joined(near.at(frequencies), s, turned(far.at(frequencies))))
    call("deembed", "reel.s4p", "--remove", "near.s4p", "--remove", "far.s4p", "-o", "bare.s4p")
    assert abs(read("bare.s4p")[1] - TO_MODES @ s @ TO_MODES.T).max() < 3e-4


def test_files_in_another_port_order_and_unit_are_written_as_solve_writes_them(sample):
    measure(sample)
    for name in ("thru", "reel"):
        network = skrf.Network(f"{name}.s4p")
        network.renumber([1, 2], [2, 1])
        network.frequency.unit = "GHz"
        network.write_touchstone(name, form="db")
    call("deembed", "reel.s4p", "--thru", "thru.s4p", "-o", "bare.s4p")
    require_bare(sample)
    assert "Computed" not in Path("bare.s4p").read_text()


def test_a_thru_with_only_far_end_crosstalk_keeps_its_ends(sample):
    frequencies, s = sample
    modes = np.zeros((len(frequencies), 4, 4), complex)
    for mode, delay in ((0, 100e-12), (2, 103e-12)):
        modes[:, mode, mode + 1] = modes[:, mode + 1, mode] = np.exp(-2j * np.pi * frequencies * delay)
    half = TO_MODES.T @ modes @ TO_MODES
    write("thru.s4p", frequencies, joined(half, half))
    write("reel.s4p", frequencies, joined(half, s, half))
    call("deembed", "reel.s4p", "--thru", "thru.s4p", "-o", "bare.s4p")
    require_bare(sample)


def test_a_coax_comes_out_of_its_adapters():
    frequencies = np.linspace(50e6, 20e9, 400)
    board, line = Board(skew=0), Board(delay=1e-9, impedance=53, capacitance=0, inductance=0, skew=0).at(frequencies)
    for name, s in (("thru", board.thru(frequencies)), ("reel", board.around(frequencies, line))):
        skrf.Network(frequency=skrf.Frequency.from_f(frequencies, unit="Hz"), s=s[:, ::2, ::2], z0=50).write_touchstone(name)
    call("deembed", "reel.s2p", "--thru", "thru.s2p", "-o", "bare.s2p")
    assert abs(skrf.Network("bare.s2p").s - line[:, ::2, ::2]).max() < 0.002


def test_the_public_example_agrees_with_an_outside_tool():
    if not MEASURED.exists() and not os.environ.get("TWINYIELD_REQUIRE_PUBLIC_FILES"):
        pytest.skip("the public measurements are absent")
    call("deembed", MEASURED / "diff_fdf_with_connectors.s4p", "--thru", MEASURED / "diff_2xthru_with_connectors.s4p", "-o",
         "bare.s4p")
    theirs = TO_MODES @ skrf.Network(str(MEASURED / "deembedded_MM_NZC_diff_fdf_with_connectors.s4p")).s @ TO_MODES.T
    assert abs(20 * np.log10(abs(read("bare.s4p")[1][:, 1, 0] / theirs[:, 1, 0]))).max() < 0.2


def one_way(frequencies, s):
    s[frequencies > 30e9, 2:, :2] *= 0.95
    return s


def with_gain(frequencies, s):
    return s * np.where(frequencies > 30e9, 1.8, 1)[:, None, None]


@pytest.mark.parametrize("spoil, cause", [(one_way, "off by over 0.1 dB"), (with_gain, "more than it takes in"),
                                          (lambda frequencies, s: s[frequencies <= 30e9], "known only from")])
def test_a_limit_is_judged_only_where_the_split_holds(sample, spoil, cause):
    measure(sample)
    thru = spoil(sample[0], Board().thru(sample[0]))
    write("thru.s4p", sample[0][:len(thru)], thru)
    call("run", STUDY, *FEW, "--samples", 10)
    printed = as_json("compare", "floor.h5", "reel.s4p", "--thru", "thru.s4p")
    loss, conversion, impedance = printed["files"][0]["limits"]
    assert printed["boards"]["to"] == pytest.approx(30e9, rel=0.005) and printed["summary"]["passed"] == 0
    assert (loss["verdict"], impedance["verdict"], conversion["verdict"]) == ("passes", "passes", "not judged")
    assert cause in conversion["reason"]


def test_a_split_that_is_in_doubt_gives_no_verdict_near_the_limit(sample):
    """A pad at the cable's end lies at the thru's middle, where no gate can tell whose it is."""
    measure(sample, Board(pad=20e-15))
    true_loss = -20 * np.log10(abs((TO_MODES @ sample[1] @ TO_MODES.T)[:, 0, 0]).max())
    limits = ",".join(f'{{name="by{k}", metric="rl", min="{true_loss + step} dB"}}' for k,
                      step in enumerate((-3, -0.02, 0.02, 3)))
    call("run", STUDY, *FEW, "--samples", 10, "--set", f"limit=[{limits}]")
    far_below, below, above, far_above = (limit["verdict"] for limit in
                                          as_json("compare", "floor.h5", "reel.s4p", "--thru",
                                                  "thru.s4p")["files"][0]["limits"])
    assert (far_below, far_above) == ("passes", "fails") and below != "fails" and above != "passes"


def test_a_thru_of_longer_boards_hides_no_loss(sample):
    frequencies, s = sample
    loss = -20 * np.log10(abs((TO_MODES @ s @ TO_MODES.T)[264, 1, 0]))
    call("run", STUDY, *FEW, "--samples", 10, "--set", f'limit={{metric="il", at="26.5 GHz", max="{loss - 0.3} dB"}}')
    matched = Board(impedance=50, capacitance=0, inductance=0)
    measure(sample, replace(matched, delay=200e-12, metal_loss=0.4, dielectric_loss=0.47), thru=matched)
    write("none.s4p", frequencies, s)
    for name in ("reel.s4p", "none.s4p"):
        assert as_json("compare", "floor.h5", name, "--thru", "thru.s4p")["files"][0]["verdict"] == "not judged"
    call("deembed", "reel.s4p", "--thru", "thru.s4p", "-o", "bare.s4p")
    assert "taken out already" in call("compare", "floor.h5", "bare.s4p", "--thru", "thru.s4p", status=2).stderr


def test_a_board_of_several_traces_gives_no_wrong_verdict_on_the_impedance(sample):
    frequencies, s = sample
    first = Board(delay=150e-12, impedance=46, skew=0).at(frequencies)
    half = joined(first, Board(delay=100e-12, impedance=53, capacitance=25e-15).at(frequencies))
    write("thru.s4p", frequencies, joined(half, turned(half)))
    write("reel.s4p", frequencies, joined(half, s, turned(half)))
    ohms = as_json("solve", STUDY, *FEW)["scalars"]["impedance"]
    limits = ",".join(f'{{name="z{k}", metric="impedance", {side}="{ohms + step} ohm"}}'
                      for k, (side, step) in enumerate((("min", 0.1), ("max", -0.1), ("min", -4))))
    call("run", STUDY, *FEW, "--samples", 10, "--set", f"limit=[{limits}]")
    low, high, clear = as_json("compare", "floor.h5", "reel.s4p", "--thru", "thru.s4p")["files"][0]["limits"]
    assert "passes" not in (low["verdict"], high["verdict"]) and clear["verdict"] == "passes"


def test_a_point_at_0_hz_in_the_thru_changes_nothing(sample):
    measure(sample)
    frequencies = np.r_[0, sample[0]]
    thru = Board().thru(np.maximum(frequencies, 1e5))
    write("thru.s4p", frequencies, np.where(frequencies[:, None, None] > 0, thru, 0.997 * thru.real))
    call("deembed", "reel.s4p", "--thru", "thru.s4p", "-o", "bare.s4p")
    require_bare(sample)


def test_a_2x_thru_in_place_of_one_board_is_pointed_out(sample):
    measure(sample)
    Path("thru.s4p").rename("both.s4p")
    write("one.s4p", sample[0], Board().at(sample[0]))
    for name, is_slip in (("both.s4p", True), ("one.s4p", False)):
        fixture = f'fixture={{file="{Path(name).absolute()}", outer=[1, 3], inner=[2, 4], mixed_mode="none"}}'
        assert ("2x-thru" in call("check", STUDY, *FEW, "--set", fixture).stderr) == is_slip
    assert "give it as --thru" in call("deembed", "reel.s4p", "--remove", "both.s4p", "-o", "x.s4p").stderr


def test_deembed_loses_no_file_and_names_what_it_cannot_use(sample):
    measure(sample)
    Path("other.s4p").write_text("no numbers")
    measured = Path("reel.s4p").read_bytes()
    for arguments, cause in ((["-o", "reel.s4p"], "the measured file itself"), (["-o", "other.s4p"], "other.s4p"),
                             (["-o", "bare.txt"], "must end in .s4p"),
                             (["./reel.s4p", "-o", "bare"], "would both be written"),
                             (["--remove", "thru.s4p", "-o", "bare.s4p"], "not both")):
        assert cause in call("deembed", "--thru", "thru.s4p", "reel.s4p", *arguments, status=2).stderr
    assert "--thru" in call("deembed", "reel.s4p", "-o", "bare.s4p", status=2).stderr
    assert "other.s4p" in call("deembed", "other.s4p", "reel.s4p", "--thru", "thru.s4p", "-o", "bare", status=2).stderr
    assert os.listdir("bare") == ["reel.s4p"] and Path("reel.s4p").read_bytes() == measured
    write("coarse.s4p", sample[0][9::10], replace(Board(), delay=240e-12).thru(sample[0][9::10]))
    assert "in steps of" in call("deembed", "reel.s4p", "--thru", "coarse.s4p", "-o", "bare.s4p", status=2).stderr
