#include "analyses/fitting/change_tests.h"

#include <algorithm>
#include <numeric>

#include "analyses/fitting/unknowns.h"
#include "stats/student.h"

namespace twinyield {
namespace {

constexpr double kFalsePatterns = 0.01, kFalseGroups = 0.003, kFalseMeans = 0.002;

/// A Monte Carlo test that stops once chance has done as well often enough (Besag and Clifford 1991,
/// Biometrika 78, 301).
bool is_beyond_chance(double level, int enough, const auto& does_as_well) {
  for (int trial = 1, times = 0; trial < enough / level; ++trial) {
    if (does_as_well() && ++times == enough) return false;
  }
  return true;
}

double next_uniform(uint64_t& position) { return to_unit_interval(derive_key(0xc4a, position++)); }

}  // namespace

bool follows_labels_or_dates(const Patterns& patterns, const ReelScores& scores) {
  std::vector<size_t> order(scores[0].size());
  std::iota(order.begin(), order.end(), 0);
  std::vector<double> shuffled(order.size());
  const auto best_in_order = [&] {
    double best = -HUGE_VAL;
    for (const std::vector<double>& own : scores) {
      for (size_t k = 0; k < order.size(); ++k) shuffled[k] = own[order[k]];
      best = std::max(best, patterns.best_evidence(shuffled));
    }
    return best;
  };
  const double found = best_in_order();
  uint64_t position = 0;
  return is_beyond_chance(kFalsePatterns, 10, [&] {
    for (size_t k = 1; k < order.size(); ++k)
      std::swap(order[k], order[static_cast<size_t>(next_uniform(position) * static_cast<double>(k + 1))]);
    return best_in_order() >= found - 1e-9;
  });
}

bool has_two_groups(const std::vector<double>& scores, const Distribution& shape, size_t tries) {
  // The two halves of a uniform distribution lie 3.5 of their standard deviations apart.
  constexpr double kLeastSeparation = 4;
  const TwoGroups found(scores);
  if (found.separation < kLeastSeparation) return false;
  uint64_t position = 0;
  const auto stands_out_from = [&](const Distribution& distribution) {
    return is_beyond_chance(kFalseGroups / static_cast<double>(tries), 2, [&] {
      std::vector<double> drawn(scores.size());
      for (double& value : drawn) value = next_uniform(position);
      distribution.turn_into_quantiles(drawn);
      return TwoGroups(drawn).evidence >= found.evidence;
    });
  };
  const bool is_normal =
      shape.kind() == Distribution::Kind::normal && std::isinf(shape.low()) && std::isinf(shape.high());
  return stands_out_from(Distribution::normal(0, 1, -HUGE_VAL, HUGE_VAL)) &&
         (is_normal || stands_out_from(shape));
}

bool is_off_centre(double score, size_t reels, size_t tries) {
  return std::abs(score) >
         student_bound(kFalseMeans / static_cast<double>(tries), static_cast<double>(reels - 1));
}

}  // namespace twinyield
