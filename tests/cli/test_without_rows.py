"""With output.per_cable = false, a run must find what the same run with every row finds."""
import re
import signal
import subprocess
import time
from pathlib import Path

import h5py
import netCDF4
import numpy as np
import pytest
import xarray
from jobs import job
from program import ROOT, ROUND, SANITIZED, as_json, call, charts_in, command, setting
from scipy import stats

NO_ROWS = setting("output.per_cable=false")
# Either takes a second or two.
MANY = 125_000 if SANITIZED else 1_000_000


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    """Gives a result with every row, and one without. Some of their cables cannot exist."""
    paths = [tmp_path_factory.mktemp("result") / "r.h5" for _ in range(2)]
    for path, options in zip(paths, ([], NO_ROWS)):
        call(*job("run", 50_000), *options, "-o", path, "--report")
    return paths


def columns_of(group):
    names = []
    group.visit(names.append)
    return [name for name in names if re.fullmatch(r"(worst|scalars)/\w+|limits/[^/]+/margin", name)]


def test_the_summary_is_the_same_to_the_bit(results):
    whole, small = (as_json("show", path) | {"result": ""} for path in results)
    assert whole == small and whole["invalid"] > 0


def test_it_keeps_the_worst_rows_the_first_rows_and_true_histograms(results):
    with h5py.File(results[0]) as whole, h5py.File(results[1]) as small:
        ranked = np.argsort(whole[f"limits/{small['worst_cables'].attrs['ranked_by'].decode()}/margin"][:], kind="stable")
        for group, samples in (("worst_cables", ranked[:1000]), ("first_cables", np.arange(2000))):
            for name in ["sample", "status", "inputs/wire1.offset_x", *columns_of(whole)]:
                np.testing.assert_array_equal(small[group][name], whole[name][:][samples])
        for name in columns_of(whole):
            histogram = small["histograms"][name]
            edges = histogram.attrs["start"] + histogram.attrs["width"] * np.arange(4097)
            np.testing.assert_array_equal(histogram, np.histogram(whole[name][:][whole["status"][:] == 0], edges)[0])
            assert small[name].shape == (0,)


def test_the_worst_cables_are_exported_by_any_limit_or_metric(results):
    summary = as_json("show", results[0])
    for name in [None, *(limit["name"] for limit in summary["limits"]), "il", "lcl"]:
        chosen = [as_json("export", path, "--worst", 3, "-o", "c", *(["--by", name] if name else [])) for path in results]
        assert chosen[0] == chosen[1]
    assert "only the 1000 worst" in call("export", results[1], "--worst", 1001, status=2).stderr
    assert "worst_cables" in call("export", results[1], "--table", "cables", status=2).stderr
    worst = call("export", results[1], "--table", "worst_cables", "-o", "-").stdout.splitlines()
    assert len(worst) == 1001 and set(worst) < set(
        call("export", results[0], "--table", "cables", "-o", "-").stdout.splitlines())


def test_compare_and_the_report_agree_with_those_of_every_row(results):
    call("solve", results[0], "--sample", 5, "-o", "cable.s4p")
    whole, small = (as_json("compare", path, "cable.s4p")["files"][0]["metrics"] for path in results)
    for name in whole:
        assert small[name]["worse_than"] == pytest.approx(whole[name]["worse_than"], abs=1e-3)
    (curves, causes, histograms), small = ([charts_in(path.with_suffix(".html"), kind)
                                            for kind in ("curves", "scatter", "histogram")] for path in results)
    assert curves == small[0] != [] and causes[0]["x"]["label"] == small[1][0]["x"]["label"]
    margins = [pair for pair in zip(histograms, small[2], strict=True) if pair[0]["subtitle"] == "margin"]
    assert margins
    for exact, binned in margins:
        np.testing.assert_allclose(binned["counts"], exact["counts"], atol=30)
        failing = round(-exact["start"] / exact["width"])
        assert sum(binned["counts"][:max(failing, 0)]) == sum(exact["counts"][:max(failing, 0)])


