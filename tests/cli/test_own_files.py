"""A cable's own Touchstone file gives its metrics. Damaged, it gives the right verdict or none."""
import os

import numpy as np
import pytest
import skrf
from constructions import CONSTRUCTIONS, random_study, write
from program import as_json, call, setting

SEEDS = range(int(os.environ.get("TWINYIELD_SEEDS", 1)))
# A TDR has the largest error, as it must guess what lies below the file's first frequency.
# Each limit: its metric, its side, its unit, the margin that the cable is given, and the error allowed in it.
OF_ANY_LINE = [("il", "max", "dB", 0.1, 1e-4), ("rl", "min", "dB", 1.5, 1e-4), ("ild", "max", "dB", 0.05, 0.002),
               ("tdr_impedance", "max", "ohm", 0.5, 0.2), ("tdr_impedance", "min", "ohm", 0.5, 0.2),
               ("tdt_delay", "max", "s", 5e-12, 0.3e-12)]
OF_A_PAIR = [("tcl", "min", "dB", 1.5, 1e-4), ("eltctl", "min", "dB", 1.5, 1e-4),
             ("tdt_skew", "max", "s", 0.3e-12, 0.03e-12),
             ("skew_curve", "max", "s", 0.3e-12, 1e-17), ("tdr_impedance_cm", "max", "ohm", 0.5, 0.1)]
OF_A_BARE_LINE = [("skew", "max", "s", 0.1e-12, 1e-17), ("delay", "max", "s", 5e-12, 1e-17),
                  ("impedance", "min", "ohm", 0.5, 0.1), ("impedance", "max", "ohm", 0.5, 0.1)]


def study_of(construction, seed):
    study = random_study("co-extruded" if construction == "modes apart" else construction, seed)
    if construction == "modes apart":
        study["wire"] |= {"insulation_diameter": study["cable"].pop("pitch"), "permittivity": 2.3, "loss_tangent": 4e-4}
        study["extrusion"] |= {"permittivity": 1.5, "height": study["extrusion"]["width"]}
        study |= {"wire1": {"permittivity": 2.32}}
    study["cable"]["length"] = f"{np.clip(float(study['cable']['length'].split()[0]), 0.4, 1.5)} m"
    study["frequency"] = {"start": "20 MHz", "stop": "7 GHz", "points": 350, "judge": "points"}
    study["output"] = {"rise_time": "200 ps"}
    study["sampling"]["samples"] = 1
    if construction == "fixtures":
        study["fixture2"] = study["fixture1"]
    return study


def set_limits_on_both_sides(study, kinds):
    """Gives each metric one limit that the cable just passes and one that it just fails."""
    # The echo of the faster mode makes the very end of a common-mode trace steep.
    where = {"skew": {"at": "1 GHz"}, "tdr_impedance_cm": {"to": f"{7 * float(study['cable']['length'].split()[0]):.3g} ns"}}

    def limits(bounds):
        return [{"name": f"l{i}", "metric": metric, side: f"{bound!r} {unit}"} | where.get(metric, {})
                for i, ((metric, side, unit, *_), bound) in enumerate(bounds)]
    study["limit"] = limits((kind, 1.0) for kind in kinds)
    margins = [limit["margin"] for limit in as_json("solve", write(study), "--sample", 0)["limits"]]
    bounds = [(kind, 1 + (wanted - margin) * (1 if kind[1] == "max" else -1))
              for kind, margin in zip(kinds, margins) for wanted in (kind[3], -kind[3])]
    bounds = [(kind, bound) for kind, bound in bounds if bound > 0]
    study["limit"] = limits(bounds)
    return [kind for kind, _ in bounds]


