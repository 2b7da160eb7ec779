"""The program behind the page: its answers, its saving, and what it refuses. test_page.py has the page itself."""
import gzip
import json
import os
import re
import shutil
import socket
import time
from pathlib import Path

import pytest
from program import ROOT, SANITIZED, as_json, call, setting
from serving import Served, quick_copy, verdict_of

ROUND = "round-shield.toml"


def counts_in(verdict):
    return [int(number.replace(",", "")) for number in re.search(r"([\d,]+) of ([\d,]+) cables pass", verdict).groups()]


@pytest.mark.skipif(SANITIZED, reason="its field solves take minutes there")
@pytest.mark.parametrize("field, value", [
    ("wire.offset_x.sigma", "11 um"), ("limit.2.min", "16 dB"), ("wire.loss_tangent.mean", "0.02")])
def test_a_first_answer_has_the_verdicts_of_direct_solves_and_the_last_is_that_of_run(field, value):
    """The last run's surrogate serves the first two changes. It must not serve the third, which it does not vary."""
    quick_copy("26awg.toml", 5000)
    with Served("s.toml") as page:
        page.at_rest().type(field, value)
        passed, cables = counts_in(page.first_answer().text("verdict"))
        page.at_rest().act("save")
        assert verdict_of("s.toml") in page.text("verdict") and page.state["is_whole"]
    exact = as_json("run", "s.toml", "--samples", cables, *setting("model.surrogate=false"))
    assert abs(passed - exact["passed"]) <= cables // 500


@pytest.mark.slow
@pytest.mark.parametrize("example, samples, field, value", [
    ("foam-skin.toml", 2000, "wire.foaming.sigma", "0.003"), ("224g.toml", 1100, "wire.offset_x.tolerance", "9 um"),
    ("along/wandering-offset.toml", 300, "cable.length.mean", "0.5 m")])
def test_assemblies_conditions_and_variations_end_in_the_yield_of_run(example, samples, field, value):
    quick_copy(example, samples)
    shutil.copytree(ROOT / "studies/specs", "specs")
    with Served("s.toml") as page:
        page.at_rest().type(field, value)
        page.at_rest().act("save")
        assert verdict_of("s.toml") in page.text("verdict") and page.is_current("charts")


def test_an_answer_is_current_only_for_the_values_that_it_is_of():
    """No cable passes the one limit and every cable passes the other, so each answer shows which it is of."""
    quick_copy(ROUND, 3000)
    with Served("s.toml") as page:
        page.type("limit.1:remove")
        for turn in range(12):
            page.type("limit.1.min", ["200 dB", "0 dB"][turn % 2])
            passed, cables = counts_in(page.first_answer().text("verdict"))
            assert passed == cables * (turn % 2)
            time.sleep(0.003 * turn)
        page.type("limit.1.min", "high")
        assert page.mistakes() and not page.is_current("verdict") and not page.state["can"]["report"]


def test_cancel_keeps_the_answer_so_far_and_the_rest_can_follow():
    quick_copy(ROUND, 4_000_000_000)
    with Served("s.toml") as page:
        page.until(lambda: page.is_current("charts")).act("cancel")
        assert page.at_rest().state["status"].startswith("Stopped, with an answer from") and not page.state["is_whole"]
        assert page.is_current("verdict") and page.state["can"]["resume"]
        cables = counts_in(page.text("verdict"))[1]
        page.act("resume")
        page.until(lambda: counts_in(page.text("verdict"))[1] != cables)
        assert counts_in(page.text("verdict"))[1] > cables


STUDY = """\
# Größe und Prüfung für das Kabel, wie es über die Linie läuft
cable = { length = "1 m", pitch = "1.56 mm" }   # inline
model.cross_section = "conformal"
sampling.samples = 50
frequency.values = ["1 GHz"]

[Wire]
  diameter  =  "0.535 +/- 0.003 mm, Cpk 1.33"  # as drawn
  [Wire.offset_x]
  sigma = "12 um"  # from the gauge

[shield]
shape = 'round'
diameter = "3.12 mm"
thickness = "9 um"

[[limit]]
metric = "lcl"
min = [
  ["25 MHz", "40 dB"],  # low
  ["20 GHz", "34 dB"],
]
"""


