#include "analysis/comparison.h"

#include <algorithm>
#include <cmath>

#include "io/columns.h"
#include "io/result_format.h"
#include "line/losses.h"
#include "twinyield/error.h"

namespace twinyield {
namespace {

/// Of the cables that can exist.
double share_better_than(const Hdf5Node& column, double worst, bool largest_is_worst) {
  uint64_t possible = 0;
  uint64_t better = 0;
  for_each_value(column, [&](uint64_t /*sample*/, double value) {
    ++possible;
    better += (largest_is_worst ? value < worst : value > worst) ? 1 : 0;
  });
  return static_cast<double>(better) / static_cast<double>(std::max<uint64_t>(possible, 1));
}

/// `on_grid` holds the study's frequencies from `first` on.
MetricComparison compare_metric(const Hdf5Node& file, const StudyDefinition& study, const CurveMetric& metric,
                                const Network& on_grid, size_t first) {
  const std::string name(metric.name);
  const std::vector<double> measured = losses_of(on_grid, metric);
  const std::vector<double>& probabilities = study.output.quantiles;
  const auto middle = std::ranges::min_element(probabilities, {}, [](double p) { return std::abs(p - 0.5); });
  const Hdf5Node quantiles = file.child("statistics/" + name + "/quantiles");
  const std::vector<double> low = quantiles.read(0, 1);
  const std::vector<double> median = quantiles.read(middle - probabilities.begin(), 1);
  const std::vector<double> high = quantiles.read(probabilities.size() - 1, 1);
  if (low.size() != study.frequencies.size()) throw Hdf5Error("its statistics do not match its study");

  const double slack = quantiles.number("largest_error") + (metric.unit() == "dB" ? 1e-6 : 1e-18);
  size_t inside = 0;
  std::vector<double> distances;
  for (size_t i = 0; i < measured.size(); ++i) {
    inside += measured[i] >= low[first + i] - slack && measured[i] <= high[first + i] + slack ? 1 : 0;
    distances.push_back(measured[i] - median[first + i]);
  }
  std::ranges::sort(distances);
  const bool largest = worst_is_largest(metric.loss);
  MetricComparison found{name,
                         std::string(metric.unit()),
                         as_worst(measured[place_of_worst(measured, metric.loss)], worst_of(metric.loss)),
                         std::nullopt,
                         static_cast<double>(inside) / static_cast<double>(measured.size()),
                         distances[distances.size() / 2]};
  if (measured.size() == study.frequencies.size()) {
    found.worse_than = share_better_than(file.child("worst/" + name), found.worst, largest);
  }
  return found;
}

LimitComparison compare_limit(const StudyDefinition& study, const Limit& limit, const Network& mixed) {
  LimitComparison found{limit.name, std::string(limit.unit()), std::nullopt};
  if (limit.curve == nullptr) return found;
  std::vector<const CurveMetric*> metrics{limit.curve};
  if (limit.at_both_ends)
    metrics.push_back(find_curve_metric(std::string(limit.curve->name) + std::string(kEnd2)));
  for (const CurveMetric* metric : metrics) {
    const std::vector<double> measured = losses_of(mixed, *metric);
    for (size_t f = 0; f < measured.size(); ++f) {
      for (const Mask& mask : limit.masks) {
        const std::optional<double> bound = mask.at(mixed.frequencies[f]);
        if (!bound) continue;
        const double margin = mask.is_upper ? *bound - measured[f] : measured[f] - *bound;
        if (margin < found.margin.value_or(INFINITY))
          std::tie(found.margin, found.frequency) = std::pair(margin, mixed.frequencies[f]);
      }
    }
  }
  found.whole_band = true;
  for (size_t f = 0; f < study.frequencies.size(); ++f) {
    const bool binds = std::isfinite(limit.low[f]) || std::isfinite(limit.high[f]);
    if (binds && !reaches(mixed, study.frequencies[f])) found.whole_band = false;
  }
  return found;
}

}  // namespace

std::vector<double> losses_of(const Network& mixed, const CurveMetric& metric) {
  // A measured link is not symmetric, whatever the study's was.
  const Loss loss = find_curve_metric(metric.name, Link::any)->loss;
  std::vector<double> losses(tiles_for(mixed.frequencies.size()) * kTileSize);
  ScatteringTile tile{};
  Tile frequencies{};
  const size_t driven = driven_end(loss);
  for (size_t f = 0; f < mixed.frequencies.size(); ++f) {
    const size_t lane = f % kTileSize;
    const size_t common = mixed.ports == 4 ? 2 : 0;
    frequencies[lane] = std::max(mixed.frequencies[f], 1.0);
    for (size_t end = 0; end < 2; ++end) {
      Modal<ComplexTile>& block = end == driven ? tile.reflected : tile.through;
      block.dd.set(lane, mixed(f, end, driven));
      block.cc.set(lane, mixed(f, end + common, driven + common));
      block.dc.set(lane, mixed(f, end + common, driven));
      (end == driven ? tile.reflected_from_common : tile.through_from_common)
          .set(lane, mixed(f, end, driven + common));
    }
    if (lane + 1 == kTileSize || f + 1 == mixed.frequencies.size())
      find_curve(tile, loss, frequencies, &losses[f - lane]);
  }
  losses.resize(mixed.frequencies.size());
  return losses;
}

Comparison compare(const std::filesystem::path& result, const StudyDefinition& study, const Network& mixed) {
  const auto reached = [&](double frequency) { return reaches(mixed, frequency); };
  const auto first = std::ranges::find_if(study.frequencies, reached);
  const std::span<const double> shared(first, std::find_if_not(first, study.frequencies.end(), reached));
  if (shared.empty()) throw InputError("it reaches none of the result's frequencies");
  const Network on_grid = interpolate(mixed, shared);
  return reading_result(result, [&](const Hdf5Node& file) {
    Comparison comparison{shared.size(), {}, {}};
    for (const CurveMetric* metric : study.output.metrics) {
      comparison.metrics.push_back(
          compare_metric(file, study, *metric, on_grid, first - study.frequencies.begin()));
    }
    for (const Limit& limit : study.limits) comparison.limits.push_back(compare_limit(study, limit, mixed));
    return comparison;
  });
}

}  // namespace twinyield
