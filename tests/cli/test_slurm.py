import os
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest
from jobs import job, records_of
from program import PROGRAM, ROOT, ROUND, SMALL, call, command, setting

AWKWARD = "it's 100% $HOME; a \\ \"folder\""


@pytest.fixture(scope="module")
def on_slurm():
    """Gives the words that run a command beside a Slurm of its own."""
    if (os.geteuid() != 0 or not shutil.which("slurmctld")) and not os.environ.get("TWINYIELD_REQUIRE_SLURM"):
        pytest.skip("needs root and `tools/setup slurm`")
    sandbox = [Path(__file__).with_name("slurm-sandbox"), "sh", "-c", 'echo "$SLURM_SANDBOX" "$SLURM_CONF"; cat']
    with subprocess.Popen(sandbox, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        namespace, configuration = process.stdout.readline().split()
        yield ["ip", "netns", "exec", namespace, "env", f"SLURM_CONF={configuration}"]


def output_of(words):
    done = subprocess.run(words, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_a_cancelled_task_is_named_and_only_it_runs_again(on_slurm):
    Path(AWKWARD).mkdir()
    shutil.copy(ROUND, "s.toml")
    result, options = Path(AWKWARD, "r.h5"), ["--samples", 30_000, *setting("frequency.points=21")]
    call("run", "s.toml", *options, "-o", "whole.h5")
    submit = on_slurm + command("submit", "s.toml", *options, "--jobs", 6, "-o", result, "--partition", "main", "--time", 5)
    output_of([*submit, "--", "--hold"])
    first, second, merge = sorted(set(output_of([*on_slurm, "squeue", "-h", "-o", "%F"]).split()), key=int)

    with subprocess.Popen([*submit, "--wait"], stderr=subprocess.PIPE, text=True) as waiting:
        assert "Submitted 0 shards" in waiting.stderr.readline()
        Path("s.toml").write_text("changed after it was submitted")
        output_of([*on_slurm, "scancel", f"{second}_1"])
        output_of([*on_slurm, "scontrol", "release", first, second])
        message = waiting.communicate(timeout=200)[1]
    assert waiting.returncode == 1 and message.count("failed") == 1
    assert "shard 5 failed" in message and "shard-4+1.log" in message and not result.exists()

    shutil.copy(ROUND, "s.toml")
    other = subprocess.run([*submit, "--seed", "2"], capture_output=True, text=True)
    assert other.returncode == 2 and "unfinished work of another seed" in other.stderr
    assert "Yield" in output_of([*submit, "--wait"])
    assert result.read_bytes() == Path("whole.h5").read_bytes()
    logs = [log.read_text() for log in Path(f"{result}.shards").glob("shard-*.log")]
    assert [log.count("Shard ") for log in logs] == [1] * 6
    assert "Yield" in output_of(submit) and output_of([*on_slurm, "squeue", "-h"]) == ""


@pytest.mark.parametrize("name", ["sweep", "sensitivity"])
def test_the_other_jobs_run_there_too(on_slurm, name):
    call(*job(name, 10_000), "-o", "whole.h5")
    output_of(on_slurm + command("submit", *job(name, 10_000)[1:], "--command", name, "--jobs", 2, "-o", "%j.h5", "--wait"))
    assert Path("%j.h5").read_bytes() == Path("whole.h5").read_bytes()


def test_the_surrogate_is_built_once():
    Path("sbatch").write_text("#!/bin/sh\necho 7\n")
    Path("sbatch").chmod(0o755)
    study = [ROOT / "studies/26awg.toml", *SMALL, "--threads", 1]
    call("submit", *study, "--jobs", 1, "-o", "r.h5", env=os.environ | {"PATH": f"{Path.cwd()}:/usr/bin"})
    _, (_, solves) = records_of(Path("r.h5.shards/field-solves").read_bytes())
    subprocess.run(["sh", "r.h5.shards/shard.sh", "0"], env=os.environ | {"SLURM_ARRAY_TASK_ID": "0"}, check=True)
    # A shard carries the solves that it used, so any of its own would show.
    assert len(solves) > 10_000 and solves in Path("r.h5.shards/0.shard").read_bytes()


def test_a_dry_run_prints_the_scripts_and_changes_nothing():
    printed = call("submit", ROUND, "--jobs", 2500, "-o", f"{AWKWARD}.h5", "--account", "a b", "--cpus", 8, "--dry-run",
                   "--sbatch=--mem=2G", env={"PATH": "/nowhere"}).stdout
    *arrays, merge = [shlex.split(line) for line in printed.splitlines() if line.startswith("sbatch")]
    assert [(words[6], words[-1]) for words in arrays] == [("--array=0-1000", "0"), ("--array=0-1000", "1001"),
                                                           ("--array=0-497", "2002")]
    assert {"--account=a b", "--cpus-per-task=8", "--mem=2G"} < {*merge}
    assert "--dependency=afterok:JOB1,afterok:JOB2,afterok:JOB3" in merge
    assert ["cd", f"{Path.cwd()}/{AWKWARD}.h5.shards"] in map(shlex.split, printed.splitlines()) and os.listdir() == []


def test_without_slurm_it_shows_commands_that_work():
    message = call("submit", ROUND, *SMALL, "--jobs", 2, "-o", "a b.h5", env={"PATH": "/nowhere"}, status=1).stderr
    assert "not on the path" in message and os.listdir() == []
    subprocess.run(["/bin/sh", "-ec", message.split("\n", 1)[1]], env={"PATH": str(Path(PROGRAM).parent)}, check=True)
    call("run", ROUND, *SMALL, "-o", "whole.h5")
    assert Path("a b.h5").read_bytes() == Path("whole.h5").read_bytes()
