#include "stats/binomial.h"

#include <boost/math/special_functions/beta.hpp>

namespace twinyield {
namespace {

constexpr double kEachTail = 0.025;

std::array<double, 2> clopper_pearson(double passed, double failed, double each_tail) {
  return {passed == 0 ? 0 : boost::math::ibeta_inv(passed, failed + 1, each_tail),
          failed == 0 ? 1 : boost::math::ibeta_inv(passed + 1, failed, 1 - each_tail)};
}

}  // namespace

std::array<double, 2> share_interval(uint64_t successes, uint64_t trials, double design_effect) {
  return clopper_pearson(static_cast<double>(successes) / design_effect,
                         static_cast<double>(trials - successes) / design_effect, kEachTail);
}

std::array<double, 2> share_interval_missing(double probability, uint64_t successes, uint64_t trials) {
  return clopper_pearson(static_cast<double>(successes), static_cast<double>(trials - successes),
                         probability / 2);
}

std::array<double, 2> undecided_share_interval(uint64_t successes, uint64_t undecided, uint64_t trials,
                                               double design_effect) {
  return {share_interval(successes, trials, design_effect)[0],
          share_interval(successes + undecided, trials, design_effect)[1]};
}

std::optional<uint64_t> trials_to_show(double least, double share, uint64_t most) {
  const auto shows = [&](uint64_t trials) {
    const auto count = static_cast<double>(trials);
    return boost::math::ibeta_inv(share * count, (1 - share) * count + 1, kEachTail) >= least;
  };
  if (share <= least || !shows(most)) return std::nullopt;
  for (uint64_t too_few = 0; most - too_few > 1;) {
    const uint64_t middle = too_few + (most - too_few) / 2;
    (shows(middle) ? most : too_few) = middle;
  }
  return most;
}

}  // namespace twinyield
