#include <doctest/doctest.h>

#include "metrics/mask.h"

namespace twinyield {
namespace {

TEST_CASE("a mask is straight between its corners, strict on a step and silent outside") {
  Mask mask{{{1e6, 40}, {1e8, 20}, {1e8, 30}, {1e9, 30}}};
  CHECK(mask.at(50.5e6).value_or(0) == doctest::Approx(30));
  CHECK(mask.at(1e8) == 30);
  CHECK(mask.at(1e9 * (1 + 1e-15)) == 30);
  CHECK_FALSE(mask.at(0.99e6));
  CHECK_FALSE(mask.at(1.01e9));
  mask.logarithmic = mask.is_upper = true;
  CHECK(mask.at(1e7).value_or(0) == doctest::Approx(30));
  CHECK(mask.at(1e8) == 20);
}

}  // namespace
}  // namespace twinyield
