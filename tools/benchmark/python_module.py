"""What the Python module costs beside the command."""
import statistics
import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path

from process import PROGRAM, ROOT, time_process

HERE = Path(__file__).resolve().parent


def report() -> None:
    sys.path.insert(0, str(ROOT / "build/python"))
    import twinyield

    warnings.simplefilter("ignore")
    cables = 1_000_000
    for name, points in (("speed-conformal.toml", 400), ("speed-field.toml", 400), ("speed-conformal.toml", 5)):
        study = twinyield.load(HERE / name, {"frequency.points": points, "sampling.samples": cables})
        result = study.run()
        inputs = {path.removeprefix("inputs/"): result[path] for path in result if path.startswith("inputs/")}
        command = [
            PROGRAM, "run",
            str(HERE / name), f"--set=frequency.points={points}", f"--samples={cables}", "-q", "-o", "bench.h5"
        ]
        ways: dict[str, Callable[[], object]] = {
            "the command": lambda: time_process(command), "run": study.run, "evaluate": lambda: study.evaluate(inputs)}
        seconds: dict[str, list[float]] = {way: [] for way in ways}
        for way in 3 * list(ways):
            start = time.perf_counter()
            ways[way]()
            seconds[way].append(time.perf_counter() - start)
        base, *others = (statistics.median(times) for times in seconds.values())
        print(f"  {name}, {points} frequencies: the command takes {base:.2f} s, run {others[0] / base:.2f} times that, "
              f"and evaluate {others[1] / base:.2f} times")
