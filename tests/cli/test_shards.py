import os
from pathlib import Path

import h5py
import pytest
from jobs import job, of_another_version
from program import ROOT, as_json, call, setting


def shards(arguments, count):
    return [as_json(*arguments, "--shard", f"{i}/{count}", "--threads", 1 + i % 2)["file"] for i in range(count)]


@pytest.mark.parametrize("name", ["run", "sweep", "sensitivity"])
@pytest.mark.parametrize("count", [1, 3, 7])
def test_shards_in_any_order_merge_to_the_bytes_of_one_job(name, count):
    whole = as_json(*job(name, 11_000), "-o", "whole.h5")
    files = shards(job(name, 11_000), count)
    assert as_json("merge", *files[1::2], *files[::2], "-o", "r.h5") == whole | {"result": "r.h5"}
    assert Path("r.h5").read_bytes() == Path("whole.h5").read_bytes()


def test_so_do_those_of_a_surrogate():
    arguments = ["run", ROOT / "studies/26awg.toml", "--samples", 5000,
                 *setting("frequency.points=11", "shield.slot_width=0", "wire.offset_y=0", "output.curves=true")]
    call(*arguments, "-o", "whole.h5")
    call("merge", *shards(arguments, 2), "-o", "r.h5", "--min-yield", 1, status=3)
    assert Path("r.h5").read_bytes() == Path("whole.h5").read_bytes()


def test_shards_from_different_processors_merge_and_the_result_says_so():
    *_, narrowest = sets = call("--version").stdout.split("SIMD:")[1].split()
    arguments = job("run", 5000)
    call(*arguments, "--shard", "0/2", "-o", "a")
    call(*arguments, "--shard", "1/2", "-o", "b", env=os.environ | {"TWINYIELD_SIMD": narrowest})
    assert as_json("merge", "a", "b", "-o", "r.h5")["yield"] == pytest.approx(as_json(*arguments)["yield"], abs=1e-3)
    with h5py.File("r.h5") as result:
        assert set(result.attrs["instruction_set"].decode().split()) == {sets[0], narrowest}


def test_a_missing_doubled_damaged_or_foreign_shard_is_named():
    a, b, c = shards(job("run", 9000), 3)
    call(*job("run", 9000), "--seed", 2, "--shard", "2/3", "-o", "seed")
    call(*job("run", 9000), "--shard", "2/4", "-o", "split")
    good = Path(c).read_bytes()
    middle = len(good) // 2
    for name, content in {"cut": good[:-1], "flipped": good[:middle] + bytes([good[middle] ^ 4]) + good[middle + 1:],
                          "longer": good + b"\0", "text": b"notes", "old": of_another_version(good)}.items():
        Path(name).write_bytes(content)
    for files, cause in (([a, c], "shard 1/3 is missing"), ([b], "shards 0, 2 of 3"), ([a, b, c, b], "1/3 is given twice"),
                         (["seed", a, b], "seed is foreign"), ([a, b, "split"], "split is foreign"),
                         ([a, b, "old"], "old is foreign: it is of another version"), ([a, b, "gone"], "cannot read gone"),
                         *(([a, b, name], f"{name} is damaged") for name in ("cut", "flipped", "longer", "text"))):
        assert cause in call("merge", *files, "-o", "r.h5", status=2).stderr
        assert not list(Path().glob("r.h5*"))
    assert "is a shard" in call("show", a, status=2).stderr
    assert "left alone" in call("merge", a, b, c, "-o", a, status=2).stderr


@pytest.mark.parametrize("shard", ["3/3", "-1/3", "1", "a/b", "0/0", "0/100001"])
def test_a_shard_that_cannot_be_is_refused(shard):
    assert "must be I/N" in call(*job("run", 100), f"--shard={shard}", status=2).stderr
