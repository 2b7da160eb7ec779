"""`submit` on a plain Slurm."""
import json
import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest
from cluster import STUDY, wrap
from jobs import job, records_of
from program import PROGRAM, ROOT, ROUND, SANITIZED, as_json, call, command, setting

AWKWARD = "it's 100% $HOME; a \\ \"folder\"|\non two lines"
NO_SLURM = {"PATH": "/nowhere"}


def dry_run(*options, study=STUDY):
    printed = call("submit", *study, "--dry-run", *options, env=NO_SLURM).stdout
    return [shlex.split(line) for line in printed.splitlines() if line.startswith("sbatch")]


def option(name, words):
    return next((word.split("=", 1)[1] for word in reversed(words) if word.startswith(f"--{name}=")), None)


def test_a_cancelled_task_is_named_and_only_it_runs_again(slurm):
    Path(AWKWARD).mkdir()
    shutil.copy(ROUND, "s.toml")
    result, options = Path(AWKWARD, "r.h5"), ["--samples", 30_000, *setting("frequency.points=21")]
    call("run", "s.toml", *options, "-o", "whole.h5")
    submit = command("submit", "s.toml", *options, "--jobs", 6, "-o", result, "--partition", "main", "--time", 5)
    first, second = json.loads(slurm.run(*submit, "--json", "--", "--hold").stdout)["arrays"]

    with subprocess.Popen(slurm.line(*submit, "--wait"), stderr=subprocess.PIPE, text=True) as waiting:
        assert "Submitted 0 shards" in waiting.stderr.readline()
        Path("s.toml").write_text("changed after it was submitted")
        slurm.run("scancel", f"{second}_1")
        slurm.run("scontrol", "release", first, second)
        message = waiting.communicate(timeout=200)[1]
    assert waiting.returncode == 1 and message.count("failed") == 1
    assert "shard 5 failed" in message and "shard-4+1.log" in message and not result.exists()

    shutil.copy(ROUND, "s.toml")
    assert "unfinished work of another seed" in slurm.run(*submit, "--seed", "2", status=2).stderr
    assert "Yield" in slurm.run(*submit, "--wait").stdout
    assert result.read_bytes() == Path("whole.h5").read_bytes()
    logs = [log.read_text() for log in Path(f"{result}.shards").glob("shard-*.log")]
    assert [log.count("Shard ") for log in logs] == [1] * 6
    assert "Yield" in slurm.run(*submit).stdout and slurm.queue() == []
    assert not list(Path(f"{result}.shards").glob("*.shard"))


def test_a_sensitivity_analysis_runs_there_too(slurm):
    arguments = job("sensitivity", 10_000)
    call(*arguments, "-o", "whole.h5")
    slurm.run(*command("submit", *arguments[1:], "--command", "sensitivity", "--jobs", 2, "-o", "%j.h5", "--wait"))
    assert Path("%j.h5").read_bytes() == Path("whole.h5").read_bytes()