def test_other_tools_open_it(results):
    with netCDF4.Dataset(results[1]) as result:
        assert result["worst_cables/status"].shape == (1000,)
    for engine in ("h5netcdf", "netcdf4"):
        with xarray.open_dataset(results[1], group="worst_cables/inputs", engine=engine) as inputs:
            assert inputs.sizes["sample"] == 1000


@pytest.mark.skipif(SANITIZED, reason="it runs with the release build, for which Octave is installed")
def test_octave_opens_it(results):
    subprocess.run(["octave", "--no-gui", "--eval", f"r = load('{results[1]}'); exit(numel(r.worst_cables.sample) != 1000)"],
                   check=True, capture_output=True)


@pytest.mark.parametrize("options, count", [([], 3), ([], 9), (setting("assembly.pairs=8"), 3)])
def test_shards_merge_to_the_bytes_of_one_run(options, count):
    arguments = [*job("run", 12_000), *NO_ROWS, *options]
    call(*arguments, "-o", "whole.h5")
    for i in range(count):
        call(*arguments, "--shard", f"{i}/{count}", "--threads", 1 + i % 2)
    call("merge", ".", "-o", "r.h5")
    assert Path("r.h5").read_bytes() == Path("whole.h5").read_bytes()


def test_a_shard_resumes_to_the_same_bytes():
    arguments = [*job("run", MANY), *NO_ROWS, "--shard", "1/2", "--threads", 1]
    with subprocess.Popen(command(*arguments, "-o", "r.shard", "--checkpoint-every", 0.01)) as process:
        while process.poll() is None and not Path("r.shard.twinyield-checkpoint").exists():
            time.sleep(0.001)
        process.kill()
    assert process.returncode == -signal.SIGKILL
    call(*arguments, "-o", "r.shard", "--resume")
    call(*arguments, "-o", "whole.shard")
    assert Path("r.shard").read_bytes() == Path("whole.shard").read_bytes()


def test_the_sizes_do_not_grow_with_the_cables():
    def sizes(cables):
        call(*job("run", cables), *NO_ROWS, "--shard", "0/1", "-o", "r.shard")
        call("merge", "r.shard", "-o", "r.h5")
        return [Path(name).stat().st_size for name in ("r.shard", "r.h5")]
    few = sizes(4000)
    assert sizes(MANY) == pytest.approx(few, rel=0.02)
    assert as_json("check", *job("run", 4 * 10**9)[1:], *NO_ROWS)["result_bytes"] == pytest.approx(few[1], rel=0.1)


def test_it_is_suggested_for_a_result_that_outgrows_its_disk():
    room = subprocess.run(["df", "--output=avail", "-B1", "."], capture_output=True, text=True, check=True).stdout.split()[1]
    size = as_json("check", ROUND, "--samples", 10**9)["result_bytes"]
    cables = int(1.2 * 10**9 * int(room) / size)
    if cables > 4 * 10**9:
        pytest.skip("this disk holds any run")
    assert "output.per_cable = false" in call("check", ROUND, "--samples", cables).stderr
    assert "output.per_cable = false" in call("run", ROUND, "--samples", cables, status=2).stderr
    assert "rules out" in call("check", ROUND, *NO_ROWS, *setting("output.curves=true"), status=2).stderr


def test_rare_failures_are_counted_as_a_closed_form_has_them():
    cables, limit = 4_000_000, 5e-9
    found = as_json("run", ROOT / "tools/benchmark/one-ppm.toml", "--samples", cables, *setting(f"limit.1.max={limit} s"))
    of_length, of_permittivity = np.log1p(0.01**2), np.log1p(0.02**2)
    delay = stats.lognorm(np.sqrt(of_length + of_permittivity / 4),
                          scale=np.sqrt(2 * np.exp(-of_length - of_permittivity / 2)) / 299792458)
    least, most = stats.binom(cables, delay.sf(limit)).interval(0.999)
    assert 30 < least < cables - found["passed"] < most
    assert found["metrics"]["delay"]["mean"] == pytest.approx(delay.mean(), rel=3e-5, abs=0)
    assert found["metrics"]["delay"]["std"] == pytest.approx(delay.std(), rel=2e-3, abs=0)
