"""One direct solve beside atlc, on the reference cable of two bare wires in a round shield."""
import json
import re
import struct
from pathlib import Path

import numpy as np
from process import PROGRAM, ROOT, side_by_side

STUDY = ROOT / "tests/reference/round-air.toml"
SHIELD, WIRE, PITCH = 1.56, 0.2675, 1.56  # Radii and pitch in mm, as in that study.
LIGHT = 299792458.0


def draw(pixels: int) -> str:
    """atlc reads a 24-bit bitmap: green is the shield, red and blue the wires, and white is vacuum."""
    axis = (np.arange(pixels) - (pixels - 1) / 2) * 2.05 * SHIELD / pixels
    at = axis[None, :] + 1j * axis[:, None]
    image = np.full((pixels, pixels, 3), 255, np.uint8)
    image[abs(at) > SHIELD] = (0, 255, 0)
    image[abs(at - PITCH / 2) < WIRE] = (0, 0, 255)
    image[abs(at + PITCH / 2) < WIRE] = (255, 0, 0)
    header = struct.pack("<2sI4xIIiiHH4xI16x", b"BM", 54 + image.size, 54, 40, pixels, pixels, 1, 24, image.size)
    Path(f"{pixels}.bmp").write_bytes(header + image.tobytes())
    return f"{pixels}.bmp"


def odd_capacitance(solution: str) -> float:
    c = json.loads(solution)["C"][0]
    return float(c[0][0] - c[0][1])


def odd_capacitance_by_atlc(output: str) -> float:
    return 1 / (LIGHT * float(re.findall(r"Zodd=\s*([\d.]+)", output)[-1]))


def report() -> None:
    exact = odd_capacitance(STUDY.with_suffix(".json").read_text())
    commands = {f"atlc, {pixels} pixels across": ["atlc", "-s", "-S", draw(pixels)] for pixels in (200, 400, 800)}
    commands["twinyield solve"] = [PROGRAM, "solve", str(STUDY), "--json", "--quiet"]
    for name, timing in side_by_side(commands, rounds=1).items():
        found = (odd_capacitance_by_atlc if name.startswith("atlc") else odd_capacitance)(timing.output)
        print(f"  {name}: {timing.seconds:.3f} s, odd-mode C off by {abs(found / exact - 1):.1e}")
