#include "analyses/yield/pass_count.h"

#include <algorithm>
#include <tuple>

#include "math/constants.h"
#include "stats/binomial.h"

namespace twinyield {
namespace {

Share share_of(uint64_t passed, uint64_t undecided, uint64_t all, double design_effect) {
  const auto [low, high] = undecided_share_interval(passed, undecided, all, design_effect);
  return {static_cast<double>(passed) / static_cast<double>(all), low, high};
}

}  // namespace

void PassCount::add_gauges(std::span<const Verdict> verdicts, size_t pairs, const GaugeDraws& gauges) {
  for (size_t a = 0; a < gauges.errors.size(); ++a) {
    uint64_t failed = 0;
    uint64_t within_readings = 0;
    for (size_t k = a * pairs; k < (a + 1) * pairs; ++k) {
      failed += verdicts[k] != kPasses ? 1 : 0;
      within_readings += verdicts[k] == kFails && !gauges.is_in_tail[k] ? 1 : 0;
    }
    pairs_by_gauges_.add(gauges.errors[a], failed, within_readings);
    assemblies_by_gauges_.add(gauges.errors[a], std::min<uint64_t>(failed, 1),
                              std::min<uint64_t>(within_readings, 1));
  }
}

void PassCount::add(std::span<const Verdict> verdicts, size_t pairs, const GaugeDraws& gauges) {
  add_gauges(verdicts, pairs, gauges);
  pairs_ += verdicts.size();
  passed_ += std::ranges::count(verdicts, kPasses);
  unsolved_ += std::ranges::count(verdicts, kUnsolved);
  assemblies_ += verdicts.size() / pairs;
  if (pairs == 1) {
    std::tie(passed_assemblies_, undecided_assemblies_) = std::pair(passed_, unsolved_);
    return;
  }
  for (size_t first = 0; first < verdicts.size(); first += pairs) {
    const std::span<const Verdict> assembly = verdicts.subspan(first, pairs);
    const uint64_t failures = pairs - std::ranges::count(assembly, kPasses);
    passed_assemblies_ += failures == 0 ? 1 : 0;
    undecided_assemblies_ += std::ranges::min(assembly) == kUnsolved ? 1 : 0;
    squared_failures_ += failures * failures;
  }
}

void PassCount::merge(const PassCount& other) {
  pairs_ += other.pairs_;
  passed_ += other.passed_;
  unsolved_ += other.unsolved_;
  assemblies_ += other.assemblies_;
  passed_assemblies_ += other.passed_assemblies_;
  undecided_assemblies_ += other.undecided_assemblies_;
  squared_failures_ += other.squared_failures_;
  pairs_by_gauges_.merge(other.pairs_by_gauges_);
  assemblies_by_gauges_.merge(other.assemblies_by_gauges_);
}

/// Kish's design effect is the variance of an assembly's failures, over that of as many independent pairs. A
/// few failures cannot show how they cluster. So one assembly that fails whole and one that passes are added,
/// which errs towards the wider interval.
double PassCount::design_effect() const {
  const double size = static_cast<double>(pairs_) / static_cast<double>(assemblies_);
  const auto assemblies = static_cast<double>(assemblies_ + 2);
  const double mean = (static_cast<double>(pairs_ - passed_) + size) / assemblies;
  const double variance = (static_cast<double>(squared_failures_) + square(size)) / assemblies - square(mean);
  return std::clamp(variance / (mean * (1 - mean / size)), 1.0, size);
}

Share PassCount::of_pairs(bool share_lots) const {
  return pairs_by_gauges_.widened(
      share_of(passed_, unsolved_, pairs_, share_lots && pairs_ > assemblies_ ? design_effect() : 1),
      assemblies_, pairs_ / assemblies_);
}

Share PassCount::of_assemblies() const {
  return assemblies_by_gauges_.widened(share_of(passed_assemblies_, undecided_assemblies_, assemblies_, 1),
                                       assemblies_, 1);
}

}  // namespace twinyield
