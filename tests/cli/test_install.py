"""What is installed works outside the checkout."""
import math
import os
import subprocess
import sys
from pathlib import Path

import pytest
from program import PROGRAM, ROUND, as_json, blocks_of, matrices, setting

BUILD = Path(PROGRAM).parent


def output_of(*words, **options):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prefix")
    output_of("cmake", "--install", BUILD, "--prefix", folder)
    return folder


def test_the_manuals_outside_program_builds_and_solves_a_cable(prefix):
    Path("CMakeLists.txt").write_text(*blocks_of("external-tools.md", "cmake"))
    Path("main.cpp").write_text(*blocks_of("external-tools.md", "cpp"))
    output_of("cmake", "-G", "Ninja", "-B", "build", f"-DCMAKE_PREFIX_PATH={prefix}")
    output_of("cmake", "--build", "build")
    printed = output_of("build/capacitance", prefix / "share/twinyield/studies/round-shield.toml")
    assert float(printed.split()[0]) == pytest.approx(as_json("solve", ROUND)["C"][0][0][0], rel=1e-5, abs=0)
    for place, offset in ((-4, "5 um"), (-2, "50 um")):
        sdc11 = matrices(as_json("solve", ROUND, *setting("cable.length=2 m", f"wire1.offset_x={offset}")))[:, 0, 2]
        assert float(printed.split()[place]) == pytest.approx(-20 * math.log10(abs(sdc11).max()), abs=0.01)


def test_the_library_exports_its_public_headers_and_nothing_else(prefix):
    (library,) = prefix.rglob("libtwinyield.so")
    symbols = output_of("nm", "-DC", "--defined-only", library).splitlines()
    names = {line.split()[2].split("(")[0].split("[")[0] for line in symbols}
    assert names - {"typeinfo"} == {f"twinyield::{name}" for name in (
        "evaluate", "load_study", "read_summary", "run_yield", "solve_cable", "with_value", "Study::text", "Study::title")}


def test_no_library_is_taken_from_the_working_folder():
    Path("libz.so.1").write_text("not a library")
    assert output_of(PROGRAM, "--version").startswith("twinyield")


@pytest.mark.parametrize("typed, offered", [("sen", "sensitivity"), ("run --res", "--resume"), ("run st", "")])
def test_bash_completes_commands_and_options(prefix, typed, offered):
    script = f'. "$0"; COMP_WORDS=(twinyield {typed}); COMP_CWORD={len(typed.split())}; _twinyield; echo "${{COMPREPLY[@]}}"'
    assert output_of("bash", "-c", script, prefix / "share/bash-completion/completions/twinyield").strip() == offered


@pytest.mark.slow
def test_the_debian_package_names_what_it_needs_and_its_program_runs():
    output_of("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", Path.cwd())
    (package,) = Path().glob("twinyield_*.deb")
    depends = output_of("dpkg-deb", "--field", package, "Depends")
    assert all(name in depends for name in ("libhdf5-103", "libhdf5-hl", "libtbb12", "libnlopt", "libhwy", "libfmt"))
    output_of("dpkg-deb", "--extract", package, "root")
    output_of("root/usr/bin/twinyield", "new", "mine.toml")
    assert "Yield " in output_of("root/usr/bin/twinyield", "run", "mine.toml", "--samples", 200, "--report")
    script = "import twinyield; print(twinyield.__file__, twinyield.load('mine.toml').run(200).summary['passed'])"
    file, passed = output_of(sys.executable, "-c", script, env=os.environ | {
        "PYTHONPATH": "root/usr/lib/python3/dist-packages"
    }).split()
    assert "root/usr" in file and int(passed) == as_json("show", "mine.h5")["passed"]
