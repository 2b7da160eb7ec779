"""The Python module must give what the command gives, and be a good guest in its process."""
import ctypes
import inspect
import json
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import h5py
import netCDF4
import numpy as np
import pytest
import skrf
import twinyield
from program import MIXED, REFERENCE, ROUND, as_json, blocks_of, call, matrices, setting

pytestmark = pytest.mark.filterwarnings("ignore::twinyield.StudyWarning")
FEW = {"frequency.points": 21, "frequency.judge": "points", "sampling.samples": 600}


def as_options(overrides):
    return setting(*(f"{key}={str(value).lower()}" for key, value in overrides.items()))


@pytest.fixture
def study():
    return twinyield.load(ROUND, FEW)


@pytest.mark.parametrize("name, overrides", [("run", {}), ("run", {
    "output.per_cable": False
}), ("sweep", {
    "sweep": '{key="cable.length", values=["1 m", "2 m"]}'
}), ("sensitivity", {}), ("allocate", {
    "allocate.yield": 0.9
}), ("centre", {
    "centre.vary.cable.pitch": '["1.4 mm", "1.7 mm"]'
})])
def test_each_analysis_gives_the_commands_numbers_and_writes_only_what_it_is_told_to(name, overrides):
    study = twinyield.load(ROUND, FEW | overrides)
    in_memory = getattr(study, name)()
    assert os.listdir() == [] and in_memory.path is None
    in_file = getattr(study, name)(output="python.h5")
    printed = as_json(name, ROUND, *as_options(FEW | overrides), "-o", "command.h5")
    assert in_memory.summary == {key: value for key, value in printed.items() if key not in ("result", "study")}
    assert in_file.summary == twinyield.open("python.h5").summary == as_json("show", "python.h5")
    assert Path("python.h5").read_bytes() == Path("command.h5").read_bytes()
    in_memory.save("saved.h5")
    assert as_json("show", "saved.h5") == in_memory.summary | {"result": "saved.h5"}
    netCDF4.Dataset("saved.h5").close()

    dataset = in_memory.to_xarray()
    with h5py.File("command.h5") as stored:
        for path in dataset.variables:
            if dataset[path].dtype.kind != "U":
                np.testing.assert_array_equal(dataset[path], stored[path])
                assert [axis[0].name[1:] for axis in stored[path].dims if axis] in ([], list(dataset[path].dims))
    assert "<iframe" in in_memory._repr_html_() and study.title in repr(in_memory)


def test_a_group_becomes_a_dataset_with_short_names(study):
    lcl = study.run().to_xarray("statistics/lcl")
    assert lcl["quantiles"].dims == ("quantile", "frequency") and lcl["mean"].attrs["units"] == "dB"
    np.testing.assert_array_equal(lcl["frequency"], np.linspace(25e6, 20e9, 21))
    indices = study.sensitivity().to_xarray("sensitivity/near_end")
    assert "wire1.offset_x" in indices["total"].coords["input"]


def test_a_fit_with_no_yield_has_no_study():
    study = twinyield.load(ROUND, FEW | {"frequency.points": 60})
    study.with_values({"cable.length": 3}).solve().to_touchstone("long.s4p")
    fitted = study.fit("long.s4p", study_output="plant.toml")
    assert fitted.summary["yield"] is None and "no yield" in repr(fitted) and not Path("plant.toml").exists()
    with pytest.raises(twinyield.Error, match="no yield and no study"):
        fitted.study


def test_fit_and_compare_give_the_commands_numbers():
    overrides = FEW | {"frequency.points": 60}
    study = twinyield.load(ROUND, overrides)
    files = [f"{k}.s4p" for k in range(2)]
    for k, name in enumerate(files):
        study.solve(k).to_touchstone(name)
    fitted = study.fit(map(Path, files), noise=1e-4, output="r.h5", study_output="r.toml")
    text = Path("r.toml").read_text()
    assert fitted.summary == as_json("fit", ROUND, *files, *as_options(overrides), "--noise", 1e-4, "-o", "r.h5")
    assert text == Path("r.toml").read_text() and text.endswith(twinyield.open("r.h5").study.text.split("title")[1])
    with pytest.raises(twinyield.Error, match="has been replaced"):
        fitted["status"]
    os.remove("r.h5")
    result = study.run(output="r.h5")
    compared = study.compare(files, ports=[1, 3, 2, 4])
    assert compared.summary == as_json("compare", "r.h5", *files, "--ports", "1,3,2,4") and "0.s4p" in compared._repr_html_()
    result.report("python.html", measured=files)
    result.export("python.csv", "cables")
    call("report", "r.h5", "--measured", *files)
    assert Path("python.html").read_text() == Path("r.html").read_text()
    assert Path("python.csv").read_text() == call("export", "r.h5", "--table", "cables", "-o", "-").stdout


