"""A cable at a temperature is one whose materials have been scaled."""
import h5py
import numpy as np
import pytest
from constructions import write
from program import ROUND, SMALL, as_json, call, matrices, setting

METALS = {"copper": (5.8e7, 0.00393), "aluminium": (3.5e7, 0.00403), "silver": (6.3e7, 0.0038), "tin": (9.17e6, 0.0045)}
FILL = ["cable.fill_permittivity_coefficient=-200 ppm/K", "cable.fill_loss_tangent_coefficient=0.3 %/K"]


def every_material(rise=None):
    """Returns the study with coefficients, or else with its materials scaled by hand for this rise."""
    def dielectric(prefix, permittivity, loss, a, b):
        if rise is not None:
            return {f"{prefix}permittivity": permittivity * (1 + a * rise), f"{prefix}loss_tangent": loss * (1 + b * rise)}
        return {f"{prefix}permittivity": permittivity, f"{prefix}permittivity_coefficient": f"{a * 1e6} ppm/K",
                f"{prefix}loss_tangent": loss, f"{prefix}loss_tangent_coefficient": f"{b * 100} %/K"}

    def metal(name):
        return name if rise is None else f"{METALS[name][0] / (1 + METALS[name][1] * rise)} S/m"

    return {"cable": {"length": "1 m", **dielectric("fill_", 1.2, 1e-4, 1e-4, 1e-3)},
            "wire": {"diameter": "0.25 mm", "material": metal("copper"), "plating": metal("silver"), "roughness": "0.2 um",
                     "plating_thickness": "1 um", "insulation_diameter": "0.6 mm", "foaming": 0.4,
                     "inner_skin_thickness": "15 um", "outer_skin_thickness": "20 um",
                     **dielectric("", 2.3, 3e-4, -2e-4, 3e-3), **dielectric("outer_skin_", 2.5, 6e-4, -4e-4, 5e-3)},
            "wire1": {"offset_x": "5 um"},
            "extrusion": {"shape": "ellipse", "width": "1.6 mm", "height": "1 mm",
                          **dielectric("", 2.1, 2e-4, -3e-4, -1e-3)},
            "shield": {"shape": "wrapped", "thickness": "9 um", "material": metal("aluminium"), "liner_thickness": "12 um",
                       **dielectric("liner_", 3.1, 6e-3, 5e-4, 8e-3)},
            "drain": {"position": "sides", "outside": True, "diameter": "0.2 mm", "material": metal("copper"),
                      "plating": metal("tin"), "plating_thickness": "3 um"},
            "frequency": {"values": ["1 MHz", "1 GHz", "50 GHz"]}}


@pytest.mark.parametrize("temperature, rise", [("85 C", 65), ("85°C", 65), ("358.15 K", 65), ("185 °F", 65), ("-40 C", -60)])
def test_a_temperature_equals_each_material_scaled_by_hand(temperature, rise):
    by_hand = matrices(as_json("solve", write(every_material(rise))))
    found = as_json("solve", write(every_material()), "--set", f"cable.temperature={temperature}")
    assert matrices(found) == pytest.approx(by_hand, rel=1e-6, abs=1e-9)
    assert found["inputs"]["cable.temperature"] == pytest.approx(293.15 + rise)


@pytest.mark.parametrize("model", ["conformal", "field"])
def test_a_temperature_that_scatters_gives_each_cable_its_own(model):
    still = [f"{key}={{distribution='fixed', mean='{value}'}}" for key, value in (
        ("wire.offset_x", "3 um"), ("wire.offset_y", "0 um"), ("shield.slot_width", "0 um"),
        ("wire.plating_thickness", "1 um"))]
    summary = as_json("run", ROUND, *SMALL, "-o", "r.h5", *setting(
        *FILL, *still, f"model.cross_section={model}", "cable.temperature=60 ± 30 C, Cpk 1", "sampling.samples=600"))
    assert summary["audit"]["approximations"]
    with h5py.File("r.h5") as result:
        kelvin, loss = result["inputs/cable.temperature"][:], result["worst/il"][:]
    assert (kelvin.mean(), kelvin.std()) == pytest.approx((333.15, 10), abs=0.1)
    hottest = np.argmax(kelvin)
    alone = as_json("solve", ROUND, *setting(*FILL, *still, f"model.cross_section={model}", "frequency.points=21",
                                             f"cable.temperature={kelvin[hottest]} K"))
    assert loss[hottest] == loss.max() == pytest.approx(max(alone["metrics"]["il"]), abs=0.003)


@pytest.mark.parametrize("changes, cause", [
    (["cable.temperature=85 C"], "cable.fill_permittivity_coefficient must be stated"),
    (["cable.temperature=20 ± 5 C, Cpk 1", FILL[0]], "cable.fill_loss_tangent_coefficient must be stated"),
    (["cable.temperature=85 C", *FILL, "wire.material=5.8e7 S/m"], "wire.resistivity_coefficient must be stated"),
    (["cable.temperature=85 C", *FILL, "wire.plating=9e6 S/m"], "wire.plating_resistivity_coefficient must be stated"),
    (["cable.temperature=-300 C"], "cable.temperature = \"-300 C\" must be from -100 C to 300 C"),
    (["cable.temperature=85 K"], "must be from -100 C to 300 C"),
    (["cable.temperature=85"], "ambiguous without a unit"),
    (["cable.temperature=0"], "ambiguous without a unit"),
    (["cable.fill_permittivity_coefficient=-200"], "ambiguous without a unit"),
    (["cable.temperature=-40 C", FILL[0], "cable.fill_loss_tangent_coefficient=2 %/K"],
     "a loss tangent or a resistivity below 0"),
])
def test_a_missing_coefficient_or_an_impossible_temperature_is_named(changes, cause):
    assert cause in call("solve", ROUND, *setting(*changes), status=2).stderr


def test_20_c_needs_no_coefficient_in_any_unit():
    for temperature in ("20 C", "293.15 K", "68 F"):
        call("solve", ROUND, "--set", f"cable.temperature={temperature}")


def test_a_sweep_of_the_temperature_steps_in_its_own_unit():
    swept = as_json("sweep", ROUND, *SMALL,
                    *setting(*FILL, 'sweep={key="cable.temperature", start="-40 C", stop="80 C", points=3}'))
    assert swept["axes"][0]["labels"] == ["-40 C", "20 C", "80 C"]
    assert swept["axes"][0]["values"] == pytest.approx([233.15, 293.15, 353.15])
    assert (np.diff(swept["metrics"]["il"]["mean"]) > 0.1).all()
