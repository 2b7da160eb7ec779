"""Reports are opened in headless Chromium."""
import base64
import json
import re
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest
from browsing import resize
from program import FAULTS, REFERENCE, ROOT, ROUND, SMALL, SMOOTH, as_json, call, setting
from selenium.webdriver.common.action_chains import ActionChains

HOSTILE = "</script><img src=x>"
KEYS = r"\b(?:wire\d?|shield|cable|along)\.\w+|\b(?:t?lcl|lctl|eltctl|[ir]l_cm)\b|twinyield solve"
AXES = ['{key="wire.offset_x.sigma", values=["4 um", "9 um", "6 um"]}', '{key="wire.plating", values=["tin", "silver"]}',
        '{key="cable.length", start="0.1 m", stop="10 m", points=5, spacing="log"}']
# This script gives each canvas's caption, its data, and the share of its plot that is in colour and not grey.
CHARTS = """return [...document.querySelectorAll("canvas")].map(canvas => {
  const { chartArea: { left, top, width, height }, data, currentDevicePixelRatio: ratio } = Chart.getChart(canvas);
  const pixels = canvas.getContext("2d").getImageData(...[left, top, width, height].map(size => size * ratio)).data;
  let coloured = 0;
  for (let i = 0; i < pixels.length; i += 4) coloured += pixels[i + 3] > 30 && Math.abs(pixels[i] - pixels[i + 2]) > 40;
  const curves = Object.fromEntries(data.datasets.map(set => [set.label ?? "", set.data]));
  return { caption: canvas.ariaLabel, coloured, curves };
});"""


def opened(browser, page, width=1200):
    """Returns the page's text and its charts, after checking that it fetched nothing and logged no error."""
    resize(browser, width)
    browser.get("about:blank")
    browser.get_log("performance")
    browser.get(Path(page).resolve().as_uri())
    events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
    requested = {event["params"]["request"]["url"] for event in events if event["method"] == "Network.requestWillBeSent"}
    assert requested - {"data:,"} == {browser.current_url} and browser.get_log("browser") == []
    assert browser.execute_script("return document.images.length == 0 && document.documentElement.scrollWidth <= innerWidth")
    text, charts = browser.execute_script("return document.body.innerText"), browser.execute_script(CHARTS)
    assert not any(word in text for word in ("NaN", "undefined", "null", "Infinity"))
    assert charts and [chart["caption"] for chart in charts if chart["coloured"] < 10] == []
    return text, charts


@pytest.mark.parametrize("width", [1200, 380])
@pytest.mark.slow
def test_a_fit_shows_its_distributions_and_each_drawn_reels_curves(browser, width):
    options = [*SMALL, *setting("frequency.points=60")]
    names = [f"<img src={k}>.s4p" for k in range(4)]
    for k, name in enumerate(names):
        call("solve", ROUND, *options, "--sample", k, "-o", name, *setting("cable.length=3 m") * (k == 3))
    fit = as_json("fit", ROUND, *names, "missing.s4p", *options, "-o", "r.h5", "--report")
    text, charts = opened(browser, "r.html", width)
    assert "explains 3 of 5" in text and f"{names[3]} is left out" in text
    assert sum("assumed" in chart["curves"] for chart in charts) == len(fit["process"])
    assert sum("residual" in chart["curves"] for chart in charts) == 16


def test_a_fit_with_no_yield_says_why_and_shows_none(browser):
    call("solve", ROUND, *SMALL, "-o", "long.s4p", "--set", "cable.length=3 m")
    call("fit", ROUND, "long.s4p", *SMALL, "-o", "r.h5", "--report")
    text, charts = opened(browser, "r.html", 1200)
    assert "No yield" in text and "explains only 0 of 1" in text and "Yield " not in text
    assert sum("residual" in chart["curves"] for chart in charts) == 4


@pytest.mark.parametrize("width", [1200, 380])
@pytest.mark.parametrize("arguments, words", [
    (["run"], "The worst cables"), (["sensitivity"], "to blame"), (["allocate", "--yield", 0.9], "Tolerances for a yield"),
    (["centre", "--set", 'centre.vary.cable.pitch=["1.4 mm", "1.7 mm"]'], "The centred design"),
    *((["sweep", *setting(f"sweep=[{', '.join(AXES[:count])}]")], "Best at") for count in (1, 2, 3))])
def test_every_kind_is_drawn_and_shows_users_text_as_text(browser, arguments, words, width):
    name = "<img src=y>%DATA%"
    call(arguments[0], ROUND, *SMALL, *arguments[1:], *setting(f"title={HOSTILE}", f"limit.1.name={name}"),
         "-o", "r.h5", "--report")
    text, _ = opened(browser, "r.html", width)
    assert text.startswith(HOSTILE) and browser.title == HOSTILE and name in text and words in text
    body, appendix = text.split("Appendix\n")
    assert re.findall(KEYS, body) == [] and "Provenance" in appendix


