"""reports.py PROGRAM FOLDER: the manual's pictures of reports, taken in headless Chromium."""
import subprocess
import sys
import tempfile
from pathlib import Path

from selenium import webdriver
from selenium.webdriver.chrome.service import Service

STUDIES = Path(__file__).resolve().parents[2] / "studies"
# Each hides all but what its picture shows.
FIRST_CHARTS = ".charts ~ *, .charts > :nth-child(n+3), .table, h2, .note { display: none }"
ONLY_FIRST_CHARTS = FIRST_CHARTS + " h1, .opening { display: none }"
PICTURES = {"report": ("26awg.toml", FIRST_CHARTS), "periodic-slot": ("along/periodic-slot.toml", ONLY_FIRST_CHARTS),
            "wandering-offset": ("along/wandering-offset.toml", ONLY_FIRST_CHARTS)}


def main(program: str, folder: Path) -> None:
    options = webdriver.ChromeOptions()
    for argument in ("--headless=new", "--no-sandbox", "--window-size=1200,1000"):
        options.arguments.append(argument)
    with tempfile.TemporaryDirectory() as scratch, \
            webdriver.Chrome(service=Service("/usr/bin/chromedriver"), options=options) as browser:
        for name, (study, style) in PICTURES.items():
            subprocess.run([program, "run", STUDIES / study, "-o", f"{scratch}/{name}.h5", "--report"], check=True)
            browser.get(f"file://{scratch}/{name}.html")
            browser.execute_script("document.querySelector('style').append(arguments[0])",
                                   style + " main { padding: 4px 20px 12px }")
            browser.find_element("tag name", "main").screenshot(str(folder / f"{name}.png"))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
