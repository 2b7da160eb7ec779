#include "analyses/fitting/patterns.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace twinyield {
namespace {

using PatternKind = Pattern::Kind;

/// Two labels are tried together only if each has at most so many values.
constexpr size_t kMostValuesToCombine = 12;
/// An excursion starts and ends on at most so many of the days, as their pairs are many.
constexpr size_t kMostEdges = 200;

std::map<std::vector<std::string>, std::vector<size_t>> reels_by_values(std::span<const ReelOrigin> reels,
                                                                        const std::vector<size_t>& labels) {
  std::map<std::vector<std::string>, std::vector<size_t>> groups;
  for (size_t k = 0; k < reels.size(); ++k) {
    std::vector<std::string> values;
    values.reserve(labels.size());
    for (const size_t label : labels) values.push_back(reels[k].labels[label]);
    if (std::ranges::count(values, "") == 0) groups[values].push_back(k);
  }
  // One reel is no group, and a label that all share tells none apart.
  std::erase_if(groups, [&](const auto& group) {
    return group.second.size() < 2 || (!labels.empty() && group.second.size() == reels.size());
  });
  return groups;
}

/// Sums over some reels of their scores x, weighted by w.
struct WeightedSums {
  double w = 0, ww = 0, wx = 0;
};

}  // namespace

std::string_view name_of(Pattern::Kind kind) {
  constexpr std::array<std::string_view, 6> kNames{"difference", "step",       "drift",
                                                   "excursion",  "population", "constant"};
  return kNames.at(static_cast<size_t>(kind));
}

Patterns::Patterns(std::span<const ReelOrigin> reels) : reels_(reels.size()) {
  add_scopes(reels, {}, 0);
  std::vector<size_t> useful, few;
  for (size_t label = 0; label < reels[0].labels.size(); ++label) {
    const size_t values = reels_by_values(reels, {label}).size();
    if (values > 0) useful.push_back(label);
    if (values > 0 && values <= kMostValuesToCombine) few.push_back(label);
  }
  for (const size_t label : useful) add_scopes(reels, {label}, std::log(useful.size()));
  for (size_t i = 0; i < few.size(); ++i) {
    for (size_t j = 0; j < i; ++j) add_scopes(reels, {few[j], few[i]}, 1 + 2 * std::log(few.size()));
  }
}

void Patterns::add_scopes(std::span<const ReelOrigin> reels, const std::vector<size_t>& labels,
                          double penalty) {
  const auto groups = reels_by_values(reels, labels);
  for (const auto& [values, members] : groups) {
    Scope& scope = scopes_.emplace_back(
        Scope{.where = {}, .reels = members, .penalty = penalty + std::log(groups.size())});
    for (size_t i = 0; i < labels.size(); ++i) scope.where.emplace_back(labels[i], values[i]);
    const auto day_of = [&](size_t k) { return reels[k].day.value_or(HUGE_VAL); };
    std::ranges::stable_sort(scope.reels, {}, day_of);
    size_t place = 0;
    for (; place < members.size() && reels[scope.reels[place]].day; ++place) {
      if (!scope.days.empty() && scope.days.back() == day_of(scope.reels[place])) continue;
      scope.days.push_back(day_of(scope.reels[place]));
      scope.starts.push_back(place);
    }
    scope.starts.push_back(place);
  }
}