def test_each_edit_changes_its_own_characters_and_no_others():
    Path("s.toml").write_text(STUDY)
    wanted = STUDY
    with Served("s.toml") as page:
        for field, value, old, new in [
                ("wire.diameter.tolerance", "0.002 mm", "0.003 mm", "0.002 mm"),
                ("wire.diameter.mean", "0.5 mm", "0.535 +/-", "0.5 +/-"),
                ("wire.diameter.mean", "24 AWG", "0.5 +/-", "24 AWG +/-"),
                ("wire.offset_x.tolerance", "20 um", 'sigma = "12 um"  # from the gauge',
                 '# from the gauge\n  tolerance = "20 um"'),
                ("cable.length.mean", "2 ± 0.01 m, Cpk 2", '"1 m"', '"2 ± 0.01 m, Cpk 2"'),
                ("cable.length.distribution", "fixed", '"2 ± 0.01 m, Cpk 2"', '"2 m"'),
                ("shield.thickness.distribution", "lognormal", '"9 um"', '{ mean = "9 um", distribution = "lognormal" }'),
                ("limit.1.min.1.2", "41 dB", "40 dB", "41 dB"),
                ("limit.1.min.2:remove", "", '  ["20 GHz", "34 dB"],\n', ""),
                ("limit.2.metric", "il", "# low\n]\n", '# low\n]\n\n[[limit]]\nmetric = "il"\n'),
                ("sampling.seed", "7", "= 50\n", "= 50\nsampling.seed = 7\n"),
                ("title", "1.10", '["1 GHz"]\n', '["1 GHz"]\ntitle = "1.10"\n')]:
            page.type(field, value)
            wanted = wanted.replace(old, new)
            assert page.get("study").decode() == wanted, field
        page.type("limit.3.name", "")
        assert page.get("study").decode() == wanted and Path("s.toml").read_text() == STUDY
        for _ in range(12):
            page.act("undo")
        assert page.get("study").decode() == STUDY
        page.act("redo")
        assert re.search(r"Conductor diameter .* 0.003 mm.* 0.002 mm", page.stop())


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_saving_keeps_a_windows_file_as_it_was_saved_with_its_link_and_its_permissions(encoding):
    windows = STUDY.replace("\n", "\r\n")
    Path("real.toml").write_bytes(windows.encode(encoding))
    Path("real.toml").chmod(0o640)
    Path("s.toml").symlink_to("real.toml")
    with Served("s.toml") as page:
        page.type("wire.offset_x.sigma", "9 µm")
        page.act("save")
    assert Path("real.toml").read_bytes() == windows.replace("12 um", "9 µm").encode(encoding)
    assert Path("real.toml").stat().st_mode & 0o777 == 0o640 and sorted(os.listdir()) == ["real.toml", "s.toml"]


def test_a_file_that_has_changed_or_is_protected_is_never_overwritten():
    Path("s.toml").write_text(STUDY)
    with Served("s.toml") as page:
        page.type("wire.offset_x.sigma", "9 um")
        # Neither its size nor its date shows the change.
        before, theirs = Path("s.toml").stat(), STUDY.replace("40 dB", "42 dB")
        Path("s.toml").write_text(theirs)
        os.utime("s.toml", ns=(before.st_atime_ns, before.st_mtime_ns))
        assert "changed on the disk" in page.act("save", status=409) and page.at_rest().state["conflict"]
        page.act("load")
        assert page.get("study").decode() == theirs
        page.act("undo")
        assert b"9 um" in page.get("study")
        Path("s.toml").chmod(0o444)
        assert "write-protected" in page.act("save", status=409)
    assert Path("s.toml").read_text() == theirs


@pytest.mark.parametrize("edits, row", [
    ({"wire.offset_y.sigma": "8"}, "wire.offset_y"),
    ({"wire.diameter.distribution": "uniform"}, "wire.diameter"),
    ({"cable.fill_permittivity.mean": "80 %"}, "cable.fill_permittivity"),
    ({"limit.2.min": "25 ohm"}, "limit.2.min"),
    ({"limit.1.min.2.1": "20 GHx"}, "limit.1.min"),
    ({"limit.3.min": "3 dB"}, "limit.3.metric"),
    ({"drain.diameter.mean": "0.2 mm"}, "drain.position"),
    ({"shield.thickness.mean": ""}, "shield.thickness"),
    ({"wire.plating_thickness.min": "", "wire.plating_thickness.max": "", "wire.plating_thickness.distribution": ""},
     "wire.plating")])
def test_a_mistake_stands_at_its_field_in_the_words_of_the_command_line(edits, row):
    quick_copy(ROUND, 50)
    with Served("s.toml") as page:
        for field, value in edits.items():
            page.type(field, value)
        page.act("save")
        place, message = page.mistakes()[0]
        assert place == row and message in page.rows()[row]["mistakes"] and page.rows()[row]["is_shown"]
    assert message in call("run", "s.toml", status=2).stderr


