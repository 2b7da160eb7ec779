#include "stats/binomial.h"

#include <boost/math/special_functions/beta.hpp>

namespace twinyield {

std::array<double, 2> share_interval(uint64_t successes, uint64_t trials, double design_effect) {
  constexpr double kEachTail = 0.025;
  const auto passed = static_cast<double>(successes) / design_effect;
  const auto failed = static_cast<double>(trials - successes) / design_effect;
  return {successes == 0 ? 0 : boost::math::ibeta_inv(passed, failed + 1, kEachTail),
          successes == trials ? 1 : boost::math::ibeta_inv(passed + 1, failed, 1 - kEachTail)};
}

}  // namespace twinyield