Patterns::BestByKind Patterns::scan(std::span<const double> scores, bool is_thorough) const {
  const auto count = static_cast<double>(reels_);
  const double mean = std::accumulate(scores.begin(), scores.end(), 0.0) / count;
  BestByKind best;
  std::vector<double> before;  // The sum of a scope's scores up to each of its reels.
  for (const Scope& scope : scopes_) {
    if (scope.where.size() > 1 && !is_thorough) break;
    const auto offer = [&](PatternKind kind, WeightedSums sums, double penalty, size_t first, size_t end) {
      const double variance = sums.ww - square(sums.w) / count;
      const double evidence =
          variance > 1e-9 ? square(sums.wx) / (2 * variance) - penalty - scope.penalty : -HUGE_VAL;
      if (Found& own = best[2 * static_cast<size_t>(kind) + (sums.wx < 0 ? 1 : 0)]; evidence > own.evidence)
        own = {evidence, penalty + scope.penalty, &scope, first, end};
    };
    before.assign(1, 0);
    for (const size_t k : scope.reels) before.push_back(before.back() + scores[k] - mean);
    const auto between = [&](size_t first, size_t end) {
      const auto reels = static_cast<double>(end - first);
      return WeightedSums{reels, reels, before[end] - before[first]};
    };
    offer(PatternKind::difference, between(0, scope.reels.size()), 0, 0, 0);
    const size_t days = scope.days.size();
    const double of_day = std::log(std::max<size_t>(days, 1));
    WeightedSums ramp;
    for (size_t d = days; d-- > 1;) {
      const WeightedSums later = between(scope.starts[d], scope.starts[days]);
      if (later.w > 1) offer(PatternKind::step, later, of_day, d, days);
      // A ramp that starts a day earlier lifts all the later reels by that day.
      const double lift = (scope.days[d] - scope.days[d - 1]) / (scope.days.back() - scope.days.front());
      ramp = {ramp.w + lift * later.w, ramp.ww + lift * (2 * ramp.w + lift * later.w),
              ramp.wx + lift * later.wx};
      if (d + 2 < days) offer(PatternKind::drift, ramp, d == 1 ? 1 : of_day + 1, d - 1, days);
    }
    // One that has all the reels from the first day on is a step, seen from its other side.
    const size_t stride = days / kMostEdges + 1;
    for (size_t first = scope.where.empty() ? 1 : 0; first < days && is_thorough; first += stride) {
      for (size_t end = first + stride; end < days; end += stride) {
        const WeightedSums within = between(scope.starts[first], scope.starts[end]);
        if (within.w > 1) offer(PatternKind::excursion, within, 2 * of_day, first, end);
      }
    }
  }
  return best;
}

double Patterns::best_evidence(std::span<const double> scores) const {
  return std::ranges::max(scan(scores, false), {}, &Found::evidence).evidence;
}

Pattern Patterns::pattern_of(Pattern::Kind kind, const Found& found) const {
  const Scope& scope = *found.scope;
  Pattern pattern{.kind = kind, .where = scope.where, .penalty = found.penalty};
  pattern.weights = pattern.weights_now = Eigen::VectorXd::Zero(static_cast<Eigen::Index>(reels_));
  for (const size_t k : scope.reels)
    pattern.weights_now[static_cast<Eigen::Index>(k)] = kind == PatternKind::excursion ? 0 : 1;
  if (kind == PatternKind::difference) {
    pattern.weights = pattern.weights_now;
    return pattern;
  }
  const double from = scope.days[found.first], until = scope.days[found.end - 1];
  pattern.from = from;
  if (kind != PatternKind::step) pattern.until = until;
  for (size_t d = found.first; d < found.end; ++d) {
    for (size_t place = scope.starts[d]; place < scope.starts[d + 1]; ++place)
      pattern.weights[static_cast<Eigen::Index>(scope.reels[place])] =
          kind == PatternKind::drift ? (scope.days[d] - from) / (until - from) : 1;
  }
  return pattern;
}

std::vector<Pattern> Patterns::best_of_each_kind(std::span<const double> scores) const {
  const BestByKind best = scan(scores, true);
  std::vector<Pattern> patterns;
  for (size_t i = 0; i < best.size(); ++i) {
    if (best[i].scope != nullptr) patterns.push_back(pattern_of(static_cast<PatternKind>(i / 2), best[i]));
  }
  return patterns;
}

TwoGroups::TwoGroups(std::vector<double> scores) {
  std::ranges::sort(scores);
  const auto count = static_cast<double>(scores.size());
  const double mean = std::accumulate(scores.begin(), scores.end(), 0.0) / count;
  double total = 1e-300;
  for (const double score : scores) total += square(score - mean);
  double below = 0;
  for (size_t low = 1; low < scores.size(); ++low) {
    below += scores[low - 1] - mean;
    const double share = static_cast<double>(low) / count;
    const double apart = -below / (count * share * (1 - share));
    const double within = std::max(total + below * apart, 1e-12 * total);
    const double entropy = -count * (share * std::log(share) + (1 - share) * std::log(1 - share));
    if (const double own = count / 2 * std::log(total / within) - entropy; own > evidence) {
      std::tie(evidence, distance, separation) = std::tuple(own, apart, apart / std::sqrt(within / count));
      std::tie(boundary, penalty) = std::pair(std::midpoint(scores[low - 1], scores[low]), entropy);
    }
  }
}

Pattern TwoGroups::as_pattern(std::span<const double> scores) const {
  Pattern pattern{.kind = PatternKind::population, .penalty = penalty};
  pattern.weights =
      (Eigen::VectorXd::Map(scores.data(), std::ssize(scores)).array() > boundary).cast<double>();
  if (pattern.weights.mean() > 0.5) pattern.weights = 1 - pattern.weights.array();
  pattern.weights_now = pattern.weights;
  return pattern;
}

}  // namespace twinyield
