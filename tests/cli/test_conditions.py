"""A study with conditions is held against a separate study for each, and one with variants likewise."""
import re
from pathlib import Path

import h5py
import numpy as np
import pytest
from program import AT_POINTS, REFERENCE, ROUND, as_json, call, charts_in, setting
from reels import make_reels

HOT = ["cable.temperature=85 C", "cable.length=2 m"]
CONDITIONS = ('condition=[{name="room"}, {name="hot and long", set={"cable.temperature"="85 C", "cable.length"="2 m"}}]')
LIMITS = ('limit=[{name="near", metric="lcl", min="36 dB"}, {name="far", metric="lctl", min="27 dB"}, '
          '{name="z", metric="impedance", within="106 ± 2.3 ohm"}]')
BASE = [ROUND, "--samples", 3000, *setting(
    "cable.fill_permittivity_coefficient=-400 ppm/K", "cable.fill_loss_tangent_coefficient=0.3 %/K", "frequency.points=21",
    AT_POINTS, LIMITS, "cable.length=1 ± 0.03 m, Cpk 1", "wire.roughness=0", "shield.roughness=0")]
BOTH = [*BASE, "--set", CONDITIONS]


def margins_in(name, group="."):
    with h5py.File(name) as result:
        return np.array([limit["margin"][:] for limit in result[group]["limits"].values()])


def yields_of(summary):
    return {condition["name"]: condition["yield"] for condition in summary["conditions"]}


@pytest.mark.parametrize("model", [[], ["model.cross_section=field", "shield.slot_width=0", "wire.offset_y=0"]])
def test_two_conditions_pass_exactly_the_cables_that_pass_two_separate_runs(model):
    both = as_json("run", *BOTH, *setting(*model), "-o", "both.h5")
    room = as_json("run", *BASE, *setting(*model), "-o", "room.h5")
    hot = as_json("run", *BASE, *setting(*model, *HOT), "-o", "hot.h5")
    least = np.minimum(margins_in("room.h5"), margins_in("hot.h5"))
    assert margins_in("both.h5") == pytest.approx(least, abs=1e-4)
    assert margins_in("both.h5", "conditions/hot and long") == pytest.approx(margins_in("hot.h5"), abs=1e-4)
    assert both["passed"] == (least >= 0).all(0).sum() < min(room["passed"], hot["passed"])
    assert yields_of(both) == {"room": room["yield"], "hot and long": hot["yield"]}
    assert as_json("show", "both.h5")["conditions"] == both["conditions"]
    worst = as_json("solve", "both.h5", "--sample", both["worst_sample"])
    assert [limit["margin"] for limit in worst["limits"]] == pytest.approx(least[:, both["worst_sample"]], abs=0.02)


def test_only_the_listed_conditions_are_judged_and_a_limit_may_name_its_own():
    hot = as_json("run", *BASE, *setting(*HOT), "-o", "hot.h5")
    only = 'condition={name="hot", set={cable={temperature="85 C", length="2 m"}}}'
    assert as_json("run", *BASE, "--set", only)["passed"] == hot["passed"]
    call("run", *BASE, "-o", "room.h5")
    named = as_json("run", *BOTH, *setting('limit.z.conditions=["Room"]', 'limit.far.conditions="hot and long"'),
                    "-o", "r.h5")
    room, hot = margins_in("room.h5"), margins_in("hot.h5")
    assert margins_in("r.h5") == pytest.approx(np.array([np.minimum(room[0], hot[0]), hot[1], room[2]]), abs=1e-4)
    assert [[limit["name"] for limit in own["limits"]] for own in named["conditions"]] == [["near", "z"], ["near", "far"]]


def test_a_report_gives_a_limit_per_length_as_each_condition_has_it():
    limits = 'limit=[{metric="il", max="3 dB/m"}, {metric="il_cm", max="4 dB/m", conditions="hot and long"}]'
    call("run", *BOTH, "--samples", 20, "--set", limits, "-o", "r.h5", "--report")
    bounds = re.findall(r"loss ≤ ([\d.]+) dB", Path("r.html").read_text().split("Specification")[1].split("</table>")[0])
    assert [float(bound) for bound in bounds] == [3, 6, 8]


@pytest.mark.parametrize("more", [[], ["--set", "output.per_cable=false", "--set", "assembly.pairs=4"]])
def test_shards_of_conditions_merge_to_the_bytes_of_one_run(more):
    arguments = "run", *BOTH, *more, "--samples", 5000
    call(*arguments, "-o", "whole.h5", "--report")
    for shard in range(2):
        call(*arguments, "--shard", f"{shard}/2", "-o", f"part{shard}")
    call("merge", "part1", "part0", "-o", "r.h5")
    assert Path("r.h5").read_bytes() == Path("whole.h5").read_bytes()
    page = Path("whole.html").read_text()
    assert "Over frequency: room" in page and "Over frequency: hot and long" in page


