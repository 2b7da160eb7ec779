"""Runs clang-tidy on every source of the build, in parallel, but for those that have passed unchanged.

A pass is remembered by a hash of the linter, its settings, the flags and the text of every file that the compiler
read. The build must be up to date, as that list of files comes from it.
"""
import functools
import hashlib
import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build"
# Earlier versions also search the system's headers, which takes three times as long.
TIDY = "clang-tidy-22"
PASSED = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "twinyield/tidy"
GCC_ONLY = {"-fschedule-insns", "-fsched-pressure", "-Wno-restrict", "-Wno-maybe-uninitialized", "-include"}
# GCC reports deprecated calls. Clang would also report one inside libstdc++ 12's own stable_sort, and the
# __COUNTER__ in doctest's macros.
CLANG_ONLY = ["-Wno-deprecated-declarations", "-Wno-c2y-extensions"]
# Clang cannot read GCC's precompiled header, and so makes its own of the same headers.
PRECOMPILED = "CMakeFiles/precompiled.dir/cmake_pch.hxx"


def output_of(*command: str) -> str:
    return subprocess.run(command, cwd=BUILD, check=True, capture_output=True, text=True).stdout


@functools.cache
def digest_of(file: str) -> str:
    return hashlib.sha256((BUILD / file).read_bytes()).hexdigest()


def lint(entry: dict[str, str], linter: str) -> bool:
    words = shlex.split(entry["command"])
    target = words.index("-o")
    flags = [word for word in words[1:target] if word not in GCC_ONLY and "cmake_pch" not in word] + CLANG_ONLY
    if "cmake_pch" in entry["command"] and Path(BUILD, PRECOMPILED + ".pch").exists():
        flags += ["-O1", "-include-pch", PRECOMPILED + ".pch"]
    listing = output_of("ninja", "-t", "deps", words[target + 1]).splitlines()
    read = [line.strip() for line in listing[1:] if line.strip()]
    state = " ".join([linter, *flags, *map(digest_of, [entry["file"], *read])]).replace(str(ROOT), "")
    mark = PASSED / hashlib.sha256(state.encode()).hexdigest()
    if read and mark.exists():
        return True
    done = subprocess.run([TIDY, "--quiet", entry["file"], "--", *flags], cwd=BUILD, capture_output=True, text=True)
    if done.returncode != 0:
        print(done.stdout or done.stderr, flush=True)
        return False
    mark.touch()
    return True


def main() -> int:
    PASSED.mkdir(parents=True, exist_ok=True)
    linter = output_of(TIDY, "--version") + (ROOT / ".clang-tidy").read_text()
    entries = [entry for entry in json.loads((BUILD / "compile_commands.json").read_text())
               if "Unity" in entry["file"] or not Path(entry["file"]).is_relative_to(BUILD)]
    # The longest start first, so that none is left to run alone at the end.
    entries.sort(key=lambda entry: -Path(entry["file"]).stat().st_size * ("Unity" in entry["file"]))
    if (BUILD / PRECOMPILED).exists():
        output_of("clang++-22", "-std=c++20", "-DFMT_SHARED", "-DNDEBUG", "-O1", "-fPIC", "-fno-math-errno", "-w",
                  "-fno-semantic-interposition", "-ffp-contract=off", "-fpch-instantiate-templates", "-x", "c++-header",
                  PRECOMPILED, "-o", PRECOMPILED + ".pch")
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        passed = list(pool.map(lambda entry: lint(entry, linter), entries))
    print(f"clang-tidy: {sum(passed)} of {len(passed)} sources pass")
    return 0 if passed and all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
