"""Runs long work on another thread, so that this one can show its progress and answer Ctrl-C."""
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from . import _core

T = TypeVar("T")
Progress = bool | Callable[[int, int], object] | None
SECONDS_BETWEEN_LOOKS = 0.1


class ProgressLine:
    """This is one line on standard error that is written over, as terminals and notebooks both allow."""

    def __init__(self) -> None:
        self.width = 0

    def __call__(self, done: int, total: int) -> None:
        self.show(
            f"[{'#' * (24 * done // total):24}] {100 * done // total:3} %  {done:,} of {total:,}" if done else "preparing")

    def show(self, text: str) -> None:
        if text or self.width:
            print(f"\r{text:{self.width}}", end="" if text else "\r", file=sys.stderr, flush=True)
        self.width = len(text)


def is_watched() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


def wait_for(work: Callable[[_core.Control], T], progress: Progress) -> T:
    control = _core.Control()
    outcome: Future[T] = Future()

    def run() -> None:
        try:
            outcome.set_result(work(control))
        except BaseException as error:
            outcome.set_exception(error)

    line = ProgressLine()
    report = progress if callable(progress) else line if progress or (progress is None and is_watched()) else None
    # A second Ctrl-C leaves this thread behind, and it must not then keep the process alive.
    threading.Thread(target=run, name="twinyield", daemon=True).start()
    try:
        while not wait([outcome], SECONDS_BETWEEN_LOOKS).done:
            for notice in control.take_notices() if progress is not False else []:
                line.show("")
                print(notice, file=sys.stderr)
            if report is not None:
                report(*control.progress())
    except BaseException:
        # The work saves its checkpoint before it stops.
        control.stop()
        wait([outcome])
        raise
    finally:
        line.show("")
    found = outcome.result()
    if callable(progress):
        progress(*control.progress())
    return found
