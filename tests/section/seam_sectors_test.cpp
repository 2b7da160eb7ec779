#include "section/surrogate/seam_sectors.h"

#include <doctest/doctest.h>

#include <algorithm>

#include "math/constants.h"
#include "sample_cables.h"

namespace twinyield {
namespace {

Cable slotted_at(double angle) {
  Cable cable = insulated_cable();
  cable.drain = {};
  cable.shield.slot_width = 5e-5;
  cable.shield.slot_angle = angle;
  return cable;
}

SeamSectors sectors_within(double reach) {
  const InputRange range{find_input("shield.slot_angle"), 1 - reach, 1 + reach, 1, reach / 5};
  return {slotted_at(1), std::span(&range, 1)};
}

TEST_CASE(
    "sectors meet where the foil leaves two touching wires, at 45 degrees, and cover any number of turns") {
  const SeamSectors sectors = sectors_within(10);
  for (const double joint : {1, 3, 5, 7}) {
    CHECK(std::ranges::any_of(sectors.ends(), [&](double end) {
      return std::abs(std::remainder(end - joint * kPi / 4, kTwoPi)) < 1e-9;
    }));
  }
  for (const double angle : {-9.0, -0.1, 3.0, 10.5}) {
    const double turned = sectors.angle_of(slotted_at(angle));
    const size_t sector = sectors.sector_at(turned);
    CHECK(sectors.holds(slotted_at(angle)));
    CHECK(std::abs(std::remainder(turned - angle, kTwoPi)) < 1e-12);
    CHECK((sectors.ends()[sector] <= turned && turned <= sectors.ends()[sector + 1]));
  }
}

TEST_CASE("only the outermost of the rare sectors are given up") {
  SeamSectors sectors = sectors_within(3);
  sectors.drop_rare(std::array{slotted_at(-0.5), slotted_at(2.5)}, 0.1);
  for (const double angle : {-0.5, 1.0, 2.5}) CHECK(sectors.holds(slotted_at(angle)));
  for (const double angle : {-1.9, 3.9}) CHECK_FALSE(sectors.holds(slotted_at(angle)));
}

}  // namespace
}  // namespace twinyield
