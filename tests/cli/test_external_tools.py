"""Runs the very lines of docs/external-tools.md, and opens every group of every kind of result."""
import os
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray as xr
from program import PROGRAM, ROOT, as_json, blocks_of

PAGE = "external-tools.md"


def output_of(words, folder):
    path = f"{Path(PROGRAM).parent}:{os.environ['PATH']}"
    done = subprocess.run(words, cwd=folder, capture_output=True, text=True, env=os.environ | {"PATH": path})
    assert done.returncode == 0 and "HDF5-DIAG" not in done.stderr and "warning: load" not in done.stderr, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    made = tmp_path_factory.mktemp("results")
    (made / "studies").symlink_to(ROOT / "studies")
    output_of(["sh", "-ec", blocks_of(PAGE, "sh")[0]], made)
    return made


def test_the_lines_for_the_shell(folder):
    printed = "".join(output_of(["sh", "-ec", block], folder) for block in blocks_of(PAGE, "sh")[1:])
    assert '"wire1.offset_x"' in printed and f"{as_json('show', folder / 'run.h5')['yield']:g}" in printed
    assert len(list(folder.glob("worst-*.s4p"))) == 10


@pytest.mark.parametrize("engine", ["h5netcdf", "netcdf4"])
def test_the_lines_for_python(folder, engine):
    for block in blocks_of(PAGE, "python"):
        assert "wire2.offset_y" in output_of([sys.executable, "-c", block.replace("h5netcdf", engine)], folder)


def test_the_lines_for_octave(folder):
    (block,) = blocks_of(PAGE, "octave")
    printed = output_of(["octave", "--quiet", "--no-history", "--eval", block], folder)
    with h5py.File(folder / "run.h5") as result:
        expected = [result["statistics/lcl/quantiles"][3].min(), result["limits/far_end"].attrs["yield"]]
    assert list(map(float, printed.split()[:2])) == pytest.approx(expected, rel=1e-3) and "wire" in printed


@pytest.mark.parametrize("engine", ["h5netcdf", "netcdf4"])
@pytest.mark.parametrize("name", ["run", "sweep", "sensitivity", "allocation"])
def test_every_group_opens_in_xarray_with_named_axes_and_units(folder, name, engine):
    path, groups, variables = folder / f"{name}.h5", ["/"], []
    with h5py.File(path) as result:
        result.visititems(lambda key, node: groups.append(key) if isinstance(node, h5py.Group) else None)
        for group in groups:
            with xr.open_dataset(path, engine=engine, group=group, decode_timedelta=False) as opened:
                for key, variable in opened.variables.items():
                    stored = result[group][key]
                    assert "units" in variable.attrs
                    if not h5py.h5ds.is_scale(stored.id):
                        assert variable.dims == tuple(Path(axis[0].name).name for axis in stored.dims)
                    if stored.dtype.kind != "S":
                        assert np.array_equal(variable.values, stored, equal_nan=True)
                    variables.append(key)
    assert len(variables) > 50
