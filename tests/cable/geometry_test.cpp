#include <doctest/doctest.h>

#include "cable/foil.h"
#include "cable/outline.h"
#include "math/constants.h"
#include "sample_cables.h"

namespace twinyield {
namespace {

TEST_CASE("foil round two equal wires is a stadium, until the drain stands above it") {
  Cable cable = insulated_cable();
  const double stadium = (kPi + 2) * 1.42e-3;
  cable.drain.diameter = 0.35e-3;  // A drain of a quarter of the insulation's diameter just reaches the foil.
  CHECK(foil_of(cable, lay_out(cable)).circumference() / stadium == doctest::Approx(1).epsilon(1e-12));
  cable.drain.diameter = 0.36e-3;
  const Foil foil = foil_of(cable, lay_out(cable));
  CHECK(foil.pieces.size() == 6);
  CHECK(foil.circumference() > stadium);
}

TEST_CASE("a drain touches both insulations, and the foil is closed, encloses all and meets each ray") {
  Seeded random(1);
  for (int trial = 0; trial < 200; ++trial) {
    Cable cable = insulated_cable();
    for (Wire& wire : cable.wires) wire.insulation_diameter = random.uniform(0.8e-3, 2e-3);
    cable.drain.diameter = random.uniform(0.1e-3, 1.5e-3);
    cable.drain.position = static_cast<DrainPosition>(1 + trial % 3);
    REQUIRE(check_geometry(cable) == Status::ok);
    const Layout layout = lay_out(cable);
    const Foil foil = foil_of(cable, layout);
    const std::vector<Circle> drains = drains_of(cable, layout, foil);
    CHECK(std::abs(gap_between(drains.front(), layout.wire_outline(0).circle())) < 1e-15);
    CHECK(std::abs(gap_between(drains.back(), layout.wire_outline(1).circle())) < 1e-15);

    for (size_t i = 0; i < foil.pieces.size(); ++i) {
      const Arc arc = foil.pieces[i].contour.from(0);
      CHECK(distance(arc.end(), foil.pieces[(i + 1) % foil.pieces.size()].contour.at(0)) < 1e-15);
      for (const Body& part : layout.bodies()) {
        const Circle body = part.outline.circle();
        CHECK(distance(arc.at(arc.nearest(body.centre)), body.centre) > body.radius - 1e-15);
      }
    }
    const double angle = random.uniform(-3, 3);
    CHECK(std::arg(foil.from_position(foil.position_at_angle(angle)).start) ==
          doctest::Approx(angle).epsilon(1e-9));
  }
}

TEST_CASE("each way that parts can clash has its own status") {
  const auto status_after = [](Cable cable, const char* key, double value) {
    find_input(key)->set(cable, value);
    return check_geometry(cable);
  };
  Cable spaced = insulated_cable();
  spaced.has_pitch = true;
  Cable round = insulated_cable();
  round.shield.shape = ShieldShape::round;
  round.shield.has_diameter = true;
  CHECK(status_after(insulated_cable(), "wire2.offset_y", 0.51e-3) == Status::wire2_outside_insulation);
  CHECK(status_after(bare_cable(), "cable.pitch", 0.535e-3) == Status::wires_touch);
  CHECK(status_after(bare_cable(), "cable.pitch", 0.535e-3 + 1e-12) == Status::wires_touch);
  CHECK(status_after(bare_cable(), "wire1.offset_x", 0.52e-3) == Status::wire1_touches_shield);
  CHECK(status_after(bare_cable(), "shield.slot_width", 1e-3) == Status::slot_too_wide);
  CHECK(status_after(spaced, "cable.pitch", 1.42e-3) == Status::ok);
  CHECK(status_after(spaced, "cable.pitch", 1.4199e-3) == Status::insulations_overlap);
  CHECK(status_after(spaced, "cable.pitch", 1.83e-3) == Status::drain_falls_through);
  CHECK(status_after(round, "shield.diameter", 2.84e-3) == Status::ok);
  CHECK(status_after(round, "shield.diameter", 2.8399e-3) == Status::insulation1_outside_shield);
  CHECK(status_after(round, "drain.diameter", 1.2e-3) == Status::drain_outside_shield);
}

TEST_CASE("the shield's outline has the area of its metal") {
  Cable cable = bare_cable();
  cable.shield.thickness = 1e-4;
  cable.shield.slot_width = kPi * cable.shield.diameter / 20;
  const std::vector<Point> points = outline_of(cable).front().points;
  double area = 0;
  for (size_t i = 1; i < points.size(); ++i) area += (std::conj(points[i]) * points[i - 1]).imag() / 2;
  CHECK(area / (0.95 * kPi * (square(1.66e-3) - square(1.56e-3))) == doctest::Approx(1).epsilon(1e-4));
}

}  // namespace
}  // namespace twinyield
