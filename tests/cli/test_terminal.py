"""These tests check what the commands say, and give them files as people really type them."""
import os
import pty
import subprocess
from pathlib import Path

import pytest
from program import ROOT, ROUND, SMALL, SMOOTH, as_json, call, command, setting


def test_a_new_study_runs_as_it_is():
    call("new", "mine.toml")
    assert "Yield " in call("run", "mine.toml", "--samples", 200).stdout
    assert Path("mine.h5").exists()


@pytest.mark.parametrize("study", sorted((ROOT / "studies").rglob("*.toml")), ids=lambda path: path.stem)
def test_every_example_is_valid(study):
    if study.parent.name == "specs":
        assert "has limits but no cable" in call("check", study, status=2).stderr
        including = setting(f'include=["{study}"]', *SMOOTH)
        assert "The result will take" in call("check", ROOT / "studies/26awg.toml", *including).stdout
    else:
        assert "The result will take" in call("check", study).stdout


def test_check_foretells_the_size_of_the_result():
    options = ["--samples", 20000, *setting("frequency.points=50")]
    call("run", ROUND, *options, "-o", "r.h5")
    assert as_json("check", ROUND, *options)["result_bytes"] == pytest.approx(Path("r.h5").stat().st_size, rel=0.05)


@pytest.mark.parametrize("assignment, warning", [
    ("frequency.stop=40 GHz", "waveguide mode starts at 36.1 GHz"),
    ("frequency.start=1 MHz", "overstate the resistance"),
    ('limit={metric="rl", from="1 GHz", to="40 GHz", min="3 dB"}', "waveguide mode starts at 36.1 GHz"),
    ('shield.slot_width={mean="50 um", sigma="50 um"}', "cannot exist"),
])
def test_check_warns_where_a_study_leans_on_the_model(assignment, warning):
    assert warning not in call("check", ROUND).stderr
    assert warning in call("check", ROUND, "--set", assignment).stderr
    assert call("check", ROUND, "--set", assignment, "--quiet").stderr == ""


def test_min_yield_sets_the_exit_status_and_keeps_the_result():
    call("run", ROUND, *SMALL, "--min-yield", "0.5")
    assert "below --min-yield" in call("run", ROUND, *SMALL, "--min-yield", "99.9%", "-o", "low.h5", status=3).stderr
    assert as_json("show", "low.h5")["yield"] < 0.999


def test_progress_shows_on_a_terminal_only():
    assert "\r" not in call("run", ROUND, *SMALL).stderr
    ours, theirs = pty.openpty()
    with subprocess.Popen(command("run", ROUND, "--samples", 2_000_000, "--threads", 1), stderr=theirs) as process:
        os.close(theirs)
        shown = b""
        while b" left" not in shown:
            shown += os.read(ours, 100)
        process.terminate()
    os.close(ours)
    assert b"%" in shown and b"cables" in shown


def test_the_default_threads_honour_affinity_and_slurm():
    one = {min(os.sched_getaffinity(0))}
    assert as_json("check", ROUND, preexec_fn=lambda: os.sched_setaffinity(0, one))["threads"] == 1
    assert as_json("check", ROUND, env=os.environ | {"SLURM_CPUS_PER_TASK": "1"})["threads"] == 1


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_study_as_windows_saves_it_gives_the_clean_result(encoding):
    Path("data").mkdir()
    Path("data/tin.csv").write_text("tin\n1.5\n2.25\n")
    gauge = 'plating_thickness = { distribution = "measured", file = "data/tin.csv", column = "tin", unit = "um" } #'
    clean = ROUND.read_text().replace("plating_thickness =", gauge)
    Path("clean.toml").write_text(clean)
    want = as_json("solve", "clean.toml", "--sample", 3)

    Path("data/tin.csv").write_bytes("Zinn, Linie 2\r\n\r\nNr;Tin\r\n1;1,5\r\n;\r\n2;\"2,25\"\r\n".encode(encoding))
    typed = (clean.replace("data/tin", "data\\\\tin").replace(' um"', '\u00a0µm"').replace("0.535 mm", "0,535MM")
             .replace("[shield]", "[Shield]").replace('"round"', "“Round”").replace("\n", "\r\n"))
    Path("typed.toml").write_bytes(typed.encode(encoding))
    assert as_json("solve", "typed.toml", "--sample", 3) == want


@pytest.mark.parametrize("text", [
    "lcl (dB),frequency (MHz)\n40,25\n34,20000\n",
    "corner,f [GHz],lcl [dB]\nlow,0.025,40\nhigh,20,34\n",
    "frequency (MHz);lcl (dB)\n-;-\n25;40,0\n20 000;34\n",
    "25 MHz,40\n20 GHz,34\n",
])
def test_a_mask_file_gives_the_same_limit_as_its_corners(text):
    Path("mask.csv").write_text(text)
    from_file = as_json("check", ROUND, "--set", f"limit.near_end.min={Path('mask.csv').resolve()}")
    assert from_file["limits"] == as_json("check", ROUND)["limits"]


def test_a_title_in_a_code_page_is_not_guessed_at_silently():
    Path("s.toml").write_bytes(ROUND.read_text().replace("Bare wires", "Кабель").encode("cp1251"))
    assert "save it as UTF-8 if its title" in call("check", "s.toml").stderr
