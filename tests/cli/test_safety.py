"""Nothing is lost, whatever goes wrong."""
import os
import resource
import signal
import subprocess
import time
from pathlib import Path

import h5py
import pytest
from program import AT_POINTS, ROUND, SANITIZED, SMALL, as_json, call, command, setting


@pytest.fixture
def earlier():
    call("run", ROUND, *SMALL, "-o", "r.h5")
    return Path("r.h5").read_bytes()


@pytest.fixture
def running(earlier):
    with subprocess.Popen(command("run", ROUND, "--samples", 2_000_000, "--threads", 4, "-o", "r.h5"),
                          stderr=subprocess.PIPE, text=True) as process:
        partial = Path("r.h5.twinyield-partial")
        while not (partial.exists() and partial.stat().st_size > 100_000):
            assert process.poll() is None
            time.sleep(0.01)
        yield process
        process.kill()


def test_a_kill_leaves_the_earlier_result_and_no_obstacle(earlier, running):
    assert "another process" in call("run", ROUND, *SMALL, "-o", "r.h5", status=2).stderr
    running.kill()
    running.wait()
    assert Path("r.h5").read_bytes() == earlier
    call("run", ROUND, *SMALL, "--seed", 2, "-o", "r.h5")
    assert os.listdir() == ["r.h5"] and Path("r.h5").read_bytes() != earlier


def test_a_termination_saves_and_says_how_to_go_on(earlier, running):
    running.terminate()
    assert "--resume" in running.communicate()[1]
    assert running.returncode == -signal.SIGTERM
    assert Path("r.h5").read_bytes() == earlier and Path("r.h5.twinyield-checkpoint").exists()


@pytest.mark.parametrize("share", [0.001, 0.3, 0.9, 0.9999])
def test_a_write_that_fails_leaves_the_earlier_result(earlier, share):
    limit = int(share * len(earlier))
    done = call("run", ROUND, *SMALL, "--seed", 2, "-o", "r.h5", status=1,
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)))
    assert done.stderr == "cannot write r.h5: File too large\n"
    assert os.listdir() == ["r.h5"] and Path("r.h5").read_bytes() == earlier


@pytest.mark.parametrize("attempt", range(5))
def test_a_write_that_fails_with_blocks_in_flight_is_one_line_too(attempt):
    options = ["--samples", 200_000, "--threads", 4, "--seed", attempt,
               *setting("frequency.points=5", AT_POINTS, "model.surrogate=no")]
    with subprocess.Popen(command("run", ROUND, *options, "-o", "r.h5"), stderr=subprocess.PIPE, text=True) as process:
        partial = Path("r.h5.twinyield-partial")
        while not (partial.exists() and partial.stat().st_blocks > 1000):
            assert process.poll() is None
            time.sleep(0.001)
        resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (1000, 1000))
        assert process.communicate()[1] == "cannot write r.h5: File too large\n"
    assert process.returncode == 1 and os.listdir() == []


def test_no_other_kind_of_file_is_overwritten_or_shown():
    Path("notes.h5").write_text("my notes")
    Path("folder").mkdir()
    with h5py.File("other.h5", "w") as other:
        other.attrs["format"] = "another program's"
    before = Path("other.h5").read_bytes()
    for name in ("notes.h5", "other.h5", "folder"):
        assert "not a twinyield result" in call("run", ROUND, *SMALL, "-o", name, status=2).stderr
        assert "not a twinyield result" in call("show", name, status=2).stderr
        assert "already exists" in call("new", name, status=2).stderr
    assert Path("notes.h5").read_text() == "my notes" and Path("other.h5").read_bytes() == before


@pytest.mark.parametrize("reader", ["show", "report", "export"])
def test_a_damaged_or_newer_or_foreign_result_gets_one_line(earlier, reader):
    Path("cut.h5").write_bytes(earlier[:len(earlier) // 2])
    Path("gutted.h5").write_bytes(earlier)
    with h5py.File("r.h5", "r+") as result, h5py.File("gutted.h5", "r+") as gutted, h5py.File("other.h5", "w") as other:
        result.attrs.modify("format_version", 2)
        del gutted["statistics/lcl/mean"], gutted["frequency"], gutted["status"]
        other["x"] = [1]
    for name, cause in (("cut.h5", "damaged"), ("gutted.h5", "damaged"), ("r.h5", "format version 2"),
                        ("other.h5", "not a twinyield result")):
        (line,) = call(reader, name, status=2).stderr.splitlines()
        assert cause in line
    assert len(os.listdir()) == 4


@pytest.mark.parametrize("options, cause", [
    (["--samples", "4000000001"], "from 1 to 4000000000"),
    (["--samples", "1e9", *setting("output.curves=true")], "the limit is 2000 GB"),
    (setting("frequency.points=100001"), "the limit is 4 GB"),
    (["-o", "no/such/folder.h5"], "its folder does not exist"),
    (["--threads", "0"], "--threads"),
    (["--min-yield", "3"], "from 0 to 1"),
    ([*SMALL, *setting('wire1.offset_x={file="two.csv", population=true}')], "none of the 300 cables can exist"),
    (setting("cable.fill_loss_tangent=0.5"), "causal dielectric"),
])
def test_bad_input_is_refused_and_leaves_nothing(options, cause):
    Path("two.csv").write_text("x (mm)\n-5\n5\n")
    Path("s.toml").write_text(ROUND.read_text())
    done = call("run", "s.toml", *options, status=2)
    assert cause in done.stderr and done.stdout == ""
    assert sorted(os.listdir()) == ["s.toml", "two.csv"]


@pytest.mark.skipif(SANITIZED, reason="the sanitizers reserve terabytes of addresses")
@pytest.mark.parametrize("options, status, words", [(["--threads", 64], 0, "of the 64 threads, to fit into the 2.0 GB"),
                                                    (setting("frequency.points=60000"), 1, "it is allowed 2.0 GB")])
def test_under_a_cap_on_memory_a_run_takes_fewer_threads_or_says_what_it_needs(options, status, words):
    done = call("run", ROUND, "--samples", 2000, *options, status=status,
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9, 2 * 10**9)))
    assert words in done.stderr


def test_the_room_for_a_checkpoint_is_foretold():
    arguments = ["run", ROUND, "--samples", 3_000_000, *setting("output.per_cable=false", "frequency.points=100", AT_POINTS)]
    foretold = as_json("check", *arguments[1:])["checkpoint_bytes"]
    with subprocess.Popen(command(*arguments, "--checkpoint-every", 0.2, "-o", "r.h5")) as process:
        while not (saved := list(Path().glob("*checkpoint"))):
            assert process.poll() is None
            time.sleep(0.01)
        process.kill()
    assert 2 * saved[0].stat().st_size <= foretold
