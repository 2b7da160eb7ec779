"""The models and the data sheet, which leave the building."""
import re
from pathlib import Path

import h5py
import numpy as np
import pytest
import skrf
from constructions import LAUNCH, as_toml
from program import AT_POINTS, REFERENCE, ROUND, as_json, call, charts_in, setting
from scipy.linalg import expm

PAIR = [REFERENCE / "full-wave/27awg.toml", "--samples", 24, *setting(
    "model.dielectric=causal", "ports.impedance=46 ohm", 'frequency={start="1 GHz", stop="20 GHz", points=20}', AT_POINTS,
    "wire.offset_x=0 ± 17.3 um, Cpk 1.27", 'limit={name="far", metric="lctl", min="27 dB"}')]
COAX = [REFERENCE / "coax-tinned.toml", "--samples", 8, *setting(
    "model.dielectric=causal", 'frequency={start="1 MHz", stop="1 GHz"}', "wire.diameter=0.5 ± 0.01 mm, Cpk 1")]


def read_w_element(path):
    """Returns the length, the frequencies, and R, L, G and C."""
    text = " ".join(line.lstrip("+") for line in Path(path).read_text().splitlines() if not line.startswith("*"))
    size, length = re.search(r"W1 .*? N=(\d) L=(\S+)", text).groups()
    found = []
    for letter in "RLGC":
        name = re.search(rf"{letter}MODEL=(\S+)", text)[1]
        count, *numbers = re.search(rf"\.MODEL {name} SP .*?DATA=\((.*?)\)", text)[1].split()
        rows = np.array(numbers, dtype=float).reshape(int(count), -1)
        found.append(rows[:, [[1, 2], [2, 3]]] if size == "2" else rows[:, 1:, None])
    return float(length), rows[:, 0], *found


def scattering(z, y, length):
    """Returns S with the ports of wire 1 and then those of wire 2."""
    n = len(z)
    one, zero = np.eye(n), np.zeros((n, n))
    far = expm(-length * np.block([[zero, z / 50], [y * 50, zero]]))
    plus, minus = np.hstack([one, one]), np.hstack([one, -one])
    order = [0, 2, 1, 3] if n == 2 else [0, 1]
    return (np.vstack([minus, plus @ far]) @ np.linalg.inv(np.vstack([plus, minus @ far])))[order][:, order]


@pytest.mark.parametrize("study", [PAIR, COAX], ids=["pair", "coax"])
def test_each_model_is_passive_and_causal_and_its_w_element_gives_the_same_s(study):
    call("run", *study, "-o", "r.h5")
    files = as_json("model", "r.h5", "--length", "0.5 m", "--length", "3 m", "-o", "out/models")["files"]
    assert len(files) == 12 and all(sum(role in name for name in files) == 4 for role in ("nominal", "best", "worst"))
    for touchstone, table in zip(files[::2], files[1::2]):
        network = skrf.Network(touchstone)
        length, f, r, l, g, c = read_w_element(table)
        assert network.f[0] == 0 and np.ptp(np.diff(network.f)) == 0 and (network.z0 == 50).all()
        assert network.f[1] < 1 / (8 * length * np.sqrt(l[-1, 0, 0] * c[-1, 0, 0])) and list(f) == list(network.f)
        assert not network.s[0].imag.any() and not g[0].any() and (c[:, 0, 1:] < 0).all()
        for k in np.linspace(0, len(f) - 1, 25).astype(int):
            s = scattering(r[k] + 2j * np.pi * f[k] * l[k], g[k] + 2j * np.pi * f[k] * c[k], length)
            assert network.s[k] == pytest.approx(s, abs=1e-6)
        assert np.linalg.norm(network.s, 2, axis=(1, 2)).max() < 1 + 1e-9
        assert min(as_json("inspect", touchstone)["quality"].values()) > 99
        # The impulse response must be quiet until just before the delay.
        impulse = np.fft.irfft(network.s[:, 1, 0] * np.cos(np.pi / 2 * f / f[-1])**2)
        early = int(0.8 * length * np.sqrt(l[-1, 0, 0] * c[-1, 0, 0]) * 2 * f[-1]) - 6
        assert abs(np.roll(impulse, 20)[:20 + early]).max() < 2e-3 * impulse.max()


def test_the_best_and_the_worst_are_those_that_pass_and_nothing_is_given_away():
    summary = as_json("run", *PAIR, "-o", "r.h5")
    with h5py.File("r.h5") as result:
        margins = result["limits/far/margin"][:]
    assert margins.min() < 0
    files = as_json("model", "r.h5")["files"]
    for role, sample in (("best", np.argmax(margins)), ("worst", np.argmin(np.where(margins < 0, np.inf, margins)))):
        call("solve", "r.h5", "--sample", sample, "--set", "ports.impedance=50 ohm", "-o", "own.s4p")
        assert skrf.Network(f"r-models/{role}_1m.s4p").s[100::100] == pytest.approx(skrf.Network("own.s4p").s, abs=2e-4)
    call("report", "r.h5", "--data-sheet")
    page = Path("r-data-sheet.html").read_text()
    comments = [line for name in files for line in Path(name).read_text().splitlines() if line[0] in "!*"]
    words = (page.split("<main>")[1].split("</main>")[0] + "\n".join(comments)).lower().replace("twinyield", "")
    for secret in ("yield", "toleranc", "cpk", "17.3", "offset", "permittivity", "2.03", "0.3626", "copper", "seed",
                   f"{100 * summary['yield']:.1f}"):
        assert secret not in words
    assert "computed" in words and "cpk" not in page.lower()