@pytest.mark.parametrize("file, ending", [(ROUND, "s4p"), (REFERENCE / "conformal-coax.toml", "s2p")])
def test_a_cable_is_the_commands_and_its_network_is_that_of_its_touchstone_file(file, ending):
    cable = twinyield.load(file, {"ports.impedance": 42.5}).solve(sample=17)
    printed = as_json("solve", file, "--sample", 17, "-o", f"c.{ending}", *setting("ports.impedance=42.5 ohm"))
    assert cable.summary == printed and np.array_equal(cable.s, matrices(printed))
    written, network = skrf.Network(f"c.{ending}"), cable.to_skrf()
    np.testing.assert_allclose(network.s, written.s, atol=1e-12)
    assert np.array_equal(network.z0, written.z0) and np.allclose(network.f, written.f)
    if ending == "s4p":
        mixed = cable.to_skrf(mixed_mode=True)
        np.testing.assert_allclose(mixed.s, MIXED @ written.s[:, [0, 2, 1, 3]][:, :, [0, 2, 1, 3]] @ MIXED.T, atol=1e-12)
        assert list(mixed.z0[0]) == [85, 85, 21.25, 21.25]


def test_plain_numbers_are_si_and_the_studys_text_gets_their_units():
    study = twinyield.Study({
        "title":
        'a "<b>" & co',
        "cable": {
            "length": 2,
            "pitch": np.float64(1.56e-3),
            "fill_permittivity": 2
        },
        "wire": {
            "diameter": "0.535 mm",
            "material": 5e7,
            "offset": {
                "mean": 2e-5,
                "sigma": 3e-6
            },
            "offset_angle": np.pi / 2
        },
        "shield": {
            "shape": "round",
            "diameter": 3.12e-3,
            "thickness": 9e-6
        },
        "model": {
            "cross_section": "conformal"
        },
        "frequency": {
            "values": np.array([1e9, 2e9])
        },
        "sampling": {
            "samples": np.int64(100)
        },
        "limit": [{
            "metric": "lcl",
            "min": [[1e9, 40], [2e9, 35]]
        }, {
            "metric": "skew",
            "max": 5e-12
        }, {
            "metric": "delay",
            "unit": "ns",
            "max": 10
        }],
        "sweep": [{
            "key": "cable.length",
            "start": 1,
            "stop": 3,
            "points": 3
        }, {
            "key": "cable.fill_permittivity",
            "values": [2, 3]
        }]
    })
    Path("s.toml").write_text(study.text)
    read = as_json("check", "s.toml")
    assert {key: entry["nominal"] for key, entry in read["inputs"].items()} == study.nominal
    assert [study.nominal[key] for key in ("cable.length", "wire1.material", "wire2.offset_angle")] == [2, 5e7, np.pi / 2]
    assert read["inputs"]["wire1.offset"]["std"] == 3e-6 and read["frequency"] == [1e9, 2e9]
    assert [(limit["min"], limit["max"]) for limit in read["limits"]] == [([40, 35], []), ([-5e-12], [5e-12]), ([], [1e-8])]
    assert [(axis["unit"], axis["values"]) for axis in study.sweep().summary["axes"]] == [("m", [1, 2, 3]), ("1", [2, 3])]
    assert study.with_values({"cable.length": 0.5}).nominal["cable.length"] == 0.5
    assert pickle.loads(pickle.dumps(study)).text == study.text
    assert not any("<b>\"" in shown._repr_html_() for shown in (study, study.solve(), study.run()))
    Path("s.toml").write_text(study.text.replace('"2 m"', "2"))
    with pytest.raises(twinyield.InputError, match="ambiguous without a unit"):
        twinyield.load("s.toml", {"cable.pitch": 1.5e-3})
    with pytest.raises(twinyield.InputError, match="ambiguous without a unit"):
        study.with_values({"cable.length": "500"})


def test_conditions_models_and_the_data_sheet_are_the_commands(study):
    both = study.with_values({"condition": [{"name": "short"}, {"name": "long", "set": {"cable.length": 2}}],
                              "frequency.stop": 2e9})
    result = both.run(100, output="r.h5")
    inputs = {path.removeprefix("inputs/"): result[path] for path in result if path.startswith("inputs/")}
    least = np.minimum(*(result[f"conditions/{name}/limits/far_end/margin"] for name in ("short", "long")))
    np.testing.assert_allclose(both.evaluate(inputs).margins["far_end"], least, atol=0.02)
    files = result.model("ours", [0.5], condition="long")
    theirs = as_json("model", "r.h5", "--length", "0.5 m", "--condition", "long")["files"]
    assert len(files) == 6 and [file.read_text() for file in files] == [Path(file).read_text() for file in theirs]
    result.data_sheet("ours.html")
    assert Path("ours.html").read_text() == Path(as_json("report", "r.h5", "--data-sheet")["report"]).read_text()
    both.with_values({"cable.length": 2}).solve().to_touchstone("long.s4p")
    compared = result.compare(["long.s4p"], condition="long")
    assert compared.summary == as_json("compare", "r.h5", "long.s4p", "--condition", "long")


