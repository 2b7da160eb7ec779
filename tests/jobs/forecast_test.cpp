#include "jobs/forecast.h"

#include <doctest/doctest.h>

#include <vector>

namespace twinyield {
namespace {

/// Does 100 units in each second, from `first` on, and returns each second at which the forecast spoke, with
/// the seconds that it said were left.
std::vector<std::pair<int, double>> forecasts_for(uint64_t first, uint64_t total) {
  Forecast forecast;
  std::vector<std::pair<int, double>> spoken;
  for (uint64_t second = 0; first + 100 * second <= total; ++second) {
    if (const auto left = forecast.update(static_cast<double>(second), first + 100 * second, total))
      spoken.emplace_back(second, *left);
  }
  return spoken;
}

TEST_CASE("work of over a minute is announced once, in its first seconds, and shorter work never") {
  CHECK(forecasts_for(0, 5000).empty());
  CHECK(forecasts_for(0, 30'000) == std::vector<std::pair<int, double>>{{5, 295}});
}

TEST_CASE("what a resumed run had done before does not flatter its pace") {
  CHECK(forecasts_for(1'000'000, 1'030'000) == std::vector<std::pair<int, double>>{{4, 296}});
}

}  // namespace
}  // namespace twinyield
