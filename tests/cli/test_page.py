"""The page of `twinyield serve` is used in headless Chromium."""
import json
import re
from pathlib import Path

import pytest
from browsing import Tab, resize
from program import ROOT, as_json, blocks_of
from selenium.webdriver.common.action_chains import ActionChains
from selenium.webdriver.common.keys import Keys
from serving import Served, quick_copy, verdict_of

ROUND = "round-shield.toml"
HOSTILE = "</script><img src=x>\"'&amp;"


@pytest.fixture(autouse=True)
def no_script_fails(browser):
    yield
    browser.get("about:blank")
    assert [entry for entry in browser.get_log("browser") if entry["source"] != "network"] == []


def test_the_yield_on_the_page_is_that_of_run_on_the_file_that_it_saved(browser):
    before = quick_copy("26awg.toml", 3000)
    with Served("s.toml") as server:
        browser.get_log("performance")
        tab = Tab(browser, server.address)
        first = tab.final_verdict()
        assert verdict_of("s.toml") in first
        tab.type("wire.permittivity.sigma", "0.003")
        tab.find("slider wire.offset_x.sigma").send_keys(Keys.LEFT, Keys.LEFT)
        tab.type("limit.2.min", "14 dB")
        verdict = tab.final_verdict()
        assert Path("s.toml").read_text() == before
        tab.save()
        assert verdict != first and verdict_of("s.toml") in verdict
        assert Path("s.toml").read_text() == before.replace("sigma = 0.004", "sigma = 0.003").replace(
            '"8 um"', '"6.3 um"', 1).replace("13 dB", "14 dB")
        assert "To blame" in tab.text("charts") and "Drain diameter: 0.4 mm" in tab.text("drawing")
        assert browser.execute_script("""return Chart.getChart(document.querySelectorAll("canvas")[1]).data.datasets
            .find(set => set.label.startsWith("limit")).data.every(point => point.y == 14)""")
        assert browser.execute_script("return Object.keys(Chart.instances).length") == len(
            browser.find_elements("tag name", "canvas"))
        for width in (1366, 768, 400):
            resize(browser, width)
            tab.until(lambda: browser.execute_script("""return [document.documentElement, byId("form"), byId("answer")]
                .every(part => part.scrollWidth <= part.clientWidth)"""))

        browser.execute_cdp_cmd("Page.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(Path.cwd())})
        tab.press("Download the report")
        tab.until(Path("s.html").exists)
        assert verdict_of("s.toml") in Path("s.html").read_text()
        events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
        requested = {event["params"]["request"]["url"] for event in events if event["method"] == "Network.requestWillBeSent"}
        assert all(re.match(rf"data:|(blob:)?http://127.0.0.1:{server.port}/", url) for url in requested)


def test_no_moment_shows_an_old_yield_as_current_beside_a_new_value(browser):
    """No cable passes 200 dB and every cable passes 0 dB. The page is looked at whenever anything on it changes."""
    quick_copy(ROUND, 3000)
    with Served("s.toml") as server:
        server.type("limit.1:remove")
        server.type("limit.1.min", "0 dB")
        tab = Tab(browser, server.address)
        tab.final_verdict()
        browser.execute_script("""window.seen = new Set();
            const look = () => byId("verdict").ariaBusy == "false" &&
                seen.add(`${byId("field limit.1.min").value}: ${document.querySelector(".headline").innerText}`);
            new MutationObserver(look).observe(document.body, { subtree: true, childList: true, attributes: true });
            document.addEventListener("input", look);""")
        for turn in range(10):
            tab.type("limit.1.min", ["200 dB", "0 dB"][turn % 2])
            if turn % 3 == 0:
                tab.until(tab.is_current)
            if turn == 6:
                tab.press("Undo")
        tab.final_verdict()
        assert set(browser.execute_script("return [...seen]")) == {"200 dB: Yield 0.00 %", "0 dB: Yield 100.00 %"}
        server.stop()
        tab.until(lambda: tab.find("lost").is_displayed())
        assert not tab.is_current()


def test_a_limit_is_added_with_a_mistake_that_is_mended_by_keyboard_alone(browser):
    quick_copy(ROUND, 300)
    with Served("s.toml") as server:
        tab = Tab(browser, server.address)

        def keys(*typed):
            ActionChains(browser).send_keys(*typed).perform()

        tab.find("offer ").send_keys("Limit", Keys.TAB, Keys.ENTER)
        tab.until(lambda: browser.switch_to.active_element == tab.field("limit.3.metric"))
        keys("Differential imp", Keys.TAB, "90 oh", Keys.ENTER)
        tab.until(lambda: 'has the unit "oh"' in tab.text("row limit.3.min"))
        assert tab.field("limit.3.min").get_attribute("aria-invalid") == "true" and not tab.is_current()
        keys("m")
        tab.final_verdict()
        ActionChains(browser).key_down(Keys.CONTROL).send_keys("s").key_up(Keys.CONTROL).perform()
        tab.until(lambda: tab.text("saved") == "saved")
        assert browser.execute_script("""return [...document.querySelectorAll("input, select, button")]
            .filter(control => !(control.ariaLabel || control.textContent || control.labels.length)).length""") == 0
    assert Path("s.toml").read_text().endswith('[[limit]]\nmetric = "impedance"\nmin = "90 ohm"\n')


def test_a_double_click_removes_one_limit(browser):
    quick_copy(ROUND, 50)
    with Served("s.toml") as server:
        tab = Tab(browser, server.address)
        tab.final_verdict()
        ActionChains(browser).click(tab.field("limit.1:remove")).pause(0.15).click().perform()
        tab.save()
    assert [limit["name"] for limit in as_json("check", "s.toml")["limits"]] == ["far_end"]


def test_a_kept_design_and_unsaved_changes_outlast_a_reload_and_stand_in_a_second_tab(browser):
    quick_copy(ROUND, 2000)
    with Served("s.toml") as server:
        tab = Tab(browser, server.address)
        kept = re.search(r"[\d.]+ %", tab.final_verdict()).group()
        tab.press("Keep to compare")
        tab.type("wire.offset_x.sigma", "5 um", then="")
        browser.refresh()
        tab.until(lambda: tab.value("wire.offset_x.sigma") == "5 um")
        now = re.search(r"[\d.]+ %", tab.final_verdict()).group()
        assert re.search(f"Yield\t{kept} .*\t{now} ", tab.text("comparison")) and now != kept
        assert "σ 12 um\t0 um, σ 5 um" in tab.text("comparison")

        first = browser.current_window_handle
        browser.switch_to.new_window("tab")
        second = Tab(browser, server.address)
        second.type("wire.offset_y.sigma", "6 um")
        second.until(lambda: second.browser.execute_script("return queue.length") == 0)
        browser.close()
        browser.switch_to.window(first)
        tab.until(lambda: tab.value("wire.offset_y.sigma") == "6 um")
        verdict = tab.final_verdict()
        tab.save()
        assert verdict_of("s.toml") in verdict
        tab.press("Go back to the kept design")
        tab.until(lambda: tab.value("wire.offset_x.sigma") == "12 um")
        assert kept in tab.final_verdict()


def test_a_search_can_be_cancelled_and_its_tolerances_reach_the_yield(browser):
    Path("s.toml").write_text(quick_copy(ROUND, 2000).replace("[model]", 'judge = "points"\n\n[model]'))
    with Served("s.toml") as server:
        tab = Tab(browser, server.address)
        before = tab.final_verdict()
        tab.find("target").send_keys(Keys.CONTROL, "a", Keys.NULL, "99.99999", Keys.ENTER)
        tab.until(lambda: "Searching" in tab.text("status"))
        tab.press("Cancel")
        assert tab.final_verdict() == before and not tab.find("proposal").is_displayed()
        tab.find("target").send_keys(Keys.CONTROL, "a", Keys.NULL, "95", Keys.ENTER)
        tab.press("Use these tolerances")
        tab.until(lambda: tab.value("wire.offset_x.sigma") != "12 um")
        tab.save()
    assert 0.95 < as_json("run", "s.toml", "--samples", 20_000, "--seed", 5)["yield"] < 0.98


def test_markup_in_a_title_a_name_or_a_value_stays_text(browser):
    name = "<img src=x>.toml"
    text = quick_copy(ROUND, 300, name).replace('"near_end"', '"<img src=x>"').replace('"lctl"', '"lcl"')
    Path(name).write_text(text)
    with Served(name) as server:
        tab = Tab(browser, server.address)
        tab.final_verdict()
        tab.press("Keep to compare")
        tab.type("title", HOSTILE)
        tab.final_verdict()
        assert HOSTILE in tab.text("comparison") and "<img src=x>" in tab.text("charts") and tab.text("name") == name
        tab.type("cable.length.mean", "<img src=x>")
        tab.until(lambda: "<img src=x>" in tab.text("mistakes"))
        assert browser.execute_script("return document.images.length") == 0
        tab.press("Undo")
        tab.save()
    assert as_json("run", name, "-o", "r.h5")["title"] == HOSTILE


@pytest.mark.slow
def test_the_tutorial_reaches_its_first_yield_by_the_page(browser):
    Path("pair.toml").write_text(blocks_of("tutorial.md", "toml")[0])
    assert blocks_of("tutorial.md", "console") == ["twinyield serve pair.toml\n"]
    shown = re.search(r"> Yield ([\d.]+) %", (ROOT / "docs/tutorial.md").read_text())
    with Served("pair.toml") as server:
        tab = Tab(browser, server.address)
        assert float(tab.final_verdict().split()[1]) == pytest.approx(float(shown[1]), abs=0.1)
        assert re.search(r"To blame\. [^:]*: Insulation relative permittivity", tab.text("charts"))
