"""Holds twinyield's L and C against finite elements, and exits with status 1 if any cable disagrees.

With perfect metals, L is mu0 eps0 over the capacitance matrix in vacuum, so two electrostatic solves give both.
"""
import json
import os
import subprocess
import sys
import tomllib
from pathlib import Path
from typing import Any

import numpy as np
from polygons import draw
from solver import capacitances

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("TWINYIELD", str(ROOT / "build/twinyield"))
SPEED_OF_LIGHT = 299792458
# These are a few times the error of the polygons and the mesh. The floor is a share of the matrix's own first entry.
TOLERANCE, IMBALANCE_TOLERANCE, IMBALANCE_FLOOR = 1e-4, 1e-2, 2e-6


def solve_with_perfect_metals(path: Path) -> dict[str, Any]:
    """At this conductivity and frequency, the skin depth is a nanometre."""
    def solve(settings: list[str]) -> dict[str, Any]:
        command = [PROGRAM, "solve", str(path), "--json", "--quiet", *(f"--set={setting}" for setting in settings)]
        done = subprocess.run(command, capture_output=True, text=True)
        if done.returncode:
            raise SystemExit(done.stderr)
        return dict(json.loads(done.stdout))

    inputs = solve([])["inputs"]
    settings = ['frequency={values=["200 GHz"]}', "model.cross_section=field", "model.dielectric=constant", "limit=[]"]
    settings += [f"{key}=1e12 S/m" for key in inputs if key.endswith((".material", ".plating"))]
    return solve(settings + [f"{key}=0" for key in inputs if key.endswith(".roughness")])


def compare(name: str, ours: Any, theirs: Any) -> bool:
    """Prints how far two matrices differ, and their imbalances, which are what converts modes."""
    error = abs(ours - theirs).max() / theirs[0, 0]
    imbalance, wanted = ((matrix[0, 0] - matrix[-1, -1]) / 2 / theirs[0, 0] for matrix in (ours, theirs))
    share = f"{abs(imbalance / wanted - 1):.0e}" if abs(wanted) > 10 * IMBALANCE_FLOOR else "none"
    print(f"  {name} {error:.0e}, its imbalance {share:5}", end="")
    return bool(error < TOLERANCE and abs(imbalance - wanted) < IMBALANCE_TOLERANCE * abs(wanted) + IMBALANCE_FLOOR)


def main(paths: list[Path]) -> None:
    failures = 0
    for path in paths:
        solved = solve_with_perfect_metals(path)
        filled, vacuum = capacitances(draw(solved["inputs"], tomllib.loads(path.read_text())))
        print(f"{path.stem:24}", end="")
        agrees = [compare("L", np.array(solved["L"][0]), np.linalg.inv(vacuum) / SPEED_OF_LIGHT**2),
                  compare("C", np.array(solved["C"][0]), filled)]
        print("" if all(agrees) else "  DISAGREES", flush=True)
        failures += not all(agrees)
    print(f"{len(paths) - failures} of {len(paths)} agree")
    sys.exit(1 if failures else 0)


if __name__ == "__main__":
    main([Path(name) for name in sys.argv[1:]] or sorted((ROOT / "tests/reference").rglob("*.toml")))
