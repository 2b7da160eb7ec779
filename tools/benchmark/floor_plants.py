"""Times a morning on the test floor, from the sheet of reels to the report."""
import json
import subprocess
import sys
from pathlib import Path

from process import PROGRAM, ROOT, side_by_side

# The reels are planted by the tests' own code, which needs the Python module.
PLANT = """
import datetime, sys, floor, twinyield
def step(reel, inputs):
    inputs["wire1.offset_x"] += 18e-6 * (reel["line"] == 2 and reel["date"] >= datetime.date(2026, 9, 12))
floor.plant(twinyield.load(floor.STUDY), int(sys.argv[1]), change=step)
"""


def report() -> None:
    commands = {}
    for count in (40, 400):
        Path(str(count)).mkdir()
        subprocess.run([sys.executable, "-B", "-c", PLANT, str(count)], cwd=str(count), check=True,
                       env={"PYTHONPATH": f"{ROOT}/tests/cli:{ROOT}/build/python"})
        commands[f"{count} reels"] = [PROGRAM, "fit", str(ROOT / "studies/floor.toml"), "--reels", f"{count}/reels.csv",
                                      "--thru",
                                      f"{count}/thru.s4p", "--threads", "2", "--report", "--json", "--quiet", "-o",
                                      f"{count}.h5"]
    timings = side_by_side(commands, rounds=1)
    for name, timing in timings.items():
        found = json.loads(timing.output)
        changes = [f"{own['input']} {own['where']} from {own['from']} by {own['shift']:.3g}" for own in found["changes"]]
        print(f"  {name}: {timing.seconds:.1f} s, {timing.seconds / timings['40 reels'].seconds:.1f} times, "
              f"{timing.megabytes:.0f} MB, {found['reels']['explained']} explained, {changes}")