def test_by_a_tdr_the_best_cable_is_the_nearest_to_its_ports():
    call("run", ROUND, "--samples", 20, "-o", "r.h5", *setting(
        "frequency.points=5", AT_POINTS, "frequency.stop=1 GHz", "limit=[]", "ports.impedance=60 ohm",
        'output.metrics=["tdr_impedance"]', "output.rise_time=500 ps"))
    with h5py.File("r.h5") as result:
        distances = abs(result["worst/tdr_impedance"][:] - 120)
    call("model", "r.h5", "--by", "tdr_impedance")
    for role, sample in (("best", np.argmin(distances)), ("worst", np.argmax(distances))):
        call("solve", "r.h5", "--sample", sample, "--set", "ports.impedance=50 ohm", "-o", "own.s4p")
        assert skrf.Network(f"r-models/{role}_1m.s4p").s[-1] == pytest.approx(skrf.Network("own.s4p").s[-1], abs=1e-5)


def test_a_data_sheet_shows_only_the_cables_that_pass():
    call("run", ROUND, "--samples", 90, "-o", "r.h5", *setting(
        "frequency.points=21", AT_POINTS, "output.curves=true", "limit.near_end.min=42 dB"))
    with h5py.File("r.h5") as result:
        passes = np.all([limit["margin"][:] >= 0 for limit in result["limits"].values()], axis=0)
        curves = result["curves/lcl"][:]
    assert 10 < passes.sum() < 80
    call("report", "r.h5", "--data-sheet", "-o", "sheet.html")
    chart = next(chart for chart in charts_in("sheet.html", "curves") if "LCL" in chart["title"])
    drawn = {curve["role"]: curve["y"] for curve in chart["curves"]}
    assert drawn["band"] == pytest.approx(curves[passes].min(0), abs=0.02)
    assert min(drawn["band"]) >= min(drawn["limit"]) == 42
    assert drawn["main"] == pytest.approx(np.sort(curves[passes], 0)[passes.sum() // 2], abs=0.02)


def test_a_condition_has_its_own_models_and_its_own_part_of_the_data_sheet():
    call("run", ROUND, "--samples", 50, "-o", "r.h5", *setting(
        "frequency.points=21", AT_POINTS, "frequency.stop=2 GHz", "output.per_cable=false",
        'condition=[{name="short"}, {name="long", set={"cable.length"="3 m"}}]'))
    assert "out/nominal_3m.s4p" in as_json("model", "r.h5", "--condition", "long", "-o", "out")["files"]
    call("report", "r.h5", "--data-sheet")
    short, long = (chart["curves"][0]["y"][-1] for chart in charts_in("r-data-sheet.html", "curves")
                   if chart["title"].startswith("Insertion loss"))
    assert long == pytest.approx(3 * short, rel=0.01)


def test_with_conditions_the_models_are_ranked_and_named_in_the_one_that_they_are_of():
    call("run", ROUND, "--samples", 60, "-o", "r.h5", *setting(
        "frequency.points=5", AT_POINTS, "frequency.stop=1 GHz", 'limit={metric="impedance", within="107.2 ± 1.2 ohm"}',
        "cable.fill_permittivity_coefficient=-400 ppm/K", "cable.fill_loss_tangent_coefficient=0",
        'condition=[{name="hot", set={"cable.temperature"="85 C"}}, {name="room"}]'))
    with h5py.File("r.h5") as result:
        passes = result["limits/impedance/margin"][:] >= 0
        margins = {name: group["limits/impedance/margin"][:][passes] for name, group in result["conditions"].items()}
    for name, options, ending in (("hot", [], "1m_85C"), ("room", ["--condition", "room"], "1m")):
        call("model", "r.h5", *options, "-o", ".")
        found = as_json("compare", "r.h5", f"worst_{ending}.s4p", f"best_{ending}.s4p", "--condition", name)["files"]
        assert [file["limits"][0]["margin"] for file in found] == pytest.approx(
            [margins[name].min(), margins[name].max()], abs=0.02)


def test_a_data_sheet_names_no_file_and_is_never_replaced_by_a_report():
    call("run", ROUND, "--samples", 9, "-o", "r.h5", "--report", *setting(
        f"fixture={as_toml(LAUNCH)}", "frequency.points=21", AT_POINTS, "signal.baud_rate=20 GBd",
        'limit={metric="scmr", min="0.004 dB"}'))
    assert "ranges are too narrow" in call("report", "r.h5", "--data-sheet", "-o", "sheet.html").stderr
    page = Path("sheet.html").read_text()
    assert "launch" in Path("r.html").read_text() and "launch" not in page
    assert re.search(r"≥\s0.004\sdB", page) and re.search(r"the band from \d+\sMHz to 20\sGHz", page)
    call("report", "r.h5", "-o", "sheet.html", status=2)
    call("report", "r.h5", "--data-sheet", "-o", "r.html", status=2)
    assert Path("sheet.html").read_text() == page


def test_nothing_is_written_if_no_cable_passes_or_a_file_is_in_the_way():
    arguments = "run", ROUND, "--samples", 9, *setting("frequency.points=5", AT_POINTS)
    call(*arguments, "--set", "limit.far_end.min=200 dB", "-o", "bad.h5")
    assert "passes" in call("model", "bad.h5", status=2).stderr
    assert "passes" in call("report", "bad.h5", "--data-sheet", status=2).stderr
    call(*arguments, "-o", "r.h5")
    for length, cause in (("2", "without a unit"), ("-1 m", "must be from"), ("1 km", "the most is")):
        assert cause in call("model", "r.h5", f"--length={length}", status=2).stderr
    assert sorted(path.name for path in Path().iterdir()) == ["bad.h5", "r.h5"]
    Path("worst_1m.sp").write_text("mine")
    call("model", "r.h5", "-o", ".", status=2)
    assert Path("worst_1m.sp").read_text() == "mine" and not Path("nominal_1m.s4p").exists()