@pytest.mark.parametrize("arguments", [
    ["run", REFERENCE / "conformal-coax.toml", "--samples", 1],
    ["run", ROUND, *SMALL, *setting('frequency={values=["1 GHz"]}', "output.quantiles=[0.2]", "limit=[]")],
    ["run", ROUND, *SMALL, *setting("output.metrics=[]", 'shield.slot_width={mean="50 um", sigma="40 um"}')],
    ["run", ROOT / "studies/along/periodic-slot.toml", *SMALL],
    ["sweep", REFERENCE / "conformal-tin.toml",
     *setting(f"sweep=[{AXES[2]}, {AXES[1]}]", 'limit={metric="il", max="9 dB"}', *SMOOTH)],
    ["sensitivity", ROUND, *SMALL, *setting("limit=[]", 'shield.slot_width={mean="50 um", sigma="40 um"}')]])
def test_so_are_the_odd_ones(browser, arguments):
    call(*arguments, "-o", "r.h5", "--report")
    opened(browser, "r.html")


def test_a_runs_report_has_its_numbers_and_a_measured_cable_and_reads_off_values(browser):
    printed = as_json("run", ROUND, *SMALL, "-o", "r.h5")
    call("solve", "r.h5", "--sample", 5, "-o", "reel.s4p")
    call("report", "r.h5", "--measured", "reel.s4p")
    text, charts = opened(browser, "r.html")
    assert f"Yield {100 * printed['yield']:.2f} %" in text[:100] and f"solve r.h5 --sample {printed['worst_sample']}" in text
    lcl = {label: [point["y"] for point in points] for label, points in charts[0]["curves"].items()}
    with h5py.File("r.h5") as result:
        assert lcl["median"] == pytest.approx(result["statistics/lcl/quantiles"][3], rel=1e-4)
        assert lcl["limit near_end"] == pytest.approx(result["limits/near_end/min"], rel=1e-4)
        bars = next(chart for chart in charts if chart["caption"] == "Far-end conversion, Sdc21 (LCTL) margin")["curves"][""]
        assert sum(bar["y"] for bar in bars if bar["x"] < 0) == np.sum(result["limits/far_end/margin"][:] < 0)
    assert lcl["measured: reel.s4p"] == pytest.approx(as_json("solve", "r.h5", "--sample", 5)["metrics"]["lcl"], rel=1e-4)
    assert "Plating thickness, wire 1 − wire 2" in Path("r.html").read_text()
    ActionChains(browser).move_to_element(browser.find_element("css selector", "canvas")).perform()
    tooltip = browser.execute_async_script("""const done = arguments[0];
        const chart = Chart.getChart(document.querySelector("canvas"));
        const poll = () => (chart.tooltip.body ? done(chart.tooltip.body.flatMap(item => item.lines))
                                               : setTimeout(poll, 20));
        poll();""")
    assert any(line.startswith("median: ") and line.endswith(" dB") for line in tooltip)


def test_a_report_has_the_tdr_over_time_and_the_yield_of_the_assembly(browser):
    printed = as_json("run", ROUND, *SMALL, "-o", "r.h5", *setting(
        "cable.length=0.25 m", "frequency.points=1000", "output.rise_time=100 ps", "assembly.pairs=4",
        'limit=[{metric="tdr_impedance", min="99 ohm", max="104 ohm"}, {metric="lcl", min="40 dB"}]'))
    call("solve", "r.h5", "--sample", 5, "-o", "reel.s4p")
    call("report", "r.h5", "--measured", "reel.s4p")
    text, charts = opened(browser, "r.html")
    assert f"{100 * printed['assembly']['yield']:.2f} %" in text and f"{100 * printed['yield']:.2f} %" in text
    curves = next(chart["curves"] for chart in charts
                  if "impedance by TDR" in chart["caption"] and "median" in chart["curves"])
    with h5py.File("r.h5") as result:
        assert [point["y"] for point in curves["median"]] == pytest.approx(
            result["statistics/tdr_impedance/quantiles"][3], rel=1e-4)
    assert {"limit", "measured: reel.s4p"} <= set(curves)


def test_cpk_is_the_distance_to_the_nearer_limit_in_three_sigmas(browser):
    limit = setting('limit={metric="impedance", min="100 ohm", max="120 ohm"}')
    impedance = as_json("run", ROUND, *SMALL, *limit, "-o", "r.h5", "--report")["metrics"]["impedance"]
    cpk = min(impedance["mean"] - 100, 120 - impedance["mean"]) / 3 / impedance["std"]
    assert f"Cpk {cpk:.2f}".replace("-", "−") in opened(browser, "r.html")[0]