def test_a_sweeps_long_field_solves_get_a_job_of_their_own(slurm):
    study = [ROOT / "studies/26awg.toml", "--samples", 3000,
             *setting("frequency.points=11", 'sweep={key="wire.offset_x.sigma", values=["4 um", "8 um"]}')]
    # A login node that is slow enough, whatever this machine's speed, is one that stops the program for a while.
    submit = slurm.line(
        *command("submit", *study, "--command", "sweep", "--jobs", 2, "-o", "r.h5", "--threads", 1, "--wait"))
    with subprocess.Popen(submit, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as waiting:
        slurm.wait_until(Path("r.h5.shards/clusters").exists)
        subprocess.run(f"sleep 0.1; kill -STOP {waiting.pid}; sleep 3; kill -CONT {waiting.pid}", shell=True, check=True)
        assert "the field solves before them as job" in waiting.stderr.readline()
        assert waiting.wait(200) == 0
    assert "Field solves: field-solves" in Path("r.h5.shards/field-solves.log").read_text()
    call("sweep", *study, "--field-solves", "r.h5.shards/field-solves", "-o", "whole.h5")
    assert Path("r.h5").read_bytes() == Path("whole.h5").read_bytes() and slurm.queue() == []


def test_the_surrogate_is_built_once():
    study = [ROOT / "studies/26awg.toml", "--samples", 3000, *setting("frequency.points=11", "shield.slot_width=0")]
    solves_file = as_json("run", *study, "--save-field-solves")["file"]
    _, (_, solves) = records_of(Path(solves_file).read_bytes())
    call("run", *study, "--shard", "0/2", "--field-solves", solves_file, "-o", "0.shard")
    # A shard carries the solves that it used, so any of its own would show.
    assert len(solves) > 10_000 and solves in Path("0.shard").read_bytes()


def test_a_dry_run_prints_the_scripts_and_changes_nothing():
    *arrays, merge = dry_run("--jobs", 2500, "--account", "a b", "--cpus", 8, "--sbatch=--mem=2G", "-o", "it's.h5",
                             study=[ROUND, "--samples", 10**7])
    assert [(option("array", words), words[-1]) for words in arrays] == [("0-1000", "0"), ("0-1000", "1001"),
                                                                         ("0-497", "2002")]
    assert [option(name, merge) for name in ("account", "cpus-per-task", "mem")] == ["a b", "8", "2G"]
    assert option("dependency", merge) == "afterok:JOB1,afterok:JOB2,afterok:JOB3"
    assert merge[-1] == f"{Path.cwd()}/it's.h5.shards/merge.sh" and os.listdir() == []


@pytest.mark.parametrize("name", ["run", "sweep", "sensitivity"])
def test_every_task_has_work(name):
    arguments = job(name, 9000)
    array, _ = dry_run("--command", name, "--jobs", 500, study=arguments[1:])
    count = int(option("array", array).split("-")[1]) + 1
    sizes = [Path(as_json(*arguments, "--shard", f"{i}/{count}")["file"]).stat().st_size for i in range(count)]
    idle = Path(as_json(*arguments, "--shard", "0/500")["file"]).stat().st_size
    assert 1 < count < 500 and min(sizes) > idle + 1000


def test_it_asks_for_the_memory_that_check_prints_and_a_run_stays_within_it():
    study = [ROUND, "--samples", 20_000, *setting("frequency.points=2001")]
    needed = as_json("check", *study, "--threads", 2)["memory_bytes"]
    assert f"up to {needed / 1e6:.1f} MB of memory" in call("check", *study, "--threads", 2).stdout
    for words in dry_run("--jobs", 2, "--cpus", 2, study=study):
        assert int(option("mem", words).removesuffix("M")) * 2**20 == pytest.approx(needed, abs=2**20)
    assert option("mem", dry_run("--jobs", 2, "--", "--mem-per-cpu", "1G")[0]) is None
    # A sanitizer reserves terabytes of addresses.
    limit = [] if SANITIZED else ["prlimit", f"--data={needed}"]
    subprocess.run(limit + command("run", *study, "--threads", 2, "--checkpoint-every", 0.1, "-q"), check=True)


def test_nodes_with_no_memory_on_record_are_asked_for_none(slurm):
    wrap("sinfo", "echo 1")
    assert "--mem" not in slurm.submit("--dry-run").stdout


def test_a_throttle_holds_across_arrays(slurm):
    slurm.run(*command("submit", *STUDY, "--jobs", 5, "--throttle", 1, "-o", "r.h5", "--", "--hold"))
    shown = slurm.run("scontrol", "--oneliner", "show", "jobs").stdout
    first, second = re.findall(r"ArrayJobId=(\d+) .*ArrayTaskThrottle=1 .*JobState=PENDING .*Dependency=(\S+)", shown)
    assert first[1] == "(null)" and second[1].startswith(f"afterany:{first[0]}")


def test_without_slurm_it_shows_commands_that_work():
    message = call("submit", *STUDY, "--jobs", 2, "-o", "a b.h5", env=NO_SLURM, status=1).stderr
    assert "not on the path" in message and os.listdir() == []
    subprocess.run(["/bin/sh", "-ec", message.split("\n", 1)[1]], env={"PATH": str(Path(PROGRAM).parent)}, check=True)
    call("run", *STUDY, "-o", "whole.h5")
    assert Path("a b.h5").read_bytes() == Path("whole.h5").read_bytes()
