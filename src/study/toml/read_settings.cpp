#include "study/toml/read_settings.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>

#include "study/size_limits.h"
#include "study/toml/read_limits.h"

namespace twinyield {
namespace {

std::optional<double> read_frequency(const Field& field) {
  return field.quantity({Dimension::frequency}, {kLowestFrequency, kHighestFrequency});
}

/// Returns the values in order and each once, or none after a problem.
template <class Read>
std::vector<double> read_sorted_list(const Field& list, size_t most, Read read) {
  const std::vector<Field> entries = list.entries();
  if (entries.empty() || entries.size() > most) {
    list.reject(fmt::format("must list from 1 to {} values", most));
    return {};
  }
  std::set<double> values;
  const size_t problems_before = list.problems().count();
  for (const Field& entry : entries) values.insert(read(entry).value_or(0));
  if (list.problems().count() != problems_before) return {};
  return {values.begin(), values.end()};
}

std::vector<double> read_grid(const Field& table) {
  const auto start = read_frequency(table["start"].required("start, stop and points, or a list of values"));
  const auto stop = read_frequency(table["stop"].required("the highest frequency, such as \"20 GHz\""));
  const auto points = table["points"].required("the number of frequencies").whole_number(1, kMaxFrequencies);
  const bool logarithmic = table["spacing"].choice({"linear", "log"}) == 1;
  if (!start || !stop || !points) return {};
  if (*points == 1 && *start == *stop) return {*start};
  if (*stop <= *start * (1 + 1e-9)) {
    table["stop"].reject(
        fmt::format("must exceed frequency.start ({})", format_quantity(*start, Dimension::frequency)));
    return {};
  }
  if (*points == 1) {
    table["points"].reject("cannot reach from start to stop; for one frequency, make them equal");
    return {};
  }
  std::vector<double> grid(*points, *stop);
  const auto steps = static_cast<double>(*points - 1);
  for (size_t i = 0; i + 1 < grid.size(); ++i) {
    const auto step = static_cast<double>(i);
    grid[i] = logarithmic ? *start * std::pow(*stop / *start, step / steps)
                          : *start + step * ((*stop - *start) / steps);
  }
  return grid;
}

}  // namespace

std::vector<double> read_frequencies(const Field& table) {
  table.required("a table with start, stop and points, or values")
      .expect_table({"start", "stop", "points", "spacing", "values"});
  if (!table.is(Node::Kind::table)) return {};
  if (!table["values"]) return read_grid(table);
  for (const auto* key : {"start", "stop", "points", "spacing"}) {
    if (table[key]) table[key].reject("cannot stand beside frequency.values; give one or the other");
  }
  return read_sorted_list(table["values"], kMaxFrequencies, read_frequency);
}

double read_port_impedance(const Field& table) {
  table.expect_table({"impedance"});
  return table["impedance"]
      .quantity({Dimension::impedance}, {0.1, 1e5})
      .value_or(StudyDefinition().port_impedance);
}

SectionOptions read_model(const Field& table) {
  table.expect_table(
      {"cross_section", "line", "dielectric", "dielectric_frequency", "surrogate", "precision"});
  SectionOptions options;
  table["cross_section"].choose({"field", "conformal"}, options.model);
  table["dielectric"].choose({"causal", "constant"}, options.dielectric);
  options.dielectric_frequency =
      read_frequency(table["dielectric_frequency"]).value_or(options.dielectric_frequency);
  options.surrogate = table["surrogate"].flag().value_or(options.surrogate);
  return options;
}

SamplingPlan read_sampling(const Field& table) {
  table.expect_table({"samples", "seed", "method"});
  SamplingPlan plan;
  plan.samples = table["samples"].whole_number(1, kMaxSamples).value_or(plan.samples);
  plan.seed = table["seed"].whole_number(0, std::numeric_limits<int64_t>::max()).value_or(plan.seed);
  table["method"].choose({"sobol", "random", "latin"}, plan.method);
  return plan;
}

OutputOptions read_output(const Field& table, const StudyDefinition& study) {
  table.expect_table({"metrics", "quantiles", "scalar_frequency", "curves"});
  OutputOptions output;
  std::vector<std::string> choices = metric_names(study.nominal.type);
  choices.emplace_back("all");
  std::set<size_t> chosen;
  for (const Field& entry : table["metrics"].entries()) chosen.insert(entry.choice(choices).value_or(0));
  const bool all = !table["metrics"] || chosen.contains(choices.size() - 1);
  for (size_t i = 0; i < choices.size(); ++i) {
    const CurveMetric* curve_metric = find_curve_metric(choices[i], study.link);
    if (curve_metric != nullptr &&
        ((all && (curve_metric->is_usual() || !study.along.empty())) || chosen.contains(i)))
      output.metrics.push_back(curve_metric);
    if (const ScalarMetric* scalar = find_scalar_metric(choices[i])) output.scalars.push_back(scalar);
  }
  if (table["quantiles"]) {
    output.quantiles = read_sorted_list(table["quantiles"], kMaxQuantiles, [](const Field& entry) {
      return entry.quantity({Dimension::none}, {0, 1});
    });
  }
  output.scalar_frequency = read_frequency(table["scalar_frequency"]).value_or(output.scalar_frequency);
  output.curves = table["curves"].flag().value_or(output.curves);
  return output;
}

}  // namespace twinyield
