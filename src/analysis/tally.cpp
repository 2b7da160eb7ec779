#include "analysis/tally.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "cable/status.h"
#include "stats/binomial.h"

namespace twinyield {
namespace {

Share share_of(uint64_t passed, uint64_t samples) {
  const auto [low, high] = share_interval(passed, samples);
  return {static_cast<double>(passed) / static_cast<double>(samples), low, high};
}

/// With no branch to mispredict, as std::lower_bound has for every cable.
size_t place_of(double frequency, std::span<const double> grid) {
  size_t place = 0;
  for (size_t left = grid.size(); left > 1; left -= left / 2)
    place += grid[place + left / 2] <= frequency ? left / 2 : 0;
  return place;
}

}  // namespace

void Tally::Spread::add(double value, uint64_t sample) {
  if (count++ == 0) {
    pivot = min = max = value;
    min_sample = max_sample = sample;
  }
  sum += value - pivot;
  sum_of_squares += (value - pivot) * (value - pivot);
  if (value < min) std::tie(min, min_sample) = std::pair(value, sample);
  if (value > max) std::tie(max, max_sample) = std::pair(value, sample);
}

MetricSummary Tally::Spread::summary(std::string_view name, std::string_view unit, double nominal) const {
  const double shift = sum / static_cast<double>(count);
  const double variance = std::max(sum_of_squares / static_cast<double>(count) - shift * shift, 0.0);
  return {std::string(name), std::string(unit), nominal, pivot + shift, std::sqrt(variance), min, max,
          std::nullopt};
}

Tally::Tally(const StudyDefinition& study)
    : study_(study),
      worst_(study.output.metrics.size()),
      scalars_(study.output.scalars.size()),
      limits_(study.limits.size()) {
  for (size_t l = 0; l < limits_.size(); ++l) limits_[l].tightest.resize(study.limits[l].low.size());
}

void Tally::add(const CableRows& rows) {
  samples_ += rows.status.size();
  std::vector<size_t> possible;
  possible.reserve(rows.status.size());
  for (size_t k = 0; k < rows.status.size(); ++k) {
    if (rows.status[k] == 0) {
      possible.push_back(k);
    } else {
      ++impossible_[rows.status[k]];
    }
  }
  const auto add_column = [&](Spread& kept, const std::vector<double>& column) {
    // A copy stays in registers.
    Spread spread = kept;
    for (const size_t k : possible) spread.add(column[k], rows.first + k);
    kept = spread;
  };
  for (size_t m = 0; m < worst_.size(); ++m) add_column(worst_[m], rows.worst[m]);
  for (size_t s = 0; s < scalars_.size(); ++s) add_column(scalars_[s], rows.scalars[s]);
  std::vector<uint8_t> fails(rows.status.size());
  for (size_t l = 0; l < limits_.size(); ++l) {
    LimitCount& limit = limits_[l];
    const std::vector<double>& frequencies = rows.margin_frequencies[l];
    add_column(limit.margin, rows.margins[l]);
    if (!possible.empty() && limit.margin.min_sample >= rows.first)
      limit.worst_frequency = frequencies[limit.margin.min_sample - rows.first];
    const bool curve = study_.limits[l].curve != nullptr;
    for (const size_t k : possible) {
      ++limit.tightest[curve ? place_of(frequencies[k], study_.frequencies) : 0];
      const uint8_t passes = rows.margins[l][k] >= 0 ? 1 : 0;
      limit.passed += passes;
      fails[k] |= 1 - passes;
    }
  }
  passed_ += possible.size() - std::ranges::count(fails, 1);
}

YieldSummary Tally::summary(const CableRows& nominal) const {
  YieldSummary summary;
  summary.title = study_.title;
  summary.seed = study_.sampling.seed;
  summary.samples = samples_;
  summary.passed = passed_;
  summary.yield = share_of(passed_, samples_);
  for (const auto& [status, count] : impossible_) {
    summary.impossible.push_back({status, describe(static_cast<Status>(status)), count});
    summary.invalid += count;
  }
  if (summary.invalid == samples_) {
    throw InputError(
        fmt::format("none of the {} cables can exist: {}", samples_, summary.impossible.front().reason));
  }
  for (size_t l = 0; l < limits_.size(); ++l) {
    const Limit& limit = study_.limits[l];
    const LimitCount& count = limits_[l];
    const auto busiest =
        static_cast<size_t>(std::ranges::max_element(count.tightest) - count.tightest.begin());
    summary.limits.push_back(
        {limit.name, std::string(limit.metric()), std::string(limit.unit()), share_of(count.passed, samples_),
         limit.curve != nullptr ? study_.frequencies[busiest] : study_.output.scalar_frequency,
         count.margin.min_sample, count.margin.min, count.worst_frequency});
  }
  for (size_t m = 0; m < worst_.size(); ++m) {
    const CurveMetric& metric = *study_.output.metrics[m];
    summary.metrics.push_back(worst_[m].summary(metric.name, metric.unit(), nominal.worst[m][0]));
    summary.metrics.back().worst_sample =
        worst_is_largest(metric.loss) ? worst_[m].max_sample : worst_[m].min_sample;
  }
  for (size_t s = 0; s < scalars_.size(); ++s) {
    const ScalarMetric& metric = *study_.output.scalars[s];
    summary.metrics.push_back(scalars_[s].summary(metric.name, metric.unit, nominal.scalars[s][0]));
  }
  return summary;
}

}  // namespace twinyield
