"""Times the page of `twinyield serve` in Chromium, which shares the two cores, from a change to the yield on the screen."""
import random
import re
import shutil
import statistics
import subprocess
from pathlib import Path

from process import PROGRAM, ROOT, time_process
from selenium import webdriver
from selenium.webdriver.chrome.service import Service

# This enters a value, and answers with the seconds until a frame has its first yield, and until the answer is complete.
CHANGE = """const [field, value, waits, done] = arguments;
  const start = performance.now();
  const until = holds => new Promise(resolve => {
    const finish = () => resolve((performance.now() - start) / 1000);
    const look = () => (holds() ? setTimeout(finish) : requestAnimationFrame(look));
    look();
  });
  const input = document.getElementById(`field ${field}`);
  input.value = value;
  for (const kind of ["input", "change"]) input.dispatchEvent(new Event(kind, { bubbles: true }));
  const first = await until(() => document.querySelector("#verdict[aria-busy=false]"));
  const whole = "#answer:has(#verdict:not(.first)) #charts[aria-busy=false]";
  done([first, await until(() => !waits || document.querySelector(whole))]);"""
# Each has a field, and the range of its values.
KINDS = {"a tolerance": ("wire.offset_x.sigma", 4, 16, "um"), "a limit": ("limit.2.min", 10, 16, "dB"),
         "a dimension": ("wire.insulation_diameter.mean", 1.38, 1.46, "mm")}


def megabytes_of(process: int) -> float:
    return int(re.findall(r"VmRSS:\s+(\d+)", Path(f"/proc/{process}/status").read_text())[0]) * 1024 / 1e6


def measure(browser: webdriver.Chrome, process: int) -> None:
    draws = random.Random(1)

    def change(kind: str, waits: bool) -> list[float]:
        field, low, high, unit = KINDS[kind]
        value = f"{draws.uniform(low, high):.5f} {unit}"
        return list(browser.execute_async_script(f"(async () => {{ {CHANGE} }})()", field, value, waits))

    for kind in KINDS:
        change(kind, True)
        run = time_process([PROGRAM, "run", "26awg.toml", "--threads", "2", "--quiet"]).seconds
        at_rest = [change(kind, True) for _ in range(9)]
        in_a_row = [change(kind, False) for _ in range(30)]
        for when, times in (("at rest", at_rest), ("in a row", in_a_row)):
            firsts = [first for first, _ in times]
            print(f"  {kind}, {when}: a first yield after {statistics.median(firsts):.2f} s, at most {max(firsts):.2f} s, "
                  f"which is {statistics.median(firsts) / run:.2f} of `run`'s {run:.1f} s")
        print(f"    complete after {statistics.median(whole for _, whole in at_rest) / run:.2f} times that")
    for count in range(1, 1001):
        change(draws.choice(list(KINDS)), count % 20 == 0)
        if count % 100 == 0:
            browser.execute_cdp_cmd("HeapProfiler.collectGarbage", {})
            scripts = browser.execute_cdp_cmd("Runtime.getHeapUsage", {})["usedSize"] / 1e6
            print(f"  after {count} changes: {megabytes_of(process):.0f} MB, and {scripts:.1f} MB in the page's scripts",
                  flush=True)


def report() -> None:
    shutil.copy(ROOT / "studies/26awg.toml", ".")
    options = webdriver.ChromeOptions()
    options.arguments.extend(["--headless=new", "--no-sandbox", "--disable-dev-shm-usage", "--window-size=1366,900"])
    with subprocess.Popen([PROGRAM, "serve", "26awg.toml", "--no-browser", "--threads", "2"], stdout=subprocess.PIPE,
                          stderr=subprocess.DEVNULL) as server, \
            webdriver.Chrome(service=Service("/usr/bin/chromedriver"), options=options) as browser:
        assert server.stdout
        try:
            browser.implicitly_wait(30)
            browser.get(server.stdout.readline().decode())
            browser.find_element("css selector", "#verdict[aria-busy=false]")
            measure(browser, server.pid)
        finally:
            server.terminate()
