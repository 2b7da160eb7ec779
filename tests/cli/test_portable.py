"""The portable archive needs nothing of the system but its kernel and a shell."""
import os
import platform
import shutil
import subprocess
from pathlib import Path

import pytest
from cluster import STUDY
from program import PROGRAM, ROOT, call
from serving import Served, quick_copy, verdict_of

NAME = "twinyield-0.1.0-linux-" + platform.machine()


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    """Gives a folder that holds only the unpacked archive, under an awkward name, and a static shell."""
    folder = tmp_path_factory.mktemp("root")
    subprocess.run([ROOT / "tools/portable/archive", Path(PROGRAM).parent, folder], check=True)
    subprocess.run(["tar", "-xf", f"{NAME}.tar.gz"], cwd=folder, check=True)
    (folder / f"{NAME}.tar.gz").unlink()
    (folder / NAME).rename(folder / "it's $here")
    (folder / "bin").mkdir()
    shutil.copy("/bin/busybox", folder / "bin/sh")
    return folder


@pytest.mark.skipif(os.geteuid() != 0, reason="chroot needs root")
@pytest.mark.slow
def test_it_works_in_an_empty_system_for_a_user_without_root(root):
    (root / "home").mkdir(mode=0o777)
    for folder in (root, root / "home"):
        folder.chmod(0o777)
    title = "Kabel für die Prüfung der Größe"
    call("new", "mine.toml")
    study = "\n".join(line for line in Path("mine.toml").read_text().splitlines() if not line.startswith("title"))
    (root / "home/windows.toml").write_bytes(f'title = "{title}"\n{study}'.encode("cp1252"))
    steps = ("cd /home && twinyield new mine.toml && twinyield run mine.toml --samples 100 && twinyield report mine.h5 && "
             "twinyield check windows.toml")
    done = subprocess.run([shutil.which("chroot"), "--userspec=54321:54321", root, "/bin/sh", "-c", steps],
                          env={"PATH": "/it's $here/bin"}, capture_output=True, text=True)
    assert done.returncode == 0 and title in done.stdout, done.stderr
    call("run", "mine.toml", "--samples", 100, "--report")
    assert all((root / "home" / name).read_bytes() == Path(name).read_bytes() for name in ("mine.h5", "mine.html"))


@pytest.mark.skipif(os.geteuid() != 0, reason="chroot needs root")
@pytest.mark.slow
def test_it_serves_the_page_in_an_empty_system(root):
    quick_copy("round-shield.toml", name=root / "s.toml")
    with Served("/s.toml", program=["chroot", root, "/it's $here/bin/twinyield"]) as page:
        assert verdict_of(root / "s.toml") in page.at_rest().text("verdict") and b"Chart.js" in page.get("")


@pytest.mark.slow
def test_every_library_has_its_notice(root):
    notices = root / "it's $here/share/doc/twinyield/licences"
    packages = [line.split(":")[0] for line in (notices / "README.txt").read_text().splitlines()[3:]]
    assert {"libc6", "libtbb12", "libeigen3-dev", "libjs-chart.js"} < set(packages)
    assert all((notices / f"{package}.txt").stat().st_size > 200 for package in packages)
    files = subprocess.run(["dpkg-query", "--listfiles", *packages], capture_output=True, text=True,
                           check=True).stdout.split()
    assert {path.name for path in (root / "it's $here/lib").glob("lib*")} <= {Path(file).name for file in files}


@pytest.mark.slow
def test_submit_works_from_it_through_a_link_and_beside_a_sites_libraries(root, slurm):
    Path("link").symlink_to(root / "it's $here/bin/twinyield")
    Path("site").mkdir()
    Path("site/libtbb.so.12").write_text("a module's other version")
    slurm.run("./link", "submit", *STUDY, "--jobs", 2, "-o", "r.h5", "--wait", env={"LD_LIBRARY_PATH": Path.cwd() / "site"})
    call("run", *STUDY, "-o", "whole.h5")
    assert Path("r.h5").read_bytes() == Path("whole.h5").read_bytes()