def test_the_page_stays_small_and_replaces_only_a_report():
    for options in (["--samples", 400_000, *setting("frequency.points=3")],
                    ["--samples", 20, *setting("frequency.points=9000")]):
        call("run", ROUND, *options, "-o", "r.h5", "--report")
        assert Path("r.html").stat().st_size < 1_000_000 and "Permission is hereby granted" in Path("r.html").read_text()
    Path("r.html").write_text("<!DOCTYPE html> mine")
    assert "left alone" in call("run", ROUND, "--samples", "1e8", "-o", "r.h5", "--report", status=2).stderr


def printed_pages(browser, **paper):
    Path("r.pdf").write_bytes(base64.b64decode(browser.execute_cdp_cmd("Page.printToPDF", paper)["data"]))
    text = subprocess.run(["pdftotext", "r.pdf", "-"], capture_output=True, text=True, check=True).stdout
    return [" ".join(page.split()) for page in text.split("\f")]


def test_the_first_printed_page_stands_alone_and_has_none_of_our_keys(browser):
    printed = as_json("run", ROOT / "studies/foam-skin.toml", "--samples", 40, "-o", "r.h5", "--report")
    opened(browser, "r.html")
    for paper in ({"paperWidth": 8.27, "paperHeight": 11.69}, {"paperWidth": 8.5, "paperHeight": 11}):
        first, second, *others = printed_pages(browser, **paper)
        for words in (f"Assembly yield {100 * printed['assembly']['yield']:.2f} %", "Far-end conversion, Scd21 − Sdd21",
                      "loss ≥ 45.00 dB from 10 MHz to 19 GHz", "27 - 29*f/22", "Insulation outer diameter: 0.717 mm",
                      "± 6 µm at Cpk 1.33", "0.9 between wires, 0.7 between pairs", "computed, not measured",
                      "waveguide modes."):
            assert words in first
        assert second.startswith("Over frequency") and re.findall(KEYS, first + second) == []
        assert any(page.startswith("Appendix") and "twinyield solve r.h5" in page for page in others)


def test_a_balanced_cable_is_called_so_and_not_given_hundreds_of_decibels(browser):
    printed = call("run", FAULTS / "symmetric.toml", *setting('limit={metric="lcl", min="40 dB"}'), "-o", "r.h5",
                   "--report").stdout
    text, charts = opened(browser, "r.html")
    for shown in (printed, text, call("solve", "r.h5").stdout):
        assert "balanced" in shown and re.findall(r"\d{3}\.\d+ dB", shown) == []
    assert not any("conversion" in chart["caption"] for chart in charts)


@pytest.mark.parametrize("frequency, remark", [("1 kHz", "is not exaggerated"),
                                               ("20 GHz", "Wire 1: the current flows in a skin of 0.47 µm")])
def test_the_currents_have_their_insulation_a_scale_and_a_word_on_the_skin(browser, frequency, remark):
    """Copper's skin depth at 20 GHz is 0.467 µm."""
    call("currents", ROOT / "studies/26awg.toml", "--frequency", frequency, "-o", "j",
         *setting(f"title={HOSTILE}", "wire.plating_thickness=0", "shield.thickness=30 um", 'frequency={values=["1 GHz"]}'))
    text, charts = opened(browser, "j.html")
    assert all(words in text for words in (HOSTILE, remark, "1 mm, to scale")) and len(charts) == 2
    assert "<title>wire1_insulation</title>" in Path("j.svg").read_text()


def test_the_first_page_states_unusual_limits_and_tolerances_as_they_are(browser):
    Path("trace.csv").write_text("z (m),offset (um)\n0,-10\n2,10\n")
    call("run", ROUND, "--samples", 20, "-o", "r.h5", "--report", *setting(
        "frequency.points=11", "cable.length=2 m", 'wire.diameter={mean="0.5 mm", sigma="5 um", min="0.5 mm"}',
        'limit=[{metric="lcl", interpolation="log", min=[["100 MHz", "30 dB"], ["1 GHz", "45 dB"], ["20 GHz", "30 dB"]]},'
        '{metric="skew", max="6 ps/m"}]',
        'along=[{name="w", input="wire.offset_x", kind="random", sigma="1 um", correlation_length="1 m"},'
        '{input="wire1.offset_y", kind="measured", file="%s"}]' % Path("trace.csv").resolve(),
        'correlation=[{inputs=["along.w.profile_wire1", "along.w.profile_wire2"], coefficient=0.5},'
        '{inputs=["wire1.diameter", "wire2.offset_y"], coefficient=0.3}]'))
    opened(browser, "r.html")
    text = " ".join(browser.find_element("tag name", "header").text.split())
    # A normal distribution that is cut at its middle has its mean 0.8 sigma above that.
    for words in ("to 45.00 dB at 1 GHz, to 30.00 dB at 20 GHz (straight over log f)", "within ±12 ps at 1 GHz (6 ps/m)",
                  "0.504 mm normal, σ 5 µm about 0.5 mm, at least 0.5 mm", "adds −10 µm to 10 µm", "correlated 0.5 with",
                  "Conductor diameter, wire 1 correlated 0.3 with conductor offset along y, wire 2"):
        assert words in text


