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
  table.expect_table(
      {"metrics", "quantiles", "scalar_frequency", "curves", "per_cable", "rise_time", "fit_band"});
  OutputOptions output;
  std::vector<std::string> choices = metric_names(study.nominal.type);
  choices.emplace_back("all");
  std::set<std::string> chosen;
  for (const Field& entry : table["metrics"].entries())
    chosen.insert(read_metric_name(entry, study.nominal.type, choices).value_or(""));
  const bool all = !table["metrics"] || chosen.contains("all");
  for (const std::string& name : choices) {
    const CurveMetric* curve = find_curve_metric(name, study.link);
    const bool is_among_all = curve != nullptr && !needs_whole_response(curve->curve) &&
                              (curve->is_usual() || !study.along.empty());
    if (curve != nullptr && ((all && is_among_all) || chosen.contains(name))) output.metrics.push_back(curve);
    const ScalarMetric* scalar = find_scalar_metric(name);
    if (scalar != nullptr && (scalar->source == ScalarSource::line || chosen.contains(name)))
      output.scalars.push_back(scalar);
  }
  if (const Field band = table["fit_band"]) {
    const std::vector<Field> ends =
        band.is(Node::Kind::table) ? std::vector{band["from"], band["to"]} : band.entries();
    if (band.is(Node::Kind::table)) band.expect_table({"from", "to"});
    for (size_t i = 0; i < 2 && ends.size() == 2; ++i)
      output.fit_band[i] =
          ends[i].quantity({Dimension::frequency}, {0, kHighestFrequency}).value_or(output.fit_band[i]);
    if (ends.size() != 2 || output.fit_band[0] >= output.fit_band[1])
      band.reject(R"(must be its lowest and its highest frequency, as ["50 MHz", "19 GHz"])");
  }
  if (table["quantiles"]) {
    output.quantiles = read_sorted_list(table["quantiles"], kMaxQuantiles, [](const Field& entry) {
      return entry.quantity({Dimension::none}, {0, 1});
    });
  }
  output.scalar_frequency = read_frequency(table["scalar_frequency"]).value_or(output.scalar_frequency);
  output.curves = table["curves"].flag().value_or(output.curves);
  output.per_cable = table["per_cable"].flag().value_or(output.per_cable);
  if (output.curves && !output.per_cable)
    table["curves"].reject("stores every cable's curves, which output.per_cable = false rules out");
  return output;
}

void complete_output(const Field& table, std::span<const Field> limit_tables, StudyDefinition& study) {
  OutputOptions& output = study.output;
  const auto add = [](auto& metrics, const auto* metric) {
    if (std::ranges::find(metrics, metric) == metrics.end()) metrics.push_back(metric);
  };
  const auto is_in_fit = [&](double frequency) { return output.is_in_fit_band(frequency); };
  for (size_t l = 0; l < study.limits.size(); ++l) {
    const Limit& limit = study.limits[l];
    if (limit.scalar_metric != nullptr) add(output.scalars, limit.scalar_metric);
    if (limit.curve_metric == nullptr || !needs_whole_response(limit.curve_metric->curve)) continue;
    add(output.metrics, limit.curve_metric);
    if (limit.curves.size() > 1)
      add(output.metrics, find_curve_metric(limit.curve_metric->name_at_end2, study.link));
    if (limit.is_over_time() || limit.masks.empty() || study.frequencies.empty()) continue;
    if (!is_in_fit(std::max(limit.masks[0].first(), study.frequencies.front())) ||
        !is_in_fit(std::min(limit.masks[0].last(), study.frequencies.back()))) {
      study.warn(
          limit_tables[l].path() +
          " reaches beyond output.fit_band, where the fit is extrapolated; from and to narrow the limit");
    }
  }
  const bool has_deviation = std::ranges::find(output.metrics, Curve::insertion_deviation,
                                               &CurveMetric::curve) != output.metrics.end();
  const auto fitted = std::ranges::count_if(study.frequencies, is_in_fit);
  if (has_deviation && fitted < 5 && !study.frequencies.empty()) {
    table.problems().add(table["fit_band"].origin(),
                         fmt::format("ild fits four coefficients, so it needs at least 5 frequencies within "
                                     "output.fit_band, and the study has {}",
                                     fitted));
  }
}

}  // namespace twinyield
