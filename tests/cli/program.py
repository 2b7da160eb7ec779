"""Runs the built program as a user would."""
import json
import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("TWINYIELD", str(ROOT / "build/twinyield"))
REFERENCE = ROOT / "tests/reference"
ROUND = ROOT / "studies/round-shield.toml"
SMALL = ["--samples", 300, "--set", "frequency.points=21"]


def command(*arguments):
    return [PROGRAM, *map(str, arguments)]


def call(*arguments, status=0, **options):
    done = subprocess.run(command(*arguments), capture_output=True, text=True, timeout=900, **options)
    assert done.returncode == status, done.stderr
    return done


def as_json(*arguments, **options):
    return json.loads(call(*arguments, "--json", **options).stdout)


def setting(*assignments):
    return [word for assignment in assignments for word in ("--set", assignment)]
