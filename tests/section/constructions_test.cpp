// These tests cover foam, skins, ovals, extrusions, liners, seams and roughness.
#include <doctest/doctest.h>

#include <map>

#include "field_checks.h"
#include "sample_cables.h"
#include "section/closed_forms/closed_forms.h"

namespace twinyield {
namespace {

#ifdef __SANITIZE_ADDRESS__
// A field solve is some ten times slower under the sanitizers.
constexpr int kRandomConstructions = 100;
#else
constexpr int kRandomConstructions = 1000;
#endif

/// Returns a 30 AWG pair with solid insulation and no drain. Wire 1 is off centre, so that it converts.
Cable thin_pair() {
  Cable cable = insulated_cable();
  for (Wire& wire : cable.wires) {
    wire.diameter = 0.255e-3;
    wire.insulation_diameter = 0.8e-3;
  }
  cable.wires[0].offset_x = 8e-6;
  cable.drain = {};
  return cable;
}

Cable with_input(Cable cable, const char* key, double value) {
  find_input(key)->set(cable, value);
  return cable;
}

/// Each part is present or absent at random, and some sizes are drawn too large to fit.
Cable random_construction(Seeded& random) {
  const auto chance = [&](double share) { return random.uniform(0, 1) < share; };
  const auto size_or_zero = [&](double low, double high) {
    return chance(0.5) ? random.log_uniform(low, high) : 0;
  };
  Cable cable = thin_pair();
  const bool extruded = chance(0.4);
  const bool bare = extruded && chance(0.5);
  cable.has_pitch = bare || chance(0.2);
  cable.pitch = random.uniform(0.7e-3, 1e-3);
  cable.fill_permittivity = chance(0.7) ? 1 : random.uniform(1, 3);
  for (Wire& wire : cable.wires) {
    wire.diameter = random.uniform(0.15e-3, 0.4e-3);
    wire.offset_x = random.uniform(-4e-5, 4e-5);
    wire.offset_y = random.uniform(-4e-5, 4e-5);
    wire.roughness = size_or_zero(1e-8, 2e-6);
    wire.insulated = !bare;
    if (bare) continue;
    wire.insulation_diameter = random.uniform(0.6e-3, 0.85e-3);
    wire.foaming = size_or_zero(0.1, 0.8);
    wire.inner_skin = {size_or_zero(1e-7, 1e-4), random.uniform(1, 4), random.uniform(0, 0.01)};
    wire.outer_skin.thickness = size_or_zero(1e-7, 1e-4);
    wire.ovality = size_or_zero(1e-7, 2e-4);
    wire.ovality_angle = random.uniform(-4, 4);
  }
  if (extruded) {
    cable.extrusion = {chance(0.5) ? ExtrusionShape::stadium : ExtrusionShape::ellipse,
                       random.uniform(1.6e-3, 2.4e-3),
                       random.uniform(0.8e-3, 1.5e-3),
                       random.uniform(1, 3),
                       3e-4,
                       size_or_zero(0.1, 0.6),
                       random.uniform(-3e-5, 3e-5),
                       random.uniform(-3e-5, 3e-5)};
  }
  Shield& shield = cable.shield;
  shield.shape = chance(0.2) ? ShieldShape::round : ShieldShape::wrapped;
  shield.liner_thickness = size_or_zero(1e-7, 5e-5);
  shield.liner_permittivity = random.uniform(1, 4);
  shield.liner_loss_tangent = random.uniform(0, 0.01);
  shield.overlap_step = size_or_zero(1e-7, 8e-5);
  shield.overlap_void = random.log_uniform(2e-5, 1.5e-3);
  shield.overlap_angle = random.uniform(-4, 4);
  shield.overlap_direction = chance(0.5) ? Turn::clockwise : Turn::anticlockwise;
  shield.slot_width = shield.overlap_step > 0 ? 0 : size_or_zero(1e-6, 3e-4);
  shield.slot_angle = random.uniform(-4, 4);
  shield.roughness = size_or_zero(1e-8, 2e-6);
  if (chance(0.6)) {
    cable.drain = {static_cast<DrainPosition>(random.uniform(1, 4)),
                   random.uniform(0.1e-3, 0.4e-3),
                   5.8e7,
                   9.17e6,
                   size_or_zero(1e-7, 3e-6),
                   chance(shield.liner_thickness > 0 ? 0.9 : 0.3)};
  }
  return cable;
}

TEST_CASE("a coax with foam, two skins and a liner has the admittance of its four capacitors in series") {
  Cable cable = coax(thin_pair());
  Wire& wire = cable.wires[0];
  wire.offset_x = 0;
  wire.foaming = 0.45;
  wire.inner_skin = {5e-6, 2.6, 1e-3};
  wire.outer_skin.thickness = 30e-6;
  cable.shield.liner_thickness = 3e-6;
  cable.shield.liner_permittivity = 3.1;
  cable.shield.liner_loss_tangent = 6e-3;
  const Complex polymer = 2.0 * Complex(1, -5e-4);
  const Complex foam = polymer * (2.0 * polymer + 1.0 - 0.9 * (polymer - 1.0)) /
                       (2.0 * polymer + 1.0 + 0.45 * (polymer - 1.0));
  const Complex layers = std::log(132.5 / 127.5) / (2.6 * Complex(1, -1e-3)) + std::log(370 / 132.5) / foam +
                         std::log(400.0 / 370) / polymer + std::log(403.0 / 400) / (3.1 * Complex(1, -6e-3));
  const Complex exact = kJ * kTwoPi * 1e9 * kTwoPi * kEpsilon0 / layers;
  const Complex got = solve_at(cable, 1e9).y.dd;
  CHECK(relative_error(got, exact) < 3e-6);
  CHECK(relative_error(got.real(), exact.real()) < 3e-5);
}

TEST_CASE("roughness raises a thick metal's loss by Hammerstad and Jensen's factor, in both solvers") {
  // The wire is wide and the skin thin, as the factor is that of a flat surface.
  Cable smooth = coax(bare_cable());
  smooth.wires[0].diameter = 4e-3;
  smooth.shield.diameter = 12e-3;
  smooth.shield.conductivity = smooth.wires[0].conductivity;
  for (const double roughness : {1e-7, 5e-7, 2e-6}) {
    const Cable rough =
        with_input(with_input(smooth, "wire1.roughness", roughness), "shield.roughness", roughness);
    for (const double frequency : {5e9, 5e10}) {
      const double skin_depth = 1 / std::sqrt(kPi * frequency * kMu0 * 5.8e7);
      const double factor = 1 + 2 / kPi * std::atan(1.4 * square(roughness / skin_depth));
      const auto closed = [&](const Cable& cable) {
        return solve_closed_forms(cable, kConstant, std::array{frequency})[0].z.dd.real();
      };
      CHECK(relative_error(closed(rough) / closed(smooth), factor) < 1e-3);
      CHECK(relative_error(solve_at(rough, frequency).z.dd.real() / solve_at(smooth, frequency).z.dd.real(),
                           factor) < 1e-3);
    }
  }
}

TEST_CASE("a rough foil of a few skin depths has the loss of the closed forms") {
  Cable cable = coax(bare_cable());
  cable.shield.conductivity = 5.8e7;
  cable.shield.roughness = 5e-7;
  for (const double frequency : {2e8, 4e8, 1e9}) {
    const double closed = solve_closed_forms(cable, kConstant, std::array{frequency})[0].z.dd.real();
    CHECK(relative_error(solve_at(cable, frequency).z.dd.real(), closed) < 1e-3);
  }
}

TEST_CASE("an extrusion of the fill's own permittivity changes nothing but the foil's shape") {
  Cable plain = thin_pair();
  plain.fill_permittivity = 1.4;
  plain.fill_loss_tangent = 2e-4;
  Cable extruded = plain;
  // This stadium is the very hull that the foil has without it.
  extruded.extrusion = {ExtrusionShape::stadium, 1.6e-3, 0.8e-3, 1.4, 2e-4};
  CHECK(difference(solve_at(extruded, 1e10), solve_at(plain, 1e10)) < 3e-6);

  plain.shield = extruded.shield = bare_cable().shield;
  extruded.extrusion = {ExtrusionShape::ellipse, 2.2e-3, 1.4e-3, 1.4, 2e-4};
  CHECK(difference(solve_at(extruded, 1e10), solve_at(plain, 1e10)) < 3e-6);
}

TEST_CASE("a size of zero gives the plain cable, and the answer leaves it smoothly") {
  const Cable plain = thin_pair();
  Cable ready = plain;
  ready.wires[0].inner_skin = ready.wires[0].outer_skin = {0, 3, 0.002};
  ready.wires[0].ovality_angle = 0.4;
  ready.shield.liner_permittivity = 3;
  ready.shield.overlap_void = 2e-4;
  ready.shield.overlap_angle = 0.3;
  const PerMetre base = solve_at(plain, 1e10);
  CHECK(difference(solve_at(ready, 1e10), base) == 0);
  for (const char* key : {"wire1.inner_skin_thickness", "wire1.outer_skin_thickness", "wire1.ovality",
                          "shield.liner_thickness", "shield.overlap_step"}) {
    CAPTURE(std::string(key));
    const auto change = [&](double size) {
      return difference(solve_at(with_input(ready, key, size), 1e10), base);
    };
    CHECK(change(1e-10) < 3e-6);
    // To first order the change is in proportion to the size.
    CHECK(change(4e-7) / change(2e-7) == doctest::Approx(2).epsilon(0.02));
  }
}

TEST_CASE(
    "an overlap converts the same on a finer mesh, even beside the wedge where the foil leaves a wire") {
  Cable cable = thin_pair();
  cable.wires[0].offset_x = 0;
  cable.shield.overlap_step = 22e-6;
  cable.shield.overlap_void = 2e-4;
  // The foil leaves wire 1 at 45 degrees.
  for (const double degrees : {31.0, 38.0, 44.0, 46.5, 49.0, 53.0, 58.0}) {
    cable.shield.overlap_angle = degrees * kPi / 180;
    const PerMetre fine = solve_at(cable, 1e10, 2);
    CAPTURE(degrees);
    CHECK(std::abs((solve_at(cable, 1e10).y.dc - fine.y.dc) / fine.y.dd) < 2e-6);
  }
}

TEST_CASE("a slot in an elliptical foil converts the same on a finer mesh") {
  Cable cable = bare_cable();
  cable.extrusion = {ExtrusionShape::ellipse, 4e-3, 2e-3, 2.1, 2e-4};
  cable.shield.shape = ShieldShape::wrapped;
  cable.shield.has_diameter = false;
  cable.shield.slot_width = 2e-4;
  for (const double angle : {0.1, 0.5, 0.9}) {
    cable.shield.slot_angle = angle;
    const PerMetre usual = solve_at(cable, 1e10);
    const PerMetre fine = solve_at(cable, 1e10, 2);
    CHECK(relative_error(usual.z.dc.imag(), fine.z.dc.imag()) < 5e-3);
    CHECK(relative_error(usual.y.dc.imag(), fine.y.dc.imag()) < 5e-3);
  }
}

TEST_CASE(
    "a random construction is passive or is refused by name, and its mirror image converts with the other "
    "sign") {
  Seeded random(15);
  std::map<Status, int> counts;
  for (int trial = 0; trial < kRandomConstructions; ++trial) {
    const Cable cable = random_construction(random);
    const double frequency = random.log_uniform(1e3, 1e11);
    const Status status = check_geometry(cable);
    CAPTURE(trial);
    ++counts[status];
    CHECK((check_geometry(mirrored(cable)) == Status::ok) == (status == Status::ok));
    if (status != Status::ok) {
      CHECK(!keys_behind(status).empty());
      continue;
    }
    const PerMetre line = solve_at(cable, frequency);
    const auto positive_definite = [](double dd, double dc, double cc) {
      return dd > 0 && dd * cc > dc * dc && std::isfinite(dd * cc);
    };
    for (const Modal<Complex>& m : {line.z, line.y}) {
      CHECK(positive_definite(m.dd.real(), m.dc.real(), m.cc.real()));
      CHECK(positive_definite(m.dd.imag(), m.dc.imag(), m.cc.imag()));
    }
    if (trial % 10 != 0) continue;
    PerMetre image = solve_at(mirrored(cable), frequency);
    image.z.dc *= -1;
    image.y.dc *= -1;
    CHECK(difference(image, line) < 3e-6);
  }
  CHECK(counts[Status::ok] > kRandomConstructions / 2);
  CHECK(counts.size() > 4);
}

}  // namespace
}  // namespace twinyield
