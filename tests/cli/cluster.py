"""A real Slurm for the tests, and the scripts that sites put in front of its commands."""
import os
import shutil
import subprocess
import time
from pathlib import Path

import pytest
from program import AT_POINTS, ROUND, command, setting

STUDY = [ROUND, "--samples", 9000, *setting("frequency.points=11", AT_POINTS)]


class Slurm:
    def __init__(self, words):
        self.words = words

    def line(self, *words, env=None):
        """Returns a command that runs beside this Slurm, and finds the scripts of `wrap` first."""
        variables = {"PATH": f"{Path.cwd()}/bin:{os.environ['PATH']}", **(env or {})}
        return [*self.words, *(f"{name}={value}" for name, value in variables.items()), *map(str, words)]

    def run(self, *words, status=0, env=None):
        done = subprocess.run(self.line(*words, env=env), capture_output=True, text=True, timeout=200)
        assert done.returncode == status, done.stdout + done.stderr
        return done

    def submit(self, *options, **how):
        return self.run(*command("submit", *STUDY, "--jobs", 2, "-o", "r.h5", *options), **how)

    def queue(self, fields="%j %K"):
        return sorted(self.run("/usr/bin/squeue", "--noheader", "--array", f"--format={fields}").stdout.splitlines())

    def wait_until(self, condition):
        for _ in range(300):
            if condition():
                return
            time.sleep(0.2)
        pytest.fail(f"the queue stays at {self.queue('%j %K %T %r')}")

    def clear(self):
        self.run("/usr/bin/scancel", "--user=root")
        self.wait_until(lambda: self.queue() == [])


def wrap(name, script):
    """Puts a script in front of one of Slurm's commands. In it, $real is the command itself."""
    Path("bin").mkdir(exist_ok=True)
    Path("bin", name).write_text(f"#!/bin/bash\nreal=/usr/bin/{name}\n{script}\n")
    Path("bin", name).chmod(0o755)


def start():
    if (os.geteuid() != 0 or not shutil.which("slurmctld")) and not os.environ.get("TWINYIELD_REQUIRE_SLURM"):
        pytest.skip("needs root and `tools/setup slurm`")
    sandbox = [Path(__file__).with_name("slurm-sandbox"), "sh", "-c", 'echo "$SLURM_SANDBOX" "$SLURM_CONF"; cat']
    with subprocess.Popen(sandbox, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        namespace, configuration = process.stdout.readline().split()
        yield Slurm(["ip", "netns", "exec", namespace, "env", f"SLURM_CONF={configuration}"])
