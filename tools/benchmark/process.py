"""Times whole processes."""
import statistics
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = str(ROOT / "build/twinyield")
AT_POINTS = "--set=frequency.judge=points"


@dataclass
class Timing:
    seconds: float
    megabytes: float
    output: str


def time_process(command: list[str]) -> Timing:
    # Freeing an earlier result, which may be another command's, is no part of this one's work.
    if "-o" in command:
        Path(command[command.index("-o") + 1]).unlink(missing_ok=True)
    # A child's peak memory is never less than its parent's, so the small GNU time starts it and not Python.
    with tempfile.NamedTemporaryFile("r") as kibibytes:
        start = time.perf_counter()
        process = subprocess.run(["time", "--format=%M", f"--output={kibibytes.name}", *command],
                                 stdout=subprocess.PIPE, text=True)
        seconds = time.perf_counter() - start
        if process.returncode != 0:
            raise SystemExit(f"{' '.join(command)} failed")
        return Timing(seconds, int(kibibytes.read()) * 1024 / 1e6, process.stdout)


def side_by_side(commands: dict[str, list[str]], rounds: int = 3) -> dict[str, Timing]:
    """Takes turns, so that a busy neighbour slows all alike, and gives each command's median time."""
    runs: dict[str, list[Timing]] = {name: [] for name in commands}
    for _ in range(rounds):
        for name, command in commands.items():
            runs[name].append(time_process(command))
    return {name: Timing(statistics.median(run.seconds for run in timings), max(run.megabytes for run in timings),
                         timings[0].output) for name, timings in runs.items()}
