#include "section/field/field_solver.h"

#include <doctest/doctest.h>

#include <algorithm>

#include "field_checks.h"
#include "sample_cables.h"
#include "section/closed_forms/closed_forms.h"
#include "section/conductor.h"

namespace twinyield {
namespace {

Cable random_insulated_cable(Seeded& random) {
  Cable cable;
  do {
    cable = insulated_cable();
    cable.fill_permittivity = random.uniform(0, 1) < 0.5 ? 1 : random.uniform(1, 3);
    for (Wire& wire : cable.wires) {
      wire.diameter = random.uniform(0.2e-3, 0.6e-3);
      wire.plating_thickness = random.log_uniform(1e-8, 1e-5);
      wire.insulation_diameter = random.uniform(0.9e-3, 1.6e-3);
      wire.permittivity = random.uniform(1.3, 4);
      wire.offset_x = random.uniform(-1e-4, 1e-4);
      wire.offset_y = random.uniform(-1e-4, 1e-4);
    }
    cable.has_pitch = random.uniform(0, 1) < 0.3;
    cable.drain.position = static_cast<DrainPosition>(random.uniform(0, 4));
    cable.drain.diameter = random.uniform(0.15e-3, 0.6e-3);
    cable.shield.shape = random.uniform(0, 1) < 0.3 ? ShieldShape::round : ShieldShape::wrapped;
    cable.shield.slot_width = random.uniform(0, 1) < 0.3 ? 0 : random.log_uniform(1e-7, 7e-4);
    cable.shield.slot_angle = random.uniform(-4, 4);
  } while (check_geometry(cable) != Status::ok);
  return cable;
}

TEST_CASE("an eccentric coax has the capacitance of its closed form, up to a hair from the shield") {
  for (const double gap : {1.2925e-3, 5e-4, 1e-5, 1e-7}) {
    Cable cable = coax(bare_cable());
    cable.wires[0].offset = 1.56e-3 - 0.2675e-3 - gap;
    cable.wires[0].offset_angle = 1;
    const double exact = kTwoPi * kEpsilon0 /
                         std::acosh((square(1.56e-3) + square(0.2675e-3) - square(cable.wires[0].offset)) /
                                    (2 * 1.56e-3 * 0.2675e-3));
    CHECK(relative_error(solve_at(cable, 1e9).y.dd, kJ * kTwoPi * 1e9 * exact) < (gap > 1e-4 ? 1e-6 : 1e-4));
  }
}

TEST_CASE("a layered coax has the admittance of its two capacitors in series") {
  Cable cable = coax(insulated_cable());
  cable.shield = bare_cable().shield;
  cable.fill_permittivity = 1.3;
  cable.fill_loss_tangent = 2e-4;
  for (const double shield : {3e-3, 1.43e-3, 1.420002e-3, 1.42e-3}) {
    cable.shield.diameter = shield;
    const Complex layers = std::log(1.42 / 0.415) / (2.0 * Complex(1, -5e-4)) +
                           std::log(shield / 1.42e-3) / (1.3 * Complex(1, -2e-4));
    const Complex exact = kJ * kTwoPi * 1e9 * kTwoPi * kEpsilon0 / layers;
    const Complex got = solve_at(cable, 1e9).y.dd;
    CHECK(relative_error(got, exact) < 2e-6);
    CHECK(relative_error(got.real(), exact.real()) < 2e-6);
  }
}

TEST_CASE("a centred coax follows the Bessel functions smoothly from 1 Hz to 200 GHz") {
  Cable cable = coax(bare_cable());
  cable.wires[0].plating_thickness = 5e-6;
  std::vector<double> frequencies(500);
  for (size_t i = 0; i < frequencies.size(); ++i)
    frequencies[i] = std::pow(2e11, static_cast<double>(i) / 499);
  for (const double thickness : {5e-8, 9e-6, 1.3e-4}) {
    cable.shield.thickness = thickness;
    const std::vector<PerMetre> got = FieldSolver(cable, kConstant, frequencies).solve(cable);
    const std::vector<PerMetre> want = solve_closed_forms(cable, kConstant, frequencies);
    double resistance = 0;
    double inductance = 0;
    for (size_t f = 0; f < got.size(); ++f) {
      resistance = std::max(resistance, relative_error(got[f].z.dd.real(), want[f].z.dd.real()));
      inductance = std::max(inductance, relative_error(got[f].z.dd.imag(), want[f].z.dd.imag()));
    }
    CAPTURE(thickness);
    // The foil is taken as a slab, which is the less true the thicker it is.
    CHECK(resistance < (thickness < 1e-5 ? 5e-4 : 5e-3));
    CHECK(inductance < (thickness < 1e-5 ? 5e-5 : 5e-4));
  }
}

TEST_CASE("at DC the return current divides between the drains and what the slot leaves of the foil") {
  Cable cable = insulated_cable();
  cable.drain.position = DrainPosition::sides;
  cable.drain.diameter = 1.42e-3;
  cable.drain.conductivity = 1e6;
  cable.shield.slot_width = 1e-3;
  cable.shield.slot_angle = kPi / 2;
  const double foil = 3.5e7 * 9e-6 * (6 * 1.42e-3 + kPi * (1.42e-3 + 9e-6) - 1e-3);
  const double drains = 2 * 1e6 * kPi * square(0.71e-3);
  const Modal<Complex> z = solve_at(cable, 1).z;
  CHECK(relative_error(z.x12().real(), 1 / (foil + drains)) < 1e-5);
  CHECK(relative_error(z.dd.real(), 1 / (5.8e7 * kPi * square(0.2075e-3))) < 1e-7);
}

TEST_CASE("a narrow slot in thin foil has the closed forms' effect, and a thick foil's is weaker") {
  Cable cable = with_perfect_metals(bare_cable());
  cable.shield.slot_width = 4e-5;
  cable.shield.slot_angle = 0.5;
  cable.fill_permittivity = 2;
  const ClosedForms thin = closed_forms(cable);
  const auto share_of_thin = [&](double thickness) {
    cable.shield.thickness = thickness;
    const PerMetre line = solve_at(cable, 2e11);
    return std::pair(line.z.dc.imag() / (kTwoPi * 2e11) / thin.inductance.dc,
                     line.y.dc.imag() / (kTwoPi * 2e11) / thin.capacitances.undispersed.dc);
  };
  CHECK(share_of_thin(2e-8).first == doctest::Approx(1).epsilon(0.02));
  CHECK(share_of_thin(2e-8).second == doctest::Approx(1).epsilon(0.04));
  // A slot in a very thick wall has 8/pi^2 of it, by Schwarz and Christoffel.
  CHECK(share_of_thin(2e-4).first / share_of_thin(2e-8).first ==
        doctest::Approx(8 / square(kPi)).epsilon(0.01));
}

TEST_CASE("in one dielectric the currents and the charges agree that L C is mu eps") {
  Seeded random(1);
  for (int trial = 0; trial < 12; ++trial) {
    Cable cable = with_perfect_metals(random_insulated_cable(random));
    cable.fill_permittivity = 1;
    for (Wire& wire : cable.wires) wire.permittivity = 1;
    const PerMetre line = solve_at(cable, 2e11);
    const Modal<Complex> from_charges = -kMu0 * kEpsilon0 * square(kTwoPi * 2e11) * inverse(line.y);
    for (int entry = 0; entry < kModalEntries; ++entry) {
      CHECK(std::abs((from_charges[entry] - line.z[entry]).imag() / line.z.dd.imag()) < 3e-5);
    }
  }
}

TEST_CASE(
    "any cable is passive, its mirror image converts with the other sign, and a balanced one does not") {
  Seeded random(2);
  for (int trial = 0; trial < 16; ++trial) {
    const Cable cable = random_insulated_cable(random);
    const double frequency = random.log_uniform(1e3, 2e11);
    const PerMetre line = solve_at(cable, frequency);
    for (const Modal<Complex>& m : {line.z, line.y}) {
      CHECK(m.dd.real() > 0);
      CHECK(m.dd.real() * m.cc.real() > square(m.dc.real()));
    }
    PerMetre image = solve_at(mirrored(cable), frequency);
    image.z.dc *= -1;
    image.y.dc *= -1;
    CHECK(difference(image, line) < 1e-7);
    if (check_geometry(balanced(cable)) != Status::ok) continue;
    const PerMetre even = solve_at(balanced(cable), frequency);
    CHECK(std::abs(even.z.dc / even.z.dd) < 1e-7);
    CHECK(std::abs(even.y.dc / even.y.dd) < 1e-9);
  }
}

TEST_CASE("the error falls as at least the sixth power of the panels' size") {
  // Collocation with cubics on an integral equation of the first kind should converge to the seventh order.
  Cable cable = coax(bare_cable());
  cable.wires[0].offset_x = 1.2e-3;
  const double exact = closed_forms(cable).capacitances.undispersed.dd;
  const auto error = [&](double refinement) {
    return relative_error(solve_at(cable, 1e9, refinement).y.dd.imag(), kTwoPi * 1e9 * exact);
  };
  CHECK(error(1) / error(2) > 64);

  const PerMetre converged = solve_at(insulated_cable(), 1e10, 3);
  const double coarse = difference(solve_at(insulated_cable(), 1e10, 0.6), converged);
  CHECK(coarse / difference(solve_at(insulated_cable(), 1e10, 1.2), converged) > 32);
  CHECK(difference(solve_at(insulated_cable(), 1e10), converged) < 1e-6);
}

TEST_CASE("a gap of a nanometre and an exact touch give the same answer") {
  const auto step = [](Cable touching, const char* key, double change) {
    Cable apart = touching;
    find_input(key)->set(apart, find_input(key)->get(touching) + change);
    REQUIRE(check_geometry(apart) == Status::ok);
    return difference(solve_at(apart, 1e10), solve_at(touching, 1e10));
  };
  Cable cable = insulated_cable();
  cable.has_pitch = true;
  cable.pitch = 1.42e-3;
  CHECK(step(cable, "cable.pitch", 1e-9) < 3e-6);
  CHECK(step(cable, "shield.slot_width", 1e-9) < 1e-8);
  CHECK(step(cable, "shield.slot_width", 1e-8) < 1e-6);
  cable.drain.diameter = 0.355e-3;
  CHECK(step(cable, "drain.diameter", 1e-9) < 3e-6);
  CHECK(step(cable, "drain.diameter", -1e-9) < 3e-6);
  cable.shield = bare_cable().shield;
  cable.shield.diameter = 2.84e-3;
  cable.shield.slot_width = 5e-5;
  CHECK(step(cable, "shield.diameter", 2e-9) < 3e-6);
}

TEST_CASE("a wire that all but touches the foil through a film of insulation has its closed form") {
  Cable cable = coax(insulated_cable());
  cable.wires[0].insulation_diameter = 0.425e-3;
  cable.wires[0].offset_y = 4.97e-6;
  const double exact =
      2 * kTwoPi * kEpsilon0 /
      std::acosh((square(0.2125e-3) + square(0.2075e-3) - square(4.97e-6)) / (2 * 0.2125e-3 * 0.2075e-3));
  CHECK(relative_error(solve_at(cable, 1e9).y.dd.imag(), kTwoPi * 1e9 * exact) < 1e-4);
}

TEST_CASE("a hairline slot in a film leaves the DC resistance alone, over any band") {
  Cable cable = insulated_cable();
  cable.shield.thickness = 2.6e-7;
  cable.shield.slot_width = 1.5e-7;
  const PerMetre wide_band = FieldSolver(cable, kConstant, {1, 2e11}).solve(cable)[0];
  cable.shield.slot_width = 0;
  const PerMetre closed = solve_at(cable, 1);
  CHECK(relative_error(wide_band.z.cc.real(), closed.z.cc.real()) < 1e-5);
  CHECK(relative_error(wide_band.z.cc.imag(), closed.z.cc.imag()) < 1e-4);
}

TEST_CASE("a drain beside enamelled wires needs many harmonics, and gets them") {
  Cable cable = insulated_cable();
  for (Wire& wire : cable.wires) wire.insulation_diameter = 0.43e-3;
  CHECK(difference(solve_at(cable, 2e10), solve_at(cable, 2e10, 2)) < 3e-5);
}

}  // namespace
}  // namespace twinyield
