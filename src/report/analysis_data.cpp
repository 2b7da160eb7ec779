#include <algorithm>
#include <nlohmann/json.hpp>

#include "report/page_data.h"
#include "results/allocation_table.h"
#include "results/sensitivity_file.h"
#include "results/sweep_file.h"

namespace twinyield::report {
namespace {

Json as_json(std::span<const SobolIndex> indices) {
  Json list = Json::array();
  for (const SobolIndex& index : indices)
    list.push_back(rounded(std::array{index.value, index.low, index.high}, 4));
  return list;
}

Json as_json(const SensitivitySummary::Output& output) {
  return {{"name", output.name},
          {"meaning", output.meaning},
          {"unit", output.unit},
          {"std", output.indices.standard_deviation},
          {"total", as_json(output.indices.total)},
          {"first", as_json(output.indices.first)}};
}

}  // namespace

Json sweep_data(const Hdf5Node& file) {
  constexpr int kYieldDigits = 8;
  const SweepSummary sweep = read_sweep_summary(file);
  if (sweep.axes.empty() || sweep.yield.empty()) throw Hdf5Error("it has no axes");
  Json json{{"plain", sweep.is_plain()},
            {"samples", std::ranges::max(sweep.samples)},
            {"invalid", std::ranges::max(sweep.invalid)},
            {"unsolved", std::ranges::max(sweep.unsolved)},
            {"surrogate_error", std::ranges::max(sweep.surrogate_error)},
            {"yield", rounded(sweep.yield, kYieldDigits)},
            {"yield_low", rounded(sweep.yield_low, kYieldDigits)},
            {"yield_high", rounded(sweep.yield_high, kYieldDigits)},
            {"axes", Json::array()},
            {"limits", Json::array()},
            {"metrics", Json::array()}};
  for (const SweptKey& axis : sweep.axes)
    json["axes"].push_back({{"key", axis.key},
                            {"unit", axis.unit},
                            {"values", axis.values},
                            {"labels", axis.labels},
                            {"words", axis.has_words()}});
  for (const SweepSummary::Limit& limit : sweep.limits) {
    json["limits"].push_back(
        {{"name", limit.name},
         {"unit", limit.unit},
         {"values", sweep.is_plain() ? rounded(limit.worst_margin) : rounded(limit.yield, kYieldDigits)}});
  }
  for (const SweepSummary::Metric& metric : sweep.metrics) {
    const auto first_equal = std::ranges::find(sweep.metrics, metric.mean, &SweepSummary::Metric::mean);
    if (&*first_equal != &metric && first_equal != sweep.metrics.end()) continue;
    json["metrics"].push_back({{"name", metric.name},
                               {"unit", metric.unit},
                               {"is_curve", metric.is_curve},
                               {"values", rounded(metric.mean, 6)}});
  }
  return json;
}

Json sensitivity_data(const Hdf5Node& file) {
  const SensitivitySummary summary = read_sensitivity(file);
  Json json{{"samples", summary.samples},
            {"cables", summary.cables},
            {"surrogate_error", summary.surrogate_error},
            {"inputs", summary.inputs},
            {"groups", summary.groups},
            {"separate", summary.separate_factors()},
            {"frequency", rounded(summary.frequencies, 7)},
            {"outputs", Json::array()},
            {"over_frequency", Json::array()}};
  for (const SensitivitySummary::Output& output : summary.outputs) json["outputs"].push_back(as_json(output));
  if (summary.existence)
    json["outputs"].push_back(as_json({"existence", "whether a cable can exist", "1", *summary.existence}));
  for (const auto& [metric, indices] : summary.distinct_over_frequency()) {
    Json totals = Json::array();
    for (const size_t factor : summary.separate_factors()) {
      std::vector<double> curve(indices.size());
      std::ranges::transform(indices, curve.begin(),
                             [&](const SobolIndices& at) { return at.total[factor].value; });
      totals.push_back(rounded(curve, 3));
    }
    json["over_frequency"].push_back({{"metric", metric}, {"totals", totals}});
  }
  return json;
}

Json allocation_data(const Hdf5Node& file) {
  const AllocationTable table = read_allocation(file);
  Json json{{"target", table.target},
            {"cpk", table.cpk},
            {"yield_before", table.yield_before},
            {"rows", Json::array()}};
  for (const AllocationTable::Row& row : table.rows) {
    json["rows"].push_back({{"input", row.input},
                            {"unit", row.unit},
                            {"bounded", row.is_bounded()},
                            {"held", row.held},
                            {"factor", row.factor},
                            {"before", row.before.by_name()},
                            {"after", row.after.by_name()}});
  }
  return json;
}

}  // namespace twinyield::report
