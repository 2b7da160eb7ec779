#include "analyses/sensitivity/outputs.h"

#include <fmt/format.h>

#include <algorithm>

#include "engine/population.h"

namespace twinyield {

std::vector<RankedOutput> outputs_to_rank(const Engine& engine) {
  const StudyDefinition& study = engine.study();
  std::vector<RankedOutput> outputs;
  const bool balanced = all_are_balanced(study);
  // In balanced cables, mode conversion and skew are only round-off error, whose indices would be noise.
  const auto is_rounding = [&](const CurveMetric* metric, const ScalarMetric* scalar) {
    if (metric == nullptr) return balanced && scalar->measures_imbalance;
    return balanced && !study.has_fixtures() && measures_imbalance(metric->curve);
  };
  for (size_t l = 0; l < study.limits.size(); ++l) {
    const Limit& limit = study.limits[l];
    if (limit.has_source(ScalarSource::assembly)) {
      // The indices are of one pair's inputs, and all that a pair adds to this skew is its delay.
      const auto delay = std::ranges::find(study.output.scalars, Scalar::delay, &ScalarMetric::scalar);
      outputs.push_back({limit.name, "delay of one pair, whose spread makes pair_to_pair_skew",
                         Dimension::time, &CableRows::scalars,
                         static_cast<size_t>(delay - study.output.scalars.begin())});
      continue;
    }
    outputs.push_back({limit.name, fmt::format("margin of {}", limit.metric()), limit.dimension(),
                       &CableRows::margins, l, is_rounding(limit.curve_metric, limit.scalar_metric)});
  }
  if (study.limits.empty()) {
    for (size_t m = 0; m < study.output.metrics.size(); ++m) {
      const CurveMetric* metric = study.output.metrics[m];
      outputs.push_back({std::string(metric->name), "worst value", metric->dimension(), &CableRows::worst, m,
                         is_rounding(metric, nullptr)});
    }
    for (size_t s = 0; s < study.output.scalars.size(); ++s) {
      const ScalarMetric* metric = study.output.scalars[s];
      if (metric->source == ScalarSource::assembly) continue;
      outputs.push_back({std::string(metric->name), std::string(metric->meaning), metric->dimension,
                         &CableRows::scalars, s, is_rounding(nullptr, metric)});
    }
  }
  const CableRows nominal = engine.nominal_row();
  for (RankedOutput& output : outputs) {
    if (output.dimension == Dimension::loss) continue;
    output.step = output.dimension == Dimension::time ? 1e-12 : 1;
    // The offset is rounded, so that shards on different processors agree on it.
    output.offset = output.step * std::round(output.column_of(nominal)[0] / output.step);
  }
  return outputs;
}

StudyDefinition with_ranked_metrics_only(StudyDefinition study) {
  if (study.limits.empty()) return study;
  std::vector<const CurveMetric*> kept = conversions_of(study);
  // A TDR and an ild decide which frequencies are solved, and those must be the ones that the run's surrogate
  // is made for.
  std::ranges::copy_if(study.output.metrics, std::back_inserter(kept), needs_whole_response,
                       &CurveMetric::curve);
  study.output.metrics = std::move(kept);
  return study;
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
