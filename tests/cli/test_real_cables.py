"""twinyield is held against a measured line and against data sheets. docs/validation.md gives their sources."""
import os
from pathlib import Path

import numpy as np
import pytest
import skrf
from program import ROOT, as_json, matrices
from scipy.optimize import least_squares

MEASURED = ROOT.parent / "shared/measured/rexolite_PAL.s2p"
REQUIRED = bool(os.environ.get("TWINYIELD_REQUIRE_PUBLIC_FILES"))
STEEL, CUPRONICKEL = f'"{1 / 7.2e-7} S/m"', f'"{1 / 3.5e-7} S/m"'


def through(study, hertz):
    """Returns S21, or Sdd21 of a pair, and the impedance."""
    Path("cable.toml").write_text(study + f"\nfrequency.values = {[f'{f} Hz' for f in hertz]}")
    solved = as_json("solve", "cable.toml")
    return matrices(solved)[:, 1, 0], solved["scalars"]["impedance"]


@pytest.mark.skipif(not MEASURED.exists() and not REQUIRED, reason="the measured line is absent")
def test_two_fitted_numbers_give_the_measured_transmission_of_a_rexolite_line():
    measured = skrf.Network(str(MEASURED))["0.1-5ghz"]

    def ratio(fitted):
        s21, _ = through(f"""
            cable.type = "coax"
            cable.length = "149.89 mm"
            cable.fill_permittivity = {fitted[0]}
            cable.fill_loss_tangent = {fitted[1]}
            wire.diameter = "6.204 mm"
            shield = {{ shape = "round", diameter = "14.288 mm", thickness = "1 mm", material = "copper" }}""", measured.f)
        return s21 / measured.s[:, 1, 0]

    fit = least_squares(lambda x: np.log(ratio(x)).view(float), [2.53, 6e-4],
                        x_scale=[0.01, 1e-4], bounds=(0, 3), diff_step=1e-5)
    decibels, degrees = abs(20 * np.log10(abs(ratio(fit.x)))).max(), abs(np.angle(ratio(fit.x), deg=True)).max()
    print(f"permittivity {fit.x[0]:.3f}, loss tangent {fit.x[1]:.1e}: {decibels:.3f} dB, {degrees:.2f} degrees")
    assert decibels < 0.1 and degrees < 1


@pytest.mark.parametrize("sizes, wire, shield, sheet", [
    ((0.504, 1.67, 0.26), f'{STEEL}, plating = "silver", plating_thickness = "3 um"', STEEL, [1.0, 1.5, 3.3, 4.6, 6.5]),
    ((0.203, 0.66, 0.10), CUPRONICKEL, CUPRONICKEL, [5.4, 7.7, 17.1, 24.3, 34.6]),
    ((0.510, 1.67, 0.26), STEEL, STEEL, [3.0, 4.2, 9.4, 13.5, 19.2]),
    ((0.203, 0.66, 0.10), STEEL, STEEL, [7.3, 10.3, 23.0, 32.7, 46.4]),
], ids=["SC-219/50-SSS-SS", "SC-086/50-CN-CN", "SC-219/50-SS-SS", "SC-086/50-SS-SS"])
def test_a_semi_rigid_coax_loses_a_little_less_than_its_data_sheet_allows(sizes, wire, shield, sheet):
    s21, _ = through(f"""
        cable = {{ type = "coax", length = "1 m", fill_permittivity = 2.05, fill_loss_tangent = 2e-4 }}
        wire = {{ diameter = "{sizes[0]} mm", material = {wire} }}
        shield = {{ shape = "round", diameter = "{sizes[1]} mm", thickness = "{sizes[2]} mm", material = {shield} }}
        """, [0.5e9, 1e9, 5e9, 10e9, 20e9])
    ratio = -20 * np.log10(abs(s21)) / sheet
    print(f"{ratio.min():.2f} to {ratio.max():.2f}")
    assert np.all((0.8 < ratio) & (ratio < 1.05))


@pytest.mark.parametrize("gauge, gigahertz, published", [
    (26, np.array([1, 3, 7]), lambda f: 0.6809 * f**0.5 + 0.0557 * f),
    (28, np.array([1, 3, 7]), lambda f: 0.8628 * f**0.5 + 0.0421 * f),
    (26, np.array([53]), lambda f: 7.14),
    (30, np.array([53]), lambda f: 10.23),
])
@pytest.mark.parametrize("permittivity, loss_tangent", [(2.1, 4e-4), (1.6, 2.5e-4)])
def test_a_plain_100_ohm_pair_loses_about_what_is_published(gauge, gigahertz, published, permittivity, loss_tangent):
    """The published pairs' construction is not stated, so this shows only that the loss is plausible."""
    insulation = 1.3 * 92**((26 - gauge) / 39)
    for _ in range(6):
        s21, ohms = through(f"""
            cable.length = "1 m"
            shield = {{ shape = "wrapped", thickness = "9 um" }}
            wire.diameter = "{gauge} AWG"
            wire.insulation_diameter = "{insulation} mm"
            wire.permittivity = {permittivity}
            wire.loss_tangent = {loss_tangent}""", gigahertz * 1e9)
        insulation *= np.exp((100 - ohms) / 85)
    ratio = -20 * np.log10(abs(s21)) / published(gigahertz)
    print(f"{ratio.min():.2f} to {ratio.max():.2f}")
    assert ohms == pytest.approx(100, abs=0.1) and np.all(abs(ratio - 1) < 0.25)