@pytest.mark.parametrize("model", [[], ["model.cross_section=field", "shield.slot_width=0", "wire.offset_y=0"]])
def test_a_sweep_has_the_yields_of_its_points_own_runs(model):
    swept = as_json("sweep", *BOTH, *setting(*model, 'sweep={key="wire.offset_x.sigma", values=["8 um", "12 um"]}'))
    run = as_json("run", *BOTH, *setting(*model))
    assert swept["yield"][1] == pytest.approx(run["yield"], abs=1e-3)
    assert {name: shares[1] for name, shares in yields_of(swept).items()} == pytest.approx(yields_of(run), abs=1e-3)


def test_sensitivity_allocate_and_centre_judge_every_condition():
    run = as_json("run", *BOTH)
    ranked = as_json("sensitivity", *BOTH)
    assert {"all": ranked["yield"], **yields_of(ranked)} == pytest.approx({"all": run["yield"], **yields_of(run)}, abs=0.03)
    allocated = as_json("allocate", *BOTH, "--yield", "90%", "-o", "wider.h5")
    assert 0.9 < allocated["yield"] < 0.95 and allocated["yield"] <= min(yields_of(allocated).values())
    assert as_json("run", "wider.toml", "--seed", 7, "-o", "r.h5")["yield"] == pytest.approx(allocated["yield"], abs=0.02)
    # The best design has its two impedances equally far from the two limits.
    ranges = setting('centre.vary={"shield.diameter"=["2.7 mm", "3.2 mm"]}',
                     'limit={metric="impedance", within="100 ± 1.2 ohm"}')
    centred = as_json("centre", *BOTH, *ranges, "-o", "centred.h5")
    room, hot = (as_json("solve", "centred.h5", "--condition", name)["scalars"]["impedance"] for name in yields_of(centred))
    assert hot - room > 1 and (hot + room) / 2 == pytest.approx(100, abs=0.1)


def test_fit_learns_from_reels_as_written_and_judges_every_condition():
    call("run", *BOTH, "--set", "frequency.points=101", "-o", "r.h5")
    Path("s.toml").write_text(call("show", "r.h5", "--study").stdout)
    reels, _ = make_reels("s.toml", [], 8)
    fitted = as_json("fit", "s.toml", *reels)
    assert yields_of(fitted) == yields_of(as_json("run", "s-fitted.toml", "-o", "again.h5"))
    for summary, truth in zip([fitted, *fitted["conditions"]], [run := as_json("run", "s.toml"), *run["conditions"]]):
        low, high = summary["yield_interval"]
        assert low < truth["yield"] < high and high - low > 0.2


def test_a_measured_file_is_judged_only_in_the_condition_that_it_was_measured_in():
    loose = setting("limit.near.min=20 dB", "limit.far.min=10 dB", 'limit.z.within=106 ± 9 ohm', "frequency.points=401",
                    'limit.z.conditions="room"', 'limit.far.conditions="hot and long"')
    call("run", *BOTH, *loose, "--samples", 100, "-o", "r.h5")
    call("solve", "r.h5", "-o", "room.s4p")
    call("solve", "r.h5", "--condition", "hot and long", "-o", "hot.s4p")

    def verdicts(*arguments):
        return [limit["verdict"] for limit in as_json("compare", "r.h5", *arguments)["files"][0]["limits"]]

    assert verdicts("room.s4p") == ["passes where measured", "not judged", "passes"]
    assert verdicts("hot.s4p", "--condition", "Hot and long") == ["passes", "passes"]
    assert as_json("compare", "r.h5", "hot.s4p", "--condition", "hot and long")["files"][0]["metrics"]["il"]["inside"] == 1
    assert 'no condition "cold"' in call("compare", "r.h5", "hot.s4p", "--condition", "cold", status=2).stderr
    call("report", "r.h5", "--measured", "hot.s4p", "--condition", "hot and long")
    assert any(curve["role"] == "reel" for chart in charts_in("r.html", "curves") for curve in chart["curves"])