def test_another_kind_of_scatter_keeps_the_range_and_browsing_the_kinds_loses_nothing():
    Path("s.toml").write_text(STUDY)
    with Served("s.toml") as page:
        for kind in ("uniform", "rayleigh", "normal"):
            page.type("wire.diameter.distribution", kind, continues=True)
        assert page.get("study").decode() == STUDY and not page.at_rest().state["can"]["undo"]
        page.type("wire.diameter.distribution", "uniform")
        assert b'{ min = "0.532 mm", max = "0.538 mm", distribution = "uniform" }' in page.get("study")
        page.type("wire.diameter.distribution", "fixed")
        assert b'diameter  =  "0.535 mm"  # as drawn' in page.get("study")
        hints = {name: field["hint"] for name, field in page.at_rest().fields().items()}
        assert [hints[f"{key}.mean"] for key in ("wire.offset_y", "wire2.offset_x", "wire.offset_angle")] == [
            "0 µm", "as under Wires", "any"]


def test_the_answer_follows_a_file_that_the_study_names():
    Path("spec.toml").write_text('[[limit]]\nmetric = "impedance"\nmin = "1 ohm"\n')
    Path("s.toml").write_text('include = "spec.toml"\n' + STUDY)
    with Served("s.toml") as page:
        assert counts_in(page.at_rest().text("verdict"))[0] > 0
        page.act("keep")
        page.type("title", "another")
        assert page.at_rest().text("comparison").count("100.00 %") > 1
        Path("spec.toml").write_text('[[limit]]\nmetric = "impedance"\nmin = "900 ohm"\n')
        assert counts_in(page.at_rest().text("verdict"))[0] == 0
        assert "Cables solved-50" in page.text("comparison")


def test_each_property_of_a_limit_takes_the_sign_that_its_words_give():
    Path("s.toml").write_text(STUDY)
    with Served("s.toml") as page:
        named = {words: name for name, words in page.at_rest().fields()["limit.1.metric"]["choices"]}
    margins = [as_json("solve", "s.toml", "--sample", 1, *setting(f'limit={{metric="{named[words]}", {bound}}}'))["limits"]
               for words, bound in [("Far-end conversion, Scd21 − Sdd21, in negative dB", 'max="-15 dB"'),
                                    ("Far-end conversion, in positive dB (ELTCTL)", 'min="15 dB"')]]
    assert margins[0][0]["margin"] == margins[1][0]["margin"]


def test_a_study_with_mistakes_opens_so_that_they_can_be_mended():
    Path("s.toml").write_text(STUDY.replace("thickness", "thicknes"))
    with Served("s.toml") as page:
        assert {place for place, _ in page.mistakes()} == {"shield.thicknes", "shield.thickness"}
        page.type("shield.thicknes", "")
        page.type("shield.thickness.mean", "9 um")
        assert page.mistakes() == [] and page.is_current("verdict")


@pytest.mark.parametrize("content, cause", [
    (None, "there is no file"), ("# only this", "is empty"), ("a = b c", "s.toml:1")])
def test_what_is_no_study_is_refused_at_the_start(content, cause):
    if content:
        Path("s.toml").write_text(content)
    assert cause in call("serve", "s.toml", "--no-browser", status=2).stderr


def test_the_form_offers_every_key_of_the_schema():
    Path("s.toml").write_text(STUDY)
    with Served("s.toml") as page:
        offered = {re.sub(r"\.\d+", "", row) for row in page.at_rest().rows()}
    tables = re.findall(r"## `\[+(\w+)\]+`\n(.*?)(?=\n## )", call("schema", "--markdown").stdout, re.DOTALL)
    keys = {f"{table}.{key}" for table, text in tables for key in re.findall(r"^\| `(\w+)`", text, re.MULTILINE)}
    assert len(keys) > 150 and keys <= offered


def test_the_proposed_tolerances_are_those_of_allocate_and_change_nothing_until_they_are_taken():
    text = quick_copy(ROUND, 1000).replace("[model]", 'judge = "points"\n\n[model]').replace(
        '{ distribution = "normal", mean = "0 um", sigma = "12 um" }', '"0 ± 48 um, Cpk 1.33"  # kept', 1)
    Path("s.toml").write_text(text)
    call("allocate", "s.toml", "--yield", "90%")
    with Served("s.toml") as page:
        page.at_rest().act("search", value="3")
        assert "allocate.yield" in page.until(lambda: page.state["search_mistake"]).state["search_mistake"]
        page.act("search", value="90 %")
        page.until(lambda: page.parts["proposal"])
        assert "a yield of 90 %" in page.text("proposal") and page.get("study").decode() == text
        page.act("accept")
        page.act("save")
    assert as_json("check", "s.toml")["inputs"] == as_json("check", "s-allocated.toml")["inputs"]
    assert re.search(r'offset_x = "0 ± [\d.]+ um, Cpk 1.33"  # kept', Path("s.toml").read_text())


