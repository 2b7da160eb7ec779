"""reports.py PROGRAM FOLDER: the manual's pictures of the page, of reports and of the currents, taken in Chromium."""
import subprocess
import sys
import tempfile
from pathlib import Path

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.support.wait import WebDriverWait

STUDIES = Path(__file__).resolve().parents[2] / "studies"
# Each hides all but what its picture shows.
FIRST_CHARTS = ".charts ~ *, .charts > :nth-child(n+3), .table, h2, .note, header > p { display: none }"
ONLY_FIRST_CHARTS = FIRST_CHARTS + " header { display: none }"
ANSWERED = "#answer:has(#verdict:not(.first)) #charts[aria-busy=false]"
PICTURES = {"report": (["run", "foam-skin.toml", "--report"], FIRST_CHARTS),
            "periodic-slot": (["run", "along/periodic-slot.toml", "--report"], ONLY_FIRST_CHARTS),
            "wandering-offset": (["run", "along/wandering-offset.toml", "--report"], ONLY_FIRST_CHARTS),
            "currents": (["currents", "26awg.toml", "--frequency=10 MHz"], ".map { max-width: 44em }")}


def take_the_page(program: str, browser: webdriver.Chrome, picture: Path) -> None:
    with subprocess.Popen([program, "serve", STUDIES / "26awg.toml", "--no-browser"], stdout=subprocess.PIPE) as server:
        assert server.stdout
        browser.set_window_size(1400, 1060)
        browser.get(server.stdout.readline().decode())
        WebDriverWait(browser, 60).until(lambda _: browser.find_elements("css selector", ANSWERED))
        browser.save_screenshot(str(picture))
        server.terminate()


def main(program: str, folder: Path) -> None:
    options = webdriver.ChromeOptions()
    for argument in ("--headless=new", "--no-sandbox", "--window-size=1200,1300"):
        options.arguments.append(argument)
    with tempfile.TemporaryDirectory() as scratch, \
            webdriver.Chrome(service=Service("/usr/bin/chromedriver"), options=options) as browser:
        for name, ((command, study, option), style) in PICTURES.items():
            subprocess.run([program, command, STUDIES / study, "-o", f"{scratch}/{name}", option], check=True)
            browser.get(f"file://{scratch}/{name}.html")
            browser.execute_script("document.querySelector('style').append(arguments[0])",
                                   style + " main { padding: 4px 20px 12px }")
            browser.find_element("tag name", "main").screenshot(str(folder / f"{name}.png"))
        take_the_page(program, browser, folder / "page.png")


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