@pytest.mark.slow
def test_a_study_in_inches_and_with_the_analyzers_sign_is_answered_so(browser):
    Path("s.toml").write_text("""
        model.cross_section = "conformal"
        cable = { length = "30 in", pitch = "60 mil", fill_permittivity = 2, fill_loss_tangent = 0 }
        shield = { shape = "round", diameter = "0.12 in", thickness = "40 microinch", roughness = 0 }
        wire = { diameter = "0.021 +/- 0.0002 in, Cpk 1.33", offset_x = "0 +/- 1 mil, Cpk 1.33", roughness = 0 }
        frequency = { start = "1 GHz", stop = "9 GHz", points = 21 }
        output.rise_time = "100 ps"
        limit = [{ metric = "SCD11", f_unit = "GHz", max = "f - 45" }, { metric = "il", at = "2 GHz", max = "9 dB" },
                 { metric = "il", at = "8 GHz", max = "9 dB" },
                 { metric = "tdr_impedance", from = "0.2 ns", to = "1 ns", min = "50 ohm" }]""")
    done = call("allocate", "s.toml", "--yield", 0.9, "--samples", 100, "-o", "r.h5", "--report")
    assert "samples are raised to 4000" in done.stderr
    assert re.findall(r"\d [um]?m\b", Path("r.toml").read_text()) == []
    assert "tdr_impedance furthest from 100 ohm" in call("solve", "s.toml").stdout
    body = " ".join(opened(browser, "r.html")[0].split("Appendix\n")[0].split())
    for words in ("≤ −44.00 dB at 1 GHz, to −36.00 dB at 9 GHz (f - 45, f in GHz)", "Sdd21 [at 8 GHz] loss ≤ 9.00 dB",
                  "from 200 ps to 1 ns", "0.021 in ± 0.0002 in", "the metal's roughness"):
        assert words in body
    assert re.findall(r"\d [µm]?m\b(?!\))|\[(?:il|scd11)", body) == []
    drawing = " ".join(printed_pages(browser)[0].split())
    assert all(words in drawing for words in ("30 in (0.762 m)", "40 µin", "0.1 in: the nominal cable"))


def test_the_first_page_has_all_that_bears_on_its_verdict(browser):
    fixture = f'fixture2={{file="{ROOT}/studies/fixture/launch.s4p", outer=[1, 3], inner=[2, 4]}}'
    call("run", ROUND, *SMALL, *setting(fixture, "cable.length=2 m", "ports.impedance=100 ohm"), "-o", "r.h5", "--report")
    opened(browser, "r.html")
    text = browser.find_element("tag name", "header").text
    for words in ("launch.s4p at end 2", "ength to 2 m", "Warning: ports.impedance", "the study's own frequencies"):
        assert words in text


def test_a_sweep_leads_with_the_assemblies_and_keeps_room_for_its_charts(browser):
    tables = ", ".join(f'{{material="{metal}", thickness="9 um", slot_angle="10 deg"}}' for metal in ("copper", "aluminium"))
    swept = as_json("sweep", ROUND, *SMALL, *setting("assembly.pairs=4", f'sweep={{key="shield", values=[{tables}]}}'),
                    "-o", "r.h5", "--report")
    text, charts = opened(browser, "r.html")
    assert f"Assembly yield {100 * min(swept['assembly']['yield']):.2f} %" in text and "no. 2" in text
    assert browser.execute_script('return Chart.getChart(document.querySelector("canvas")).chartArea.height') > 100
    assert re.search(r"^Assembly yield .*^shield +assembly yield", call("show", "r.h5").stdout, re.M | re.S)


@pytest.mark.parametrize("samples, words", [(32, "too wide to name a main cause"), (8192, "The main cause is")])
def test_a_main_cause_is_named_only_for_a_limit_that_fails_and_can_be_ranked(browser, samples, words):
    call("sensitivity", ROUND, *SMALL[2:], "--samples", samples, *setting("limit.far_end.min=0 dB"),
         "-o", "r.h5", "--report")
    opened(browser, "r.html")
    near, far = browser.find_element("class name", "verdict").text.splitlines()[1:3]
    assert words in near and "No simulated cable fails it" in far