def test_only_its_own_page_with_the_token_is_answered():
    Path("s.toml").write_text(STUDY)
    with Served("s.toml") as page, Served("s.toml") as other:
        edit = json.dumps({"action": "edit", "revision": 1, "field": "title", "value": "x"})
        action = f"/action?token={page.token}"
        assert len(page.token) == 32 and other.token != page.token
        for path, body, headers, status in [
                *((path, None, {}, 403) for path in ("/", "/state", "/study?token=", f"/study?token={other.token}",
                                                     f"/study?token={page.token[:-1]}", "/?ticket=")),
                ("/action", edit, {}, 403), ("/", None, {"Range": "bytes=0-1,900-901"}, 403),
                *((action, edit, {"Origin": origin}, 403) for origin in ("http://a.example", "null", "http://127.0.0.1:1")),
                *((action, edit, {"Host": host}, 403) for host in ("a.example", "localhost.a.example", "127.0.0.1:1@a")),
                *((f"{path}?token={page.token}", None, {}, 404) for path in ("/s.toml", "/../s.toml", "/study/s.toml")),
                (action, "", {"Content-Length": "100001"}, 413),
                (action, "", {"Transfer-Encoding": "chunked"}, 411),
                (action, gzip.compress(edit.encode()), {"Content-Encoding": "gzip"}, 411),
                (action, "[" * 50_000 + "]" * 50_000, {}, 409), (action, "{", {}, 400), (action, "{}", {}, 400),
                (action, edit.replace("title", "embedded_files"), {}, 409), (action, edit.replace("1", "0"), {}, 409)]:
            assert page.request(path, body, headers).status == status, (path, headers)
        assert page.get("study").decode() == STUDY
        tunnel = {"Host": "localhost:9000", "Origin": "http://localhost:9000"}
        assert page.request(action, edit.ljust(100_000), tunnel).status == 200
        listening = [line.split()[1] for table in ("tcp", "tcp6") if Path("/proc/net", table).exists()
                     for line in Path("/proc/net", table).read_text().splitlines() if line.split()[3] == "0A"]
        assert [entry for entry in listening if entry.endswith(f":{page.port:04X}")] == [f"0100007F:{page.port:04X}"]
        assert "in use" in call("serve", "s.toml", "--port", page.port, status=2).stderr


def test_it_reads_only_the_files_that_the_study_named_at_the_start():
    readings = "".join(f"{0.535 + 0.0001 * (k * 7 % 31):.4f}\n" for k in range(60))
    for name in ("gauge.csv", "other.csv"):
        Path(name).write_text("d (mm)\n" + readings)
    Path("limits.toml").write_text('[[limit]]\nmetric = "secret"\n')
    Path("s.toml").write_text(STUDY.replace('"0.535 +/- 0.003 mm, Cpk 1.33"', '{ file = "gauge.csv" }'))
    with Served("s.toml") as page:
        assert page.mistakes() == []
        for field, value in [("wire.diameter.file", "other.csv"), ("include", "limits.toml"), ("limit.1.max", "other.csv"),
                             ("fixture.file", os.path.abspath("other.csv"))]:
            page.type(field, value)
            assert ["named at the start" in message for _, message in page.mistakes()] == [True], field
            page.act("undo")
        page.type("sweep.1.key", "include")
        page.type("sweep.1.values", '["limits.toml", "other.csv"]')
        assert page.mistakes() == [] and b"secret" not in page.get("report")


def test_a_caller_that_leaves_in_the_middle_of_a_request_does_no_harm():
    Path("s.toml").write_text(STUDY)
    with Served("s.toml") as page:
        for start in ("GET /", "GET /state", "POST /action"):
            with socket.create_connection(("127.0.0.1", page.port)) as caller:
                length = "Content-Length: 99\r\n" if "POST" in start else ""
                caller.sendall(f"{start}?token={page.token}&after=99 HTTP/1.1\r\nHost: localhost\r\n{length}\r\n".encode())
        assert verdict_of("s.toml") in page.at_rest().text("verdict")


def test_the_browser_gets_an_address_that_serves_once_as_other_users_can_read_its_command_line():
    Path("s.toml").write_text(STUDY)
    Path("xdg-open").write_text('#!/bin/sh\necho "$1" > part && /bin/mv part opened\n')
    Path("xdg-open").chmod(0o755)
    with Served("s.toml", "--quiet", env={**os.environ, "PATH": os.getcwd(), "DISPLAY": ":0"}) as page:
        page.until(Path("opened").exists)
        path = Path("opened").read_text().strip().removeprefix(f"http://127.0.0.1:{page.port}")
        assert page.token not in path and page.address.endswith(page.request(path).headers["Location"])
        assert page.request(path).status == 403
