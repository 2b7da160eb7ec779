"""The program under the settings, the limits and the file systems of machines that others run."""
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import netCDF4
import pytest
from jobs import job
from program import PROGRAM, ROUND, SMALL, as_json, call, command

# LeakSanitizer starts a process that traces the program, which fails under strace or a limit of one process.
NO_LEAK_CHECK = {"ASAN_OPTIONS": "detect_leaks=0"}


@pytest.mark.parametrize("locking", ["TRUE", "1", "BEST_EFFORT"])
def test_hdf5s_own_locks_stop_nothing(locking):
    locked = os.environ | {"HDF5_USE_FILE_LOCKING": locking}
    for name in ("run", "sweep", "sensitivity"):
        for result in Path().glob("*.h5"):
            result.unlink()
        call(*job(name, 1000), "-o", "plain.h5")
        call(*job(name, 1000), "-o", "r.h5", "--report", env=locked)
        call(*job(name, 1000), "--shard", "0/1", "-o", "0.shard", env=locked)
        call("merge", ".", "-o", "merged.h5", env=locked)
        assert Path("r.h5").read_bytes() == Path("merged.h5").read_bytes() == Path("plain.h5").read_bytes()
    assert sorted(os.listdir()) == ["0.shard", "merged.h5", "plain.h5", "r.h5", "r.html"]


def test_the_locked_file_is_opened_only_once():
    """A Windows share makes the lock mandatory, and refuses a write through any other descriptor."""
    subprocess.run(["strace", "-f", "-o", "calls", "-e", "trace=openat", *command("run", ROUND, *SMALL, "-o", "r.h5")],
                   env=os.environ | NO_LEAK_CHECK, check=True)
    assert Path("calls").read_text().count('"r.h5.twinyield-partial"') == 1


@pytest.mark.skipif(os.geteuid() != 0, reason="it needs root, to become a user with no other process")
@pytest.mark.parametrize("processes", [1, 3, 6])
def test_a_limit_on_processes_costs_only_threads(processes):
    with tempfile.TemporaryDirectory() as folder:
        os.chmod(folder, 0o777)
        for file in (PROGRAM, ROUND):
            shutil.copy(file, folder)
        options = ["--samples", "20000", "--set", "frequency.points=11", "-o", "r.h5"]
        subprocess.run(["prlimit", f"--nproc={processes}", "./twinyield", "run", ROUND.name, *options, "--threads", "8"],
                       cwd=folder, user=54321, env=os.environ | NO_LEAK_CHECK, check=True)
        call("run", ROUND, *options)
        assert Path(folder, "r.h5").read_bytes() == Path("r.h5").read_bytes()


def test_a_job_that_named_no_cpus_uses_those_that_it_got():
    assert as_json("check", ROUND, env=os.environ | {"SLURM_CPUS_ON_NODE": "1"})["threads"] == 1


@pytest.mark.parametrize("name", ["run", "sweep", "sensitivity"])
def test_netcdf_opens_a_result_whose_limits_have_long_names(name):
    names = ["é" * 200 + end for end in "ab"]
    Path("s.toml").write_text(ROUND.read_text() + "".join(f'\n[[limit]]\nname = "{text}"\nmetric = "rl"\nmin = "9 dB"\n'
                                                          for text in names))
    found = as_json(name, "s.toml", *job(name, 1000)[2:], "-o", "r.h5")
    assert all(text in str(found) for text in names) and as_json("show", "r.h5") == found
    call("report", "r.h5")
    with netCDF4.Dataset("r.h5") as result:
        groups = result["sensitivity" if name == "sensitivity" else "limits"].groups.values()
        assert [group.full_name for group in groups if "full_name" in group.ncattrs()] == names
