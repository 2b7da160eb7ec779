#include "analyses/sensitivity/outputs.h"

#include <fmt/format.h>

#include <algorithm>

#include "engine/population.h"

namespace twinyield {

std::vector<RankedOutput> outputs_to_rank(const LinkModel& model) {
  const StudyDefinition& study = model.study;
  std::vector<RankedOutput> outputs;
  const bool balanced = all_are_balanced(study);
  const auto is_rounding = [&](const CurveMetric* metric, const ScalarMetric* scalar) {
    if (metric == nullptr) return balanced && scalar->measures_imbalance;
    return balanced && study.fixtures.empty() && measures_imbalance(metric->curve);
  };
  for (size_t l = 0; l < study.limits.size(); ++l) {
    const Limit& limit = study.limits[l];
    outputs.push_back({limit.name, fmt::format("margin of {}", limit.metric()), limit.dimension(),
                       [l](const Outcomes& of) -> const Outcomes::Row& { return of.margins[l]; },
                       is_rounding(limit.curve_metric, limit.scalar_metric)});
  }
  if (study.limits.empty()) {
    for (const CurveMetric* metric : study.output.metrics) {
      outputs.push_back({std::string(metric->name), "worst value", metric->dimension(),
                         [metric](const Outcomes& of) -> const Outcomes::Row& {
                           return of.worst[static_cast<size_t>(metric->curve)];
                         },
                         is_rounding(metric, nullptr)});
    }
    for (const ScalarMetric* metric : study.output.scalars) {
      outputs.push_back({std::string(metric->name), std::string(metric->meaning), metric->dimension,
                         [metric](const Outcomes& of) -> const Outcomes::Row& {
                           return of.scalars[static_cast<size_t>(metric->scalar)];
                         },
                         is_rounding(nullptr, metric)});
    }
  }
  const Outcomes nominal = std::make_unique<Batch>(model)->solve(std::span(&study.nominal, 1));
  for (RankedOutput& output : outputs) {
    if (output.dimension == Dimension::loss) continue;
    output.step = output.dimension == Dimension::time ? 1e-12 : 1;
    // Rounded, so that shards on different processors agree on it.
    output.offset = output.step * std::round(output.row(nominal)[0] / output.step);
  }
  return outputs;
}

std::vector<const CurveMetric*> conversions_of(const StudyDefinition& study) {
  std::vector<const CurveMetric*> metrics;
  const auto add = [&](const CurveMetric* metric) {
    if (metric != nullptr && is_conversion(metric->curve) &&
        std::ranges::find(metrics, metric) == metrics.end())
      metrics.push_back(metric);
  };
  for (const CurveMetric* metric : study.output.metrics) add(metric);
  for (const Limit& limit : study.limits) add(limit.curve_metric);
  return metrics;
}

}  // namespace twinyield
