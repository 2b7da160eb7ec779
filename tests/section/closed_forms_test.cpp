#include "section/closed_forms/closed_forms.h"

#include <doctest/doctest.h>

#include "cable/status.h"
#include "sample_cables.h"
#include "section/conductor.h"

namespace twinyield {
namespace {

TEST_CASE("at 1 Hz a conductor has its DC resistance, and a wire mu0/8pi inside") {
  const Complex plated = rod_impedance({2e-4, 5.8e7, 3e-5, 9.17e6}, 1);
  CHECK(plated.real() * kPi * (5.8e7 * square(2e-4) + 9.17e6 * (square(2.3e-4) - square(2e-4))) ==
        doctest::Approx(1).epsilon(1e-9));
  CHECK(rod_impedance({2e-4, 5.8e7}, 1).imag() / kTwoPi / (kMu0 / (8 * kPi)) ==
        doctest::Approx(1).epsilon(1e-8));
  CHECK(tube_impedance(1e-3, {.thickness = 9e-6, .conductivity = 3.5e7}, 1).real() * 3.5e7 * kPi *
            (square(1.009e-3) - square(1e-3)) ==
        doctest::Approx(1).epsilon(1e-9));
}

TEST_CASE("at 200 GHz only the surface metal counts") {
  const auto surface = [](double conductivity, double radius) {
    return std::sqrt(kJ * kTwoPi * 2e11 * kMu0 / conductivity) / (kTwoPi * radius);
  };
  CHECK(std::abs(rod_impedance({5e-3, 5.8e7, 1e-5, 9.17e6}, 2e11) / surface(9.17e6, 5.01e-3) - 1.0) < 1e-4);
  CHECK(
      std::abs(tube_impedance(1e-2, {.thickness = 1e-3, .conductivity = 3.5e7}, 2e11) / surface(3.5e7, 1e-2) -
               1.0) < 1e-4);
}

TEST_CASE("plating a wire with its own metal only makes it thicker, in every harmonic") {
  Seeded random(1);
  for (int trial = 0; trial < 100; ++trial) {
    const double thickness = random.log_uniform(1e-9, 1e-4);
    const double frequency = random.log_uniform(1, 2e11);
    const std::vector<Complex> plated =
        excess_log_derivatives({2e-4, 5.8e7, thickness, 5.8e7}, frequency, 12);
    const std::vector<Complex> solid = excess_log_derivatives({2e-4 + thickness, 5.8e7}, frequency, 12);
    for (size_t n = 0; n <= 12; ++n) CHECK(std::abs(plated[n] / solid[n] - 1.0) < 1e-10);
  }
}

TEST_CASE("the crowding factors follow from how L changes as each surface recedes") {
  // Wheeler's incremental inductance rule gives R, here by central differences.
  Cable cable = bare_cable();
  cable.type = CableType::coax;
  cable.wires[0].offset_x = 0.9e-3;
  const auto per_radius = [&](const char* key) {
    const Input& input = *find_input(key);
    std::array<Cable, 2> moved{cable, cable};
    input.set(moved[0], input.get(cable) * (1 - 1e-5));
    input.set(moved[1], input.get(cable) * (1 + 1e-5));
    return (closed_forms(moved[1]).inductance.dd - closed_forms(moved[0]).inductance.dd) / 2e-5 /
           (kMu0 / kTwoPi);
  };
  CHECK(closed_forms(cable).wire_crowding[0] == doctest::Approx(-per_radius("wire1.diameter")).epsilon(1e-8));
  CHECK(closed_forms(cable).shield_crowding.dd ==
        doctest::Approx(per_radius("shield.diameter")).epsilon(1e-8));
}

TEST_CASE("the causal dielectric is as stated at its frequency, and obeys Kramers and Kronig") {
  const SectionOptions options;
  CHECK(std::abs(dispersion(options, 1e9) + kJ) < 1e-15);
  // With a flat loss tangent, the real part falls by 2/pi of it for each factor of e in frequency.
  CHECK((dispersion(options, 1e7) - dispersion(options, 1e8)).real() ==
        doctest::Approx(2 / kPi * std::log(10)).epsilon(1e-3));
}

TEST_CASE("a slot that counts as of first order leaves C positive, however near the wires come") {
  Seeded random(12);
  int accepted = 0;
  for (int i = 0; i < 20'000; ++i) {
    Cable cable = random_bare_cable(random);
    const Layout layout = lay_out(cable);
    const Circle& wire = layout.conductors[0];
    const double gap = wire.radius * random.log_uniform(1e-3, 3);
    cable.shield.diameter = 2 * (std::abs(wire.centre) + wire.radius + gap);
    cable.shield.slot_angle = std::arg(wire.centre);
    cable.shield.slot_width = 0;
    cable.fill_permittivity = random.log_uniform(1, 100);
    const Modal<double> closed = closed_forms(cable).capacitances.undispersed;
    cable.shield.slot_width = gap * random.log_uniform(0.1, 100);
    if (check_geometry(cable) != Status::ok || !slot_is_first_order(cable)) continue;
    ++accepted;
    const Modal<double> open = closed_forms(cable).capacitances.undispersed;
    REQUIRE(open.dd * open.cc - square(open.dc) > 0.49 * (closed.dd * closed.cc - square(closed.dc)));
  }
  CHECK(accepted > 2000);
}

}  // namespace
}  // namespace twinyield
