"""However a job is broken off, it ends in the bytes of an unbroken one."""
import os
import random
import resource
import signal
import subprocess
import time
from pathlib import Path

import pytest
from jobs import job, of_another_version
from program import ROOT, call, command, setting

OFTEN = ["--checkpoint-every", 0.01, "--resume", "-o", "r.h5"]
CHECKPOINT = Path("r.h5.twinyield-checkpoint")


def unbroken(arguments):
    start = time.monotonic()
    call(*arguments, "--checkpoint-every", 0, "-o", "whole.h5")
    return Path("whole.h5").read_bytes(), time.monotonic() - start


def stopped_at_a_checkpoint(arguments, stop, least_bytes=0):
    with subprocess.Popen(command(*arguments, *OFTEN), stderr=subprocess.PIPE, text=True) as process:
        while not CHECKPOINT.exists() or CHECKPOINT.stat().st_size < least_bytes:
            assert process.poll() is None
            time.sleep(0.002)
        stop(process)
        return process.communicate()[1], process.returncode


@pytest.mark.parametrize("name, options", [("run", []), ("sweep", []), ("sensitivity", []), ("run", ["--shard", "1/2"])])
@pytest.mark.slow
def test_twenty_kills_at_random_instants(name, options):
    arguments = [*job(name, 300_000), *options]
    whole, seconds = unbroken(arguments)
    instants, kills, resumed = random.Random(1), 0, 0
    while kills < 20:
        resumed += CHECKPOINT.exists()
        with subprocess.Popen(command(*arguments, *OFTEN, "--threads", 1 + kills % 3), stdout=subprocess.DEVNULL) as process:
            time.sleep(instants.uniform(0, seconds / 2))
            process.kill()
        assert process.returncode in (0, -signal.SIGKILL)
        kills += process.returncode != 0
        if Path("r.h5").exists():
            assert Path("r.h5").read_bytes() == whole
    call(*arguments, *OFTEN)
    assert Path("r.h5").read_bytes() == whole and resumed >= 5 and sorted(os.listdir()) == ["r.h5", "whole.h5"]


@pytest.mark.parametrize("name", ["run", "sweep", "sensitivity"])
@pytest.mark.parametrize("cause", ["full disk", "signal"])
def test_a_full_disk_or_a_signal_says_how_to_go_on(name, cause):
    arguments = job(name, 300_000)
    stops = {"signal": subprocess.Popen.terminate,
             "full disk": lambda process: resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (1000, 1000))}
    message, status = stopped_at_a_checkpoint(arguments, stops[cause])
    assert status == (-signal.SIGTERM if cause == "signal" else 1) and "--resume" in message and not Path("r.h5").exists()
    call(*arguments, "--resume", "-o", "r.h5")
    assert Path("r.h5").read_bytes() == unbroken(arguments)[0]


@pytest.mark.parametrize("name", ["run", "sweep", "sensitivity"])
def test_conditions_are_saved_too(name):
    arguments = *job(name, 100_000), "--set", 'condition=[{name="short"}, {name="long", set={"cable.length"="2 m"}}]'
    stopped_at_a_checkpoint(arguments, subprocess.Popen.kill)
    call(*arguments, "--resume", "-o", "r.h5")
    assert Path("r.h5").read_bytes() == unbroken(arguments)[0]


def test_the_field_solves_of_a_surrogate_are_saved_too():
    arguments = ["run", ROOT / "studies/26awg.toml", "--samples", 3000,
                 *setting("frequency.points=11", "shield.slot_width=0")]
    stopped_at_a_checkpoint(arguments, subprocess.Popen.kill, least_bytes=10_000)
    # With any cables solved it would hold their histograms, which are far larger.
    assert CHECKPOINT.stat().st_size < 500_000
    call(*arguments, "--resume", "-o", "r.h5")
    assert Path("r.h5").read_bytes() == unbroken(arguments)[0]


def test_a_checkpoint_of_other_work_is_refused_and_kept():
    arguments = job("run", 2_000_000)
    stopped_at_a_checkpoint(arguments, subprocess.Popen.kill)
    saved = CHECKPOINT.read_bytes()
    for other, cause in (([*arguments, "--seed", 2], "another seed"), ([*arguments, "--shard", "0/2"], "another split"),
                         ([*arguments, *setting("cable.length=2 m")], "another study"),
                         (["sensitivity", *arguments[1:]], "another command")):
        assert cause in call(*other, *OFTEN, status=2).stderr
    assert CHECKPOINT.read_bytes() == saved
    CHECKPOINT.write_bytes(saved[:-1] + bytes([saved[-1] ^ 1]))
    assert "damaged" in call(*arguments, *OFTEN, status=2).stderr
    CHECKPOINT.write_bytes(of_another_version(saved))
    assert "another version of the model" in call(*arguments, *OFTEN, status=2).stderr
    call(*job("run", 100), "-o", "r.h5")
    assert os.listdir() == ["r.h5"]