@pytest.mark.parametrize("edits, cause", [
    ('"wire.offset_x.sigma"="20 um"', 'condition "odd" changes what is drawn: the scatter of wire.offset_x'),
    ('"wire.offset_x"={distribution="fixed", mean="0 um"}', "the scatter of wire.offset_x"),
    ('"wire.offset_x.between_wires"=0.5', "the scatter of wire.offset_x"),
    ('"cable.temperature"="85 ± 5 C, Cpk 1"', "the scatter of cable.temperature"),
    ('"sampling.seed"=2', "sampling.seed changes what is drawn"),
    ('"assembly.pairs"=2', "assembly.pairs changes what is drawn"),
    ('along={input="wire1.offset_x", kind="periodic", amplitude="1 um", period="1 cm"}', "a variation along the cable"),
    ('"output.metrics"=["il"]', "output.metrics is not of the cable or its test"),
    ('"cable.lenght"="2 m"', 'in condition "odd": unknown key cable.lenght'),
    ('"cable.temperature"="500 C"', "must be from -100 C to 300 C"),
    ('"cable.temperature"="85 C", "wire.material"="5e7 S/m"', "wire.resistivity_coefficient must be stated"),
])
def test_a_condition_that_changes_what_is_drawn_is_named(edits, cause):
    assert cause in call("check", *BASE, "--set", f'condition={{name="odd", set={{{edits}}}}}', status=2).stderr


@pytest.mark.parametrize("change, cause", [
    ('limit.z.conditions=["cold"]', 'limit.z.conditions = "cold" is not allowed'),
    ("limit.z.conditions=[]", "would never be judged"),
    ('condition=[{name="a"}, {name="A"}]', "is taken by an earlier condition"),
    ('condition={set={}}', "condition.name is missing"),
    ('variant={name="a", set="thin"}', "must be a table of keys and values"),
])
def test_a_mistake_in_the_names_is_named(change, cause):
    assert cause in call("check", *BOTH, "--set", change, status=2).stderr


def test_a_change_that_another_would_undo_is_refused():
    only, sweep = 'condition={name="a", set={"cable.length"="2 m"}}', 'sweep={key="cable.length", values=["1 m", "3 m"]}'
    variant = 'variant={name="b", set={"cable.length"="5 m"}}'
    for changes, cause in (([only, sweep], "every condition sets cable.length"), ([only, variant], "every condition sets"),
                           ([variant, sweep], 'would undo what the variant "b" sets')):
        assert cause in call("sweep", *BASE, *setting(*changes), status=2).stderr
    refused = call("solve", *BOTH, "--condition", "hot and long", "--set", "cable.temperature=125 C", status=2)
    assert "would do nothing" in refused.stderr


def test_a_worst_cable_is_exported_in_each_condition():
    worst = as_json("run", *BOTH, "--samples", 50, "-o", "r.h5")["worst_sample"]
    files = as_json("export", "r.h5", "--worst", 1)["files"]
    assert files == [f"r-{worst}-room.s4p", f"r-{worst}-hot and long.s4p"]
    call("solve", "r.h5", "--sample", worst, "--condition", "hot and long", "-o", "own.s4p")
    assert Path(files[1]).read_text() == Path("own.s4p").read_text() != Path(files[0]).read_text()


def test_variants_stand_side_by_side_with_their_sizes_margins_and_yields():
    base = [REFERENCE / "full-wave/27awg.toml", "--samples", 40, *setting(
        "wire1.offset_x=0 ± 20 um, Cpk 1", 'limit=[{metric="lctl", min="25 dB"}, {metric="impedance", min="91 ohm"}]')]
    small = ["wire.diameter=0.255 mm", "wire.insulation_diameter=0.7 mm"]
    swept = as_json("sweep", *base, "-o", "r.h5", "--report", "--set", 'variant=[{name="27"}, {name="<b>30", set={'
                    '"wire.diameter"="0.255 mm", "wire.insulation_diameter"="0.7 mm"}}]')
    assert swept["axes"][0]["labels"] == ["27", "<b>30"]
    assert swept["width"] == pytest.approx([2.058e-3, 1.418e-3], rel=1e-4)
    assert swept["height"] == pytest.approx([1.038e-3, 0.718e-3], rel=1e-4)
    assert swept["yield"] == [as_json("run", *base, *setting(*own))["yield"] for own in ([], small)]
    assert swept["limits"][1]["nominal_margin"][1] == pytest.approx(
        as_json("solve", *base, *setting(*small))["limits"][1]["margin"])
    page = Path("r.html").read_text()
    picture = page.split("The designs side by side")[1].split("</svg>")[0]
    shields = [np.array([point.split(",") for point in points.split()], dtype=float)
               for points in re.findall(r'points="([^"]*)"[^>]*><title>shield<', picture)]
    assert np.ptp(shields[1][:, 0]) / np.ptp(shields[0][:, 0]) == pytest.approx(1.418 / 2.058, rel=1e-3)
    assert "&lt;b&gt;30" in picture and "<b>30" not in page
    assert re.search(r"width +2\.058 mm +1\.418 mm", call("show", "r.h5").stdout)
