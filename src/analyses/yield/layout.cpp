#include "analyses/yield/layout.h"

#include <fmt/format.h>

#include <cmath>
#include <map>

#include "analyses/yield/frequency_statistics.h"
#include "cable/outline.h"
#include "study/size_limits.h"
#include "twinyield/error.h"

namespace twinyield {
namespace {

YieldLayout::Bound finite_part(std::span<const double> values, std::span<const double> frequencies) {
  std::map<double, double> ascending;
  for (size_t f = 0; f < values.size(); ++f) {
    if (!std::isinf(values[f])) ascending[frequencies[f]] = values[f];
  }
  YieldLayout::Bound bound;
  for (const auto& [frequency, value] : ascending) {
    bound.frequencies.push_back(frequency);
    bound.values.push_back(value);
  }
  return bound;
}

void require_within_limits(const StudyDefinition& study, const YieldLayout& layout) {
  const auto gigabytes = [](uint64_t bytes) { return static_cast<double>(bytes) / 1e9; };
  if (layout.expected_bytes() > kMaxResultBytes) {
    throw InputError(
        fmt::format("the result would take {:.0f} GB, and the limit is {:.0f} GB; lower sampling.samples{}",
                    gigabytes(layout.expected_bytes()), gigabytes(kMaxResultBytes),
                    layout.curves ? ", or set output.curves = false" : ""));
  }
  if (FrequencyStatistics::bytes_per_set(study) > kMaxStatisticsBytes) {
    throw InputError(
        fmt::format("the statistics would take {:.1f} GB of memory, and the limit is {:.0f} GB; lower "
                    "frequency.points, or list fewer output.metrics",
                    gigabytes(FrequencyStatistics::bytes_per_set(study)), gigabytes(kMaxStatisticsBytes)));
  }
}

}  // namespace

YieldLayout layout_of(const StudyDefinition& study) {
  const auto column = [](std::string_view name, std::string_view unit, std::string_view meaning) {
    return YieldLayout::Column{std::string(name), std::string(unit), std::string(meaning)};
  };
  YieldLayout layout;
  layout.study_text = study.text;
  layout.samples = study.sampling.samples;
  layout.frequencies = study.frequencies;
  layout.quantiles = study.output.quantiles;
  layout.scalar_frequency = study.output.scalar_frequency;
  layout.curves = study.output.curves;
  for (const VariedInput& varied : study.varied) {
    layout.inputs.push_back(
        column(varied.input->key, si_unit(varied.input->dimension), varied.input->meaning));
  }
  for (const CurveMetric* metric : study.output.metrics)
    layout.metrics.push_back(column(metric->name, metric->unit(), metric->meaning));
  for (const ScalarMetric* metric : study.output.scalars)
    layout.scalars.push_back(column(metric->name, metric->unit(), metric->meaning));
  for (const Limit& limit : study.limits) {
    const auto grid = limit.curve_metric != nullptr ? std::span(study.evaluated_frequencies)
                                                    : std::span(&study.output.scalar_frequency, 1);
    layout.limits.push_back(
        {limit.name, std::string(limit.unit()), finite_part(limit.low, grid), finite_part(limit.high, grid)});
  }
  for (OutlinePart& part : outline_of(study.nominal))
    layout.outline.push_back({part.name, std::move(part.points)});
  require_within_limits(study, layout);
  return layout;
}

}  // namespace twinyield
