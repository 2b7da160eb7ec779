#include "analyses/yield/tally.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "cable/status.h"
#include "stats/scans.h"
#include "study/conditions.h"

namespace twinyield {
namespace {

constexpr size_t kMaxUnsolvedNamed = 5;

/// Returns the index of the last entry of the ascending `grid` that is not above `position`. The binary
/// search has no branches, as std::lower_bound would mispredict one for every cable.
size_t place_of(double position, std::span<const double> grid) {
  size_t place = 0;
  for (size_t left = grid.size(); left > 1; left -= left / 2)
    place += grid[place + left / 2] <= position ? left / 2 : 0;
  return place;
}

/// A margin over a band may lie anywhere, and is then counted at its frequency's first three digits.
void add_round_frequencies(const StudyDefinition& study, const Limit& limit, std::vector<double>& positions) {
  for (const Mask& mask : limit.spans_frequencies() ? std::span(limit.masks) : std::span<const Mask>()) {
    for (const Band& band : study.continuous_parts_of(study.band_of(mask))) {
      for (auto power = static_cast<int>(std::log10(band.from)) - 2; std::pow(10, power + 2) <= band.to;
           ++power) {
        for (int digits = 100; digits < 1000; ++digits) {
          if (const double frequency = digits * std::pow(10, power); band.holds(frequency))
            positions.push_back(frequency);
        }
      }
    }
  }
}

}  // namespace

void Tally::Spread::add(std::span<const double> column, std::span<const size_t> solved, uint64_t first) {
  if (solved.empty()) return;
  std::vector<double> gathered;
  if (solved.size() < column.size()) {
    for (const size_t k : solved) gathered.push_back(column[k]);
    column = gathered;
  }
  moments.add(column);
  const auto sample_with = [&](double value) {
    return first + solved[std::ranges::find(column, value) - column.begin()];
  };
  const auto [least, greatest] = range_of(column);
  if (least < min) std::tie(min, min_sample) = std::pair(least, sample_with(least));
  if (greatest > max) std::tie(max, max_sample) = std::pair(greatest, sample_with(greatest));
}

void Tally::Spread::merge(const Spread& later) {
  moments.merge(later.moments);
  if (later.min < min) std::tie(min, min_sample) = std::pair(later.min, later.min_sample);
  if (later.max > max) std::tie(max, max_sample) = std::pair(later.max, later.max_sample);
}

MetricSummary Tally::Spread::summary(std::string_view name, std::string_view unit, double nominal) const {
  return {std::string(name),
          std::string(unit),
          nominal,
          std::clamp(moments.mean(), min, max),
          moments.standard_deviation(),
          min,
          max,
          std::nullopt};
}

Tally::Tally(const StudyDefinition& study)
    : study_(study),
      worst_(study.output.metrics.size()),
      scalars_(study.output.scalars.size()),
      limits_(study.limits.size()) {
  for (size_t l = 0; l < limits_.size(); ++l) {
    LimitCount& limit = limits_[l];
    const std::span<const double> positions = study.positions_of(study.limits[l]);
    limit.positions.assign(positions.begin(), positions.end());
    add_round_frequencies(study, study.limits[l], limit.positions);
    for (const Condition& condition : study.conditions) {
      const std::optional<size_t> place = place_of_limit(*condition.study, study.limits[l].name);
      if (!place) continue;
      const Limit& own = condition.study->limits[*place];
      std::ranges::copy(condition.study->positions_of(own), std::back_inserter(limit.positions));
      add_round_frequencies(*condition.study, own, limit.positions);
    }
    std::ranges::sort(limit.positions);
    limit.tightest.resize(limit.positions.size());
  }
}

void Tally::extend(uint64_t first, uint64_t cables) {
  if (samples_ == 0) first_ = first;
  // Shards differ in their block size if a borderline surrogate passes on one processor and fails on another.
  if (first != first_ + samples_) {
    throw InputError(fmt::format(
        "the shards do not join, as cable {} follows the first {}; run them all on one kind of processor",
        first, first_ + samples_));
  }
  samples_ += cables;
}

void Tally::merge(const Tally& later) {
  if (later.samples_ == 0) return;
  extend(later.first_, later.samples_);
  pairs_.merge(later.pairs_);
  assemblies_.merge(later.assemblies_);
  for (const auto& [code, count] : later.statuses_) statuses_[code] += count;
  for (const auto& [code, more] : later.first_unsolved_) {
    std::vector<uint64_t>& named = first_unsolved_[code];
    named.insert(named.end(), more.begin(), more.end());
    named.resize(std::min(named.size(), kMaxUnsolvedNamed));
  }
  for (size_t m = 0; m < worst_.size(); ++m) worst_[m].merge(later.worst_[m]);
  for (size_t s = 0; s < scalars_.size(); ++s) scalars_[s].merge(later.scalars_[s]);
  for (size_t l = 0; l < limits_.size(); ++l) {
    LimitCount& limit = limits_[l];
    const LimitCount& more = later.limits_[l];
    limit.passes.merge(more.passes);
    if (more.margin.min < limit.margin.min) limit.worst_position = more.worst_position;
    limit.margin.merge(more.margin);
    std::ranges::transform(limit.tightest, more.tightest, limit.tightest.begin(), std::plus());
  }
}

void Tally::add(const CableRows& rows) {
  extend(rows.first, rows.status.size());
  std::vector<size_t> possible;
  possible.reserve(rows.status.size());
  for (size_t k = 0; k < rows.status.size(); ++k) {
    if (rows.status[k] == 0) {
      possible.push_back(k);
    } else {
      if (++statuses_[rows.status[k]] <= kMaxUnsolvedNamed &&
          is_unsolved(static_cast<Status>(rows.status[k])))
        first_unsolved_[rows.status[k]].push_back(rows.first + k);
    }
  }
  for (size_t m = 0; m < worst_.size(); ++m) worst_[m].add(rows.worst[m], possible, rows.first);
  for (size_t s = 0; s < scalars_.size(); ++s) scalars_[s].add(rows.scalars[s], possible, rows.first);
  for (size_t l = 0; l < limits_.size(); ++l) {
    LimitCount& limit = limits_[l];
    const std::vector<double>& positions = rows.margin_positions[l];
    limit.margin.add(rows.margins[l], possible, rows.first);
    if (!possible.empty() && limit.margin.min_sample >= rows.first)
      limit.worst_position = positions[limit.margin.min_sample - rows.first];
    for (const size_t k : possible) ++limit.tightest[place_of(positions[k], limit.positions)];
  }
  count_verdicts(rows);
}

void Tally::count_verdicts(const CableRows& rows) {
  using Verdicts = std::vector<PassCount::Verdict>;
  Verdicts by_status(rows.status.size(), PassCount::kPasses);
  for (size_t k = 0; k < by_status.size(); ++k) {
    if (rows.status[k] != 0)
      by_status[k] =
          is_unsolved(static_cast<Status>(rows.status[k])) ? PassCount::kUnsolved : PassCount::kFails;
  }
  const GaugeDraws gauges(study_, rows);
  Verdicts of_pair = by_status;
  Verdicts of_assembly = by_status;
  Verdicts own(by_status.size());
  for (size_t l = 0; l < limits_.size(); ++l) {
    Verdicts& overall = study_.limits[l].is_of_assembly() ? of_assembly : of_pair;
    for (size_t k = 0; k < own.size(); ++k) {
      own[k] = rows.margins[l][k] < 0 ? PassCount::kFails : by_status[k];
      overall[k] = std::min(overall[k], own[k]);
    }
    limits_[l].passes.add(own, study_.pairs(), gauges);
  }
  pairs_.add(of_pair, study_.pairs(), gauges);
  for (size_t k = 0; k < own.size(); ++k) of_assembly[k] = std::min(of_assembly[k], of_pair[k]);
  assemblies_.add(of_assembly, study_.pairs(), gauges);
}

void Tally::count_statuses(YieldSummary& summary) const {
  for (const auto& [code, count] : statuses_) {
    const auto status = static_cast<Status>(code);
    (is_unsolved(status) ? summary.unsolved_by_cause : summary.impossible)
        .push_back({code, describe(status), count});
    (is_unsolved(status) ? summary.unsolved : summary.invalid) += count;
  }
  if (summary.invalid + summary.unsolved < samples_) return;
  const bool any_may_exist = summary.unsolved > 0;
  throw InputError(
      fmt::format("none of the {} cables can {}: {}", samples_, any_may_exist ? "be solved" : "exist",
                  (any_may_exist ? summary.unsolved_by_cause : summary.impossible).front().reason));
}

std::vector<Warning> Tally::warnings() const {
  std::vector<Warning> warnings;
  for (const auto& [code, named] : first_unsolved_) {
    const uint64_t count = statuses_.at(code);
    const std::string cause = describe(static_cast<Status>(code));
    warnings.push_back(
        {cause, fmt::format("{} of the cables could not be solved (cable {}{}), each because {}; only the "
                            "upper end of the yield's interval counts such a cable as passing",
                            count, fmt::join(named, ", "), count > named.size() ? " and more" : "", cause)});
  }
  return warnings;
}

LimitSummary Tally::summary_of(const Limit& limit, const LimitCount& count) const {
  const double tightest = count.positions[std::ranges::max_element(count.tightest) - count.tightest.begin()];
  LimitSummary summary{
      limit.name,
      std::string(limit.metric->name),
      std::string(limit.metric->unit()),
      limit.is_of_assembly() ? count.passes.of_assemblies() : count.passes.of_pairs(has_lots()),
      tightest,
      count.margin.min_sample,
      count.margin.min,
      count.worst_position};
  if (limit.metric->is_over_time()) {
    summary.tightest_time = std::exchange(summary.tightest_frequency, 0);
    summary.worst_time = std::exchange(summary.worst_frequency, 0);
  }
  if (study_.assembly) summary.assembly_yield = count.passes.of_assemblies().value;
  return summary;
}

YieldSummary Tally::summary(const CableRows& nominal) const {
  YieldSummary summary;
  summary.title = study_.title;
  summary.seed = study_.sampling.seed;
  summary.samples = samples_;
  summary.passed = pairs_.passed_pairs();
  count_statuses(summary);
  summary.yield = pairs_.of_pairs(has_lots());
  if (!study_.gauges.empty())
    summary.readings = std::ranges::min(study_.gauges, {}, &Gauge::readings).readings();
  if (study_.assembly)
    summary.assembly = {study_.pairs(), samples_ / study_.pairs(), assemblies_.passed_assemblies(),
                        assemblies_.of_assemblies()};
  for (size_t l = 0; l < limits_.size(); ++l)
    summary.limits.push_back(summary_of(study_.limits[l], limits_[l]));
  for (size_t m = 0; m < worst_.size(); ++m) {
    const Metric& metric = *study_.output.metrics[m];
    summary.metrics.push_back(worst_[m].summary(metric.name, metric.unit(), nominal.worst[m][0]));
    const size_t side =
        metric.place_of_worst(std::array{worst_[m].min, worst_[m].max}, study_.reference_of(metric));
    summary.metrics.back().worst_sample = side == 0 ? worst_[m].min_sample : worst_[m].max_sample;
  }
  for (size_t s = 0; s < scalars_.size(); ++s) {
    const Metric& metric = *study_.output.scalars[s];
    summary.metrics.push_back(scalars_[s].summary(metric.name, metric.unit(), nominal.scalars[s][0]));
  }
  return summary;
}

}  // namespace twinyield
