"""Makes seeded random studies of every construction."""
import json
from pathlib import Path

import numpy as np
from program import FAULTS, ROOT

CONNECTOR = {"file": str(FAULTS / "defaults/connector.s4p"), "outer": [1, 3], "inner": [2, 4]}
LAUNCH = {**CONNECTOR, "file": str(ROOT / "studies/fixture/launch.s4p")}
CONSTRUCTIONS = ["wrapped", "round", "closed forms", "coax", "foam-skin", "co-extruded", "drains", "fixtures", "periodic",
                 "random"]


def as_toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {as_toml(own)}" for key, own in value.items()) + "}"
    return "[" + ", ".join(map(as_toml, value)) + "]" if isinstance(value, list) else json.dumps(value)


def write(study):
    Path("s.toml").write_text("".join(f"{key} = {as_toml(value)}\n" for key, value in study.items()))
    return "s.toml"


def random_study(construction, seed):
    rng = np.random.default_rng([seed, CONSTRUCTIONS.index(construction)])

    def size(low, high, unit="mm"):
        return f"{rng.uniform(low, high):.4g} {unit}"

    varies = construction in ("periodic", "random")
    core, stop = rng.uniform(0.25, 0.5), round(rng.uniform(4, 8 if varies else 19), 1)
    wire = {"diameter": {"mean": f"{core} mm", "sigma": "1 um"}, "roughness": size(0, 0.3, "um"),
            "offset_x": {"sigma": size(2, 10, "um")}}
    insulation = {"insulation_diameter": size(2.6 * core, 3.6 * core), "loss_tangent": rng.uniform(2e-4, 1e-3),
                  "permittivity": {"mean": rng.uniform(2, 2.3), "sigma": 0.005, "between_wires": 0.8}}
    filled = {"pitch": f"{3 * core} mm", "fill_permittivity": rng.uniform(1.5, 2.3), "fill_loss_tangent": 4e-4}
    study = {"cable": {"length": f"{np.exp(rng.uniform(np.log(0.2), np.log(1 if varies else 4))):.4g} m"}, "wire": wire,
             "shield": {"shape": "wrapped", "thickness": size(6, 20, "um"), "roughness": size(0, 0.5, "um")},
             "ports": {"impedance": size(42, 55, "ohm")}, "sampling": {"samples": 6, "seed": seed},
             "frequency": {"start": "50 MHz", "stop": f"{stop} GHz"}}
    seam = {"overlap_step": size(10, 25, "um"), "overlap_void": "0.2 mm", "overlap_angle": size(0, 360, "deg")}
    if construction == "closed forms":
        study["cable"] |= filled
        study["shield"] |= {"shape": "round", "diameter": f"{6 * core} mm"}
        study["model"] = {"cross_section": "conformal"}
    elif construction == "co-extruded":
        study["cable"]["pitch"] = filled["pitch"]
        study["extrusion"] = {"shape": "stadium", "width": f"{6.2 * core} mm", "height": f"{3.2 * core} mm",
                              "permittivity": 2.1, "loss_tangent": 4e-4}
        study["shield"] |= seam
    else:
        wire |= insulation
    if construction in ("round", "coax"):
        study["shield"]["shape"] = "round"
    if construction == "coax":
        study["cable"]["type"] = "coax"
        del wire["permittivity"]["between_wires"]
    if construction == "foam-skin":
        wire |= {"foaming": "40 % +/- 2 %, Cpk 1.33", "outer_skin_thickness": "30 um",
                 "ovality": {"distribution": "rayleigh", "sigma": "4 um"}}
        study["shield"] |= {**seam, "liner_thickness": "12 um", "liner_permittivity": 3.2, "liner_loss_tangent": 0.01}
    if construction == "drains":
        wire |= {"plating": "tin", "plating_thickness": {"distribution": "uniform", "min": "0.5 um", "max": "2 um"}}
        study["drain"] = {"position": "sides", "diameter": f"{core / 2} mm"}
        study["shield"] |= {"slot_width": {"distribution": "lognormal", "mean": "40 um", "sigma": "10 um"},
                            "slot_angle": size(50, 130, "deg")}
    if construction == "fixtures":
        study |= {"fixture1": LAUNCH, "fixture2": CONNECTOR}
    if construction == "periodic":
        study["along"] = {"input": "wire1.offset_x", "kind": "periodic", "amplitude": size(3, 15, "um"),
                          "period": size(30, 60), "phase": size(0, 6, "rad")}
    if construction == "random":
        study["along"] = {"input": "wire.offset_x", "kind": "random", "sigma": "4 um", "correlation_length": size(30, 200)}

    study["limit"] = [{"metric": "rl", "f_unit": "GHz", "min": "min(22, 24 - 3*sqrt(f))"},
                      {"metric": "il", "f_unit": "GHz", "unit": "dB/m", "max": "0.3 + 1.2*sqrt(f)"},
                      {"metric": "ild", "from": "100 MHz", "to": "3.3 GHz", "max": "0.2 dB"}]
    if construction != "coax":
        study["limit"] += [{"metric": "tcl", "interpolation": "log", "min": [["50 MHz", "45 dB"], [f"{stop} GHz", "30 dB"]]},
                           {"metric": "eltctl", "min": "20 dB"}, {"metric": "lctl", "from": "1.234 GHz", "min": "30 dB"},
                           {"metric": "rl_cm", "min": "3 dB"}]
    return study
