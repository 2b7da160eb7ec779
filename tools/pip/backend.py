"""Lets `pip install` build the Python module, through the hooks of PEP 517.

scikit-build-core does this job, but Debian 12 lacks it, and a cluster often has no package index to fetch it from. This
needs only the standard library. `--config-settings build-dir=FOLDER` keeps the build there, or goes on with one, and the
variable CMAKE_ARGS adds options for CMake.
"""
import base64
import hashlib
import os
import re
import shlex
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
VERSION = re.findall(r"project\(twinyield VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0]
NAME = f"twinyield-{VERSION}"
METADATA = f"""Metadata-Version: 2.1
Name: twinyield
Version: {VERSION}
Summary: Monte Carlo analysis of manufacturing tolerances in twinax cable
Requires-Python: >=3.10
Requires-Dist: numpy
Provides-Extra: all
Requires-Dist: xarray; extra == "all"
Requires-Dist: scikit-rf; extra == "all"
"""
Settings = dict[str, str] | None


def compile_into(prefix: Path, build: Path) -> Path:
    """Returns the folder that the package was installed in."""
    options = [f"-DPython_EXECUTABLE={sys.executable}", "-DTWINYIELD_PYTHON=ON", "-DCMAKE_REQUIRE_FIND_PACKAGE_Python=ON",
               "-DCMAKE_REQUIRE_FIND_PACKAGE_pybind11=ON", *shlex.split(os.environ.get("CMAKE_ARGS", ""))]
    try:
        subprocess.run(["cmake", "-S", str(ROOT), "-B", str(build), *options], check=True)
    except (FileNotFoundError, subprocess.CalledProcessError):
        sys.exit("twinyield needs CMake, a C++20 compiler, Python's headers and some libraries. "
                 "In a checkout, `tools/setup build` installs them on Debian, and lists them elsewhere.")
    # Each compiler may take a gigabyte or two, and a login node has many processors.
    jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", str(min(len(os.sched_getaffinity(0)), 8)))
    subprocess.run(["cmake", "--build", str(build), "--target", "twinyield_python", "--parallel", jobs], check=True)
    options = ["--component", "python", "--strip", "--prefix", str(prefix)]
    subprocess.run(["cmake", "--install", str(build), *options], check=True)
    return prefix / "lib/python3/dist-packages"


def prepare_metadata_for_build_wheel(metadata_directory: str, config_settings: Settings = None) -> str:
    """With this, pip finds a missing NumPy before the build and not after it."""
    folder = Path(metadata_directory, f"{NAME}.dist-info")
    folder.mkdir()
    (folder / "METADATA").write_text(METADATA)
    return folder.name


def build_wheel(wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None) -> str:
    """The wheel uses this system's libraries, and so is tagged for this platform alone."""
    python = "cp" + sysconfig.get_config_var("py_version_nodot")
    tag = f"{python}-{python}{sys.abiflags}-{re.sub('[-.]', '_', sysconfig.get_platform())}"
    with tempfile.TemporaryDirectory() as scratch:
        build = Path((config_settings or {}).get("build-dir", f"{scratch}/build"))
        packages = compile_into(Path(scratch, "installed"), build)
        files = {str(path.relative_to(packages)): path.read_bytes() for path in sorted(packages.glob("twinyield/*"))}
    files[f"{NAME}.dist-info/METADATA"] = METADATA.encode()
    description = f"Wheel-Version: 1.0\nGenerator: twinyield\nRoot-Is-Purelib: false\nTag: {tag}\n"
    files[f"{NAME}.dist-info/WHEEL"] = description.encode()
    record = ""
    for name, content in files.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")
        record += f"{name},sha256={digest},{len(content)}\n"
    files[f"{NAME}.dist-info/RECORD"] = f"{record}{NAME}.dist-info/RECORD,,\n".encode()
    with zipfile.ZipFile(Path(wheel_directory, f"{NAME}-{tag}.whl"), "w", zipfile.ZIP_DEFLATED) as wheel:
        for name, content in files.items():
            wheel.writestr(name, content)
    return f"{NAME}-{tag}.whl"


def build_sdist(sdist_directory: str, config_settings: Settings = None) -> str:
    with tempfile.TemporaryDirectory() as scratch, tarfile.open(Path(sdist_directory, f"{NAME}.tar.gz"), "w:gz") as archive:
        Path(scratch, "PKG-INFO").write_text(METADATA)
        archive.add(Path(scratch, "PKG-INFO"), f"{NAME}/PKG-INFO")
        for name in subprocess.check_output(["git", "ls-files"], cwd=ROOT, text=True).splitlines():
            archive.add(ROOT / name, f"{NAME}/{name}")
    return f"{NAME}.tar.gz"