def test_evaluate_gives_a_runs_rows_from_their_inputs(study):
    result = study.with_values({"shield.slot_width": {"mean": 6e-5, "sigma": 3e-5}}).run(30_000)
    inputs = {path.removeprefix("inputs/"): result[path] for path in result if path.startswith("inputs/")}
    rows = study.evaluate(inputs)
    assert np.array_equal(rows.status, result["status"]) and rows.status.any()
    assert rows.passes.sum() == result.summary["passed"]
    np.testing.assert_allclose(rows.margins["near_end"], result["limits/near_end/margin"], atol=0.02)
    np.testing.assert_allclose(rows.scalars["impedance"], result["scalars/impedance"], rtol=1e-5)
    few = study.evaluate({"wire1.offset_x": np.array([[5e-6, 0], [1, 0]])[:, :1], "cable.length": 2}, s_parameters=True)
    assert np.array_equal(few.s[0], study.with_values({"wire1.offset_x": 5e-6, "cable.length": 2}).solve().s)
    assert np.isnan(few.s[1]).all() and " of 2 cables pass, and 1 cannot exist" in few._repr_html_()


@pytest.mark.parametrize("inputs, cause", [
    ({"wire1.ofset_x": [0]}, "did you mean"),
    ({"wire1.offset_x": [np.nan]}, "finite"),
    ({}, "no cable"),
    ({"wire1.offset_x": np.ma.array([0, 0], mask=[1, 0])}, "masked"),
    ({"wire1.offset_x": ["5 um"]}, "real numbers"),
    ({"wire1.offset_x": [1j]}, "real numbers"),
    ({"wire1.offset_x": np.zeros((2, 2))}, "shape"),
    ({"wire1.offset_x": [0], "wire2.offset_x": [0, 0]}, "one value for every cable")])
def test_evaluate_names_what_is_wrong(study, inputs, cause):
    with pytest.raises(twinyield.InputError, match=cause):
        study.evaluate(inputs)


def test_errors_and_warnings_are_the_commands_own(study):
    Path("notes.h5").write_text("mine")
    for attempt, words in [(lambda: twinyield.load(ROUND, {"shield.slot_with": "1 um"}),
                            ["check", ROUND, "--set", "shield.slot_with=1 um"]),
                           (lambda: twinyield.load("gone.toml"), ["check", "gone.toml"]),
                           (lambda: twinyield.open("notes.h5"), ["show", "notes.h5"]),
                           (lambda: study.run(output="notes.h5"), ["run", ROUND, "-o", "notes.h5"])]:
        with pytest.raises(ValueError) as raised:
            attempt()
        assert str(raised.value) + "\n" == call(*words, status=2).stderr
    with pytest.warns(twinyield.StudyWarning) as caught:
        result = study.run()
    assert [str(warning.message) for warning in caught] == result.summary["warnings"] and caught[0].filename == __file__
    with pytest.raises(twinyield.InputError, match="output.curves = false"):
        study.with_values({"output.curves": True}).run(10**9)


def test_other_threads_run_meanwhile_and_may_share_a_study(study):
    ticks, seen = [], []
    with ThreadPoolExecutor(2) as pool:
        runs = [pool.submit(study.run, 400_000, progress=lambda *counts: seen.append(counts)) for _ in range(2)]
        while not runs[0].done():
            ticks.append(time.sleep(0.001))
    assert len(ticks) > 20 and runs[0].result().summary == runs[1].result().summary
    assert seen[-1] == (400_000, 400_000) and any(0 < done < 400_000 for done, _ in seen)


@pytest.mark.slow
def test_ctrl_c_stops_the_work_and_leaves_a_checkpoint(study, capsys):
    def interrupt(done, _):
        if done:
            signal.raise_signal(signal.SIGINT)

    threads = threading.active_count()
    with pytest.raises(KeyboardInterrupt):
        study.run(1_000_000, output="r.h5", threads=1, progress=interrupt)
    assert Path("r.h5.twinyield-checkpoint").exists() and not Path("r.h5").exists()
    resumed = study.run(1_000_000, output="r.h5", resume=True, progress=True)
    assert "of 1,000,000" in capsys.readouterr().err
    assert resumed.summary["passed"] == study.run(1_000_000).summary["passed"]
    with pytest.raises(KeyboardInterrupt):
        study.with_values({
            "model.surrogate": False
        }).evaluate({"wire1.offset_x": np.linspace(0, 1e-5, 10**7)}, progress=interrupt)
    assert threading.active_count() <= threads + 1