def damaged(own, rng):
    """Yields a name, frequencies and S-parameters for each way in which a file goes wrong."""
    f, s, ports = own.f, own.s, own.nports
    noise = rng.normal(size=(*s.shape, 2)) @ [1, 1j]
    for row, column in ((0, 0), (1, 1), (1, 0), (ports - 1, 0), (ports - 2, 0)):
        blank = s.copy()
        blank[:, row, column] = blank[:, column, row] = 0
        yield f"blank {row} {column}", f, blank
    yield "padded", f, np.where((f > 3e9)[:, None, None] & np.eye(ports, dtype=bool), 0, s)
    yield "floor", f, np.where(np.eye(ports, dtype=bool), 1e-5 * noise, s)
    if ports == 4:
        copied = s + 1e-4 * noise
        copied[:, 2:, 2:] = copied[:, :2, :2]
        yield "copied", f, copied
    yield "gain", f, 1.1 * s
    yield "conjugate", f, s.conj()
    yield "noise", f, s + 1e-3 * noise
    yield "strong noise", f, s + 1e-2 * noise
    yield "reciprocal noise", f, s + 3e-3 * (noise + noise.transpose(0, 2, 1))


def with_plugs(own, rng):
    """Adds a shunt capacitance and a short matched line to every port."""
    ports = np.eye(own.nports)
    y = 2j * np.pi * own.f[:, None, None] * rng.uniform(0.2e-12, 1.5e-12) * 50
    admittance = np.linalg.solve(ports + own.s, ports - own.s) + y * ports
    delay = np.exp(-2j * np.pi * own.f[:, None, None] * rng.uniform(0, 200e-12))
    return delay * np.linalg.solve(ports + admittance, ports - admittance)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("construction", [*CONSTRUCTIONS, "modes apart"])
def test_a_file_gives_its_own_cables_margins_and_when_damaged_the_right_verdict_or_none(construction, seed):
    study = study_of(construction, seed)
    is_coax, is_plain = construction == "coax", construction not in ("fixtures", "periodic", "random")
    kinds = OF_ANY_LINE + ([] if is_coax else OF_A_PAIR) + (OF_A_BARE_LINE if is_plain else [])
    kinds = set_limits_on_both_sides(study, [kind for kind in kinds if not is_coax or kind[0] != "skew"])
    ending = "s2p" if is_coax else "s4p"
    call("run", write(study), "-o", "r.h5")
    truths = as_json("solve", "r.h5", "--sample", 0, "-o", f"own.{ending}")["limits"]
    length = float(study["cable"]["length"].split()[0])
    call("solve", "r.h5", "--sample", 0, "-o", f"half.{ending}", *setting(f"cable.length={length / 2} m", "limit=[]"))

    own, rng = skrf.Network(f"own.{ending}"), np.random.default_rng(seed)
    # Each file is checked on the limits that its damage must not turn. One with fewer points misses the peaks between them.
    steps = {"tdr_impedance", "tdr_impedance_cm", "tdt_delay", "tdt_skew", "delay", "impedance"}
    files = [(*file, None) for file in damaged(own, rng)]
    files += [("dead first point", own.f, np.concatenate([1e-3 * own.s[5:6], own.s[1:]]), steps | {"skew"})]
    files += [(f"every {n}", own.f[n - 1::n], own.s[n - 1::n], steps) for n in (2, 3, 5, 9)]
    files += [(f"from {n}", own.f[n:], own.s[n:], steps) for n in (1, 2, 4, 10)]
    files += [(f"plugs {n}", own.f, with_plugs(own, rng), {"impedance"}) for n in range(4)]
    checked = {f"half.{ending}": {"il", "delay", "tdt_delay", "tdr_impedance"} if is_plain else set()}
    for name, f, s, metrics in files:
        skrf.Network(frequency=skrf.Frequency.from_f(f, unit="hz"), s=s, z0=own.z0[0, 0].real).write_touchstone(name)
        checked[f"{name}.{ending}"] = metrics
    order = "1,2" if is_coax else "1,3,2,4"
    whole, *others = as_json("compare", "r.h5", f"own.{ending}", *checked, "--ports", order)["files"]

    for found, truth, kind in zip(whole["limits"], truths, kinds):
        assert found["margin"] == pytest.approx(truth["margin"], abs=kind[4]), (kind, found)
    for file in others:
        for found, truth, kind in zip(file["limits"], truths, kinds):
            if checked[file["file"]] is None or kind[0] in checked[file["file"]]:
                right = "passes" if truth["margin"] >= 0 else "fails"
                assert found["verdict"].startswith(right) or found["reason"], (file["file"], kind, found)