def test_it_leaves_the_hosts_hdf5_and_signals_alone(study):
    (name,) = {line.split()[-1] for line in open("/proc/self/maps") if "libhdf5_serial.so" in line}
    hdf5, printer, handler = ctypes.CDLL(name), ctypes.c_void_p(), signal.getsignal(signal.SIGINT)
    own = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_int64,
                           ctypes.c_void_p)(lambda *_: pytest.fail("our error reached the host"))
    hdf5.H5Eset_auto2(ctypes.c_int64(0), own, None)
    try:
        result = study.run(output="r.h5")
        Path("cut.h5").write_bytes(Path("r.h5").read_bytes()[:5000])
        with pytest.raises(twinyield.InputError, match="damaged"):
            twinyield.open("cut.h5")
        hdf5.H5Eget_auto2(ctypes.c_int64(0), ctypes.byref(printer), None)
    finally:
        hdf5.H5Eset_auto2(ctypes.c_int64(0), None, None)
    assert printer.value == ctypes.cast(own, ctypes.c_void_p).value and signal.getsignal(signal.SIGINT) is handler
    with h5py.File("r.h5") as stored:
        assert np.array_equal(result["worst/il"], stored["worst/il"])


def test_a_file_that_h5py_leaves_open_is_still_closed_at_exit():
    script = f"""import twinyield, sys
twinyield.load(sys.argv[1], {json.dumps(FEW)}).run()
import h5py
file = h5py.File("host.h5", "w")
file["x"] = [1, 2, 3]"""
    subprocess.run([sys.executable, "-c", script, ROUND], check=True)
    with h5py.File("host.h5") as file:
        assert list(file["x"]) == [1, 2, 3]


def test_all_that_is_public_is_documented_and_the_stub_matches_the_module():
    classes = [getattr(twinyield, name) for name in twinyield.__all__ if name != "__version__"]
    members = [member for owner in classes for name, member in vars(owner).items() if not name.startswith("_")]
    assert [item for item in classes + members if not inspect.getdoc(item)] == []
    stub = {}
    exec("from __future__ import annotations\n" + Path(twinyield.__file__).with_name("_core.pyi").read_text(), stub)
    for name in ("Control", "StoredResult", "Study", "SingleCable"):
        declared = {*vars(stub[name]), *getattr(stub[name], "__annotations__", ())}
        assert {key
                for key in declared
                if key[0] != "_"} == {key
                                      for key in vars(getattr(twinyield._core, name)) if key[0] != "_"}


def test_the_manuals_examples_run():
    call("new", "26awg.toml")
    names = {}
    for block in blocks_of("python.md", "python"):
        exec(block, names)
    # OpenTURNS draws its own cables from the tolerances that this study is given here, so the two yields must agree.
    study = names["nominal"]
    fixed = {key: {"distribution": "fixed", "mean": value} for key, value in study.nominal.items() if "offset_x" not in key}
    own = study.with_values(fixed | {
        "correlation": [],
        "wire.offset_x.sigma": "25 um"
    }).run(20_000).summary["limits"][1]["yield"]
    assert 0.05 < own < 0.995 and names["passing"] == pytest.approx(own, abs=0.015)


@pytest.mark.parametrize("output", [None, "r.h5"])
def test_a_result_and_a_cable_can_be_sent_to_another_process(output):
    study = twinyield.load(ROUND, FEW)
    result, cable = study.run(output=output), study.solve(3)
    copies = pickle.loads(pickle.dumps([result, result, cable]))
    for copy in copies[:2]:
        assert copy.summary["yield"] == result.summary["yield"]
        assert np.array_equal(copy["limits/near_end/margin"], result["limits/near_end/margin"])
        assert copy.study.solve(3).inputs == cable.inputs
    cable.to_touchstone("first.s4p")
    copies[2].to_touchstone("second.s4p")
    assert np.array_equal(copies[2].s, cable.s) and Path("first.s4p").read_text() == Path("second.s4p").read_text()


def test_evaluate_refuses_an_angle_in_degrees():
    with pytest.raises(twinyield.InputError, match="radians"):
        twinyield.load(ROUND, FEW).evaluate({"shield.slot_angle": [0, 90]})
