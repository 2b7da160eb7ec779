#include "study/toml/passes.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "cable/dielectrics.h"
#include "math/constants.h"
#include "study/size_limits.h"

namespace twinyield {
namespace {

/// Returns the values in order and each once, or none after a problem.
std::vector<double> read_sorted_list(const Field& list, size_t most) {
  const std::vector<Field> entries = list.entries();
  if (entries.empty() || entries.size() > most) {
    list.reject(fmt::format("must list from 1 to {} values", most));
    return {};
  }
  std::set<double> values;
  const size_t problems_before = list.problems().count();
  for (const Field& entry : entries) values.insert(entry.quantity().value_or(0));
  if (list.problems().count() != problems_before) return {};
  return {values.begin(), values.end()};
}

/// Returns enough points to draw each ripple, up to a number that keeps a result small. It grows by doubling,
/// so that similar cables share a grid.
uint64_t points_to_draw(double width, const Cable& cable) {
  constexpr uint64_t kFewestSteps = 200;
  constexpr uint64_t kMostSteps = 1600;
  const double ripples = width * 2 * cable.length * std::sqrt(highest_permittivity(cable)) / kSpeedOfLight;
  uint64_t steps = kFewestSteps;
  while (steps < kMostSteps && static_cast<double>(steps) < 2 * ripples) steps *= 2;
  return width > 0 ? steps + 1 : 1;
}

std::vector<double> read_grid(const Field& table, const StudyDefinition& study) {
  const auto start = table["start"].required("start and stop, or a list of values").quantity();
  const auto stop = table["stop"].required("the highest frequency, such as \"20 GHz\"").quantity();
  const std::optional<uint64_t> points =
      study.judges_band && !table["points"]
          ? points_to_draw(stop.value_or(0) - start.value_or(0), study.nominal)
          : table["points"].required("the number of frequencies that are judged").whole_number();
  const bool logarithmic = table["spacing"].choice() == 1;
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

/// An end that is left out, or is 0 Hz, is the study's own.
std::optional<Band> read_fit_band(const Field& band, double lowest, double highest) {
  if (!band) return std::nullopt;
  const std::vector<Field> ends =
      band.is(Node::Kind::table) ? std::vector{band["from"], band["to"]} : band.entries();
  if (band.is(Node::Kind::table)) band.check_table();
  std::array found{0.0, HUGE_VAL};
  for (size_t i = 0; i < 2 && ends.size() == 2; ++i)
    found[i] = ends[i].quantity({Dimension::frequency}, {0, kHighestFrequency}).value_or(found[i]);
  if (ends.size() != 2 || found[0] >= found[1]) {
    band.reject(R"(must be its lowest and its highest frequency, as ["50 MHz", "19 GHz"])");
    return std::nullopt;
  }
  return Band{found[0] < kLowestFrequency ? lowest : found[0], std::isinf(found[1]) ? highest : found[1]};
}

void choose_fit_bands(const Field& field, std::span<const Field> limit_tables, StudyDefinition& study) {
  const Band whole{study.frequencies.front(), study.frequencies.back()};
  const std::optional<Band> stated = read_fit_band(field, whole.from, whole.to);
  study.output.scalar_band = stated.value_or(whole);
  std::optional<Band> stored = stated;
  for (size_t l = 0; l < study.limits.size(); ++l) {
    Limit& limit = study.limits[l];
    if (limit.metric->source != Source::band) continue;
    limit.fit_band = study.output.scalar_band;
    if (!limit.metric->is_curve()) continue;
    Band own{HUGE_VAL, 0};
    for (const Mask& mask : limit.masks)
      own = {std::min(own.from, study.band_of(mask).from), std::max(own.to, study.band_of(mask).to)};
    limit.fit_band = stated.value_or(own.from < own.to ? own : whole);
    stored = stored.value_or(limit.fit_band);
    if (stated && own.from <= own.to && !(stated->holds(own.from) && stated->holds(own.to))) {
      study.warn(
          limit_tables[l].path() +
          " reaches beyond output.fit_band, where the fit is extrapolated; from and to narrow the limit");
    }
  }
  study.output.fit_band = stored.value_or(whole);
  for (const auto& [metric, band] : study.band_metrics()) {
    const auto fitted = std::ranges::count_if(study.frequencies, std::bind_front(&Band::holds, band));
    if (fitted >= 5 || !study.continuous_parts_of(band).empty()) continue;
    field.complain(
        fmt::format("{} needs at least 5 frequencies within its band of {} to {}, and the study has {}",
                    metric->name, hertz(band.from), hertz(band.to), fitted));
  }
}

}  // namespace

void read_frequencies(const Field& table, StudyDefinition& study) {
  if (!table.required("a table with start and stop, or values").is(Node::Kind::table)) return;
  study.judges_band = table["judge"].choice().value_or(table["values"] ? 1 : 0) == 0;
  study.frequencies =
      table["values"] ? read_sorted_list(table["values"], kMaxFrequencies) : read_grid(table, study);
}

void read_settings(const Field& root, StudyDefinition& study) {
  root.check_table();
  for (const Key& table : root.key().keys) {
    if (table.type != Key::Type::table || table.is_list) continue;
    root[table.name].check_table();
    for (const Key& key : table.keys) {
      if (!key.is_setting() || (key.is_required && !root[table.name])) continue;
      const Field field = root[table.name][key.name];
      if (const std::optional<double> value = field.setting()) study.settings[field.path()] = *value;
    }
  }
  study.section = {study.setting<SectionModel>("model.cross_section"),
                   study.setting<DielectricModel>("model.dielectric"),
                   study.setting("model.dielectric_frequency"), study.setting<bool>("model.surrogate"),
                   study.setting<bool>("model.full_wave")};
  study.line = study.setting<LineModel>("model.line");
  study.port_impedance = study.setting("ports.impedance");
  study.sampling = {study.setting<SamplingMethod>("sampling.method"),
                    study.setting<uint64_t>("sampling.samples"),
                    root["sampling"]["seed"].whole_number().value_or(0)};
}

OutputOptions read_output(const Field& table, const StudyDefinition& study) {
  OutputOptions output;
  std::vector<std::string> choices = metric_names(study.nominal.type);
  choices.emplace_back("all");
  std::set<std::string> chosen;
  for (const Field& entry : table["metrics"].entries())
    chosen.insert(read_metric_name(entry, study.nominal.type, choices).value_or(""));
  const bool all = !table["metrics"] || chosen.contains("all");
  for (const std::string& name : metric_names(study.nominal.type)) {
    const Metric& metric = metric_named(name);
    // A cable that varies along its length differs at end 2, and has a skew that changes with frequency.
    const bool shows_variation = metric.source == Source::point && (metric.loss || metric.end() == 0);
    const bool is_implied = metric.is_curve()
                                ? all && (metric.is_usual() || (shows_variation && !study.along.empty()))
                                : metric.is_usual();
    if (is_implied || chosen.contains(name))
      (metric.is_curve() ? output.metrics : output.scalars).push_back(&metric);
  }
  if (table["quantiles"]) output.quantiles = read_sorted_list(table["quantiles"], kMaxQuantiles);
  output.scalar_frequency = study.setting("output.scalar_frequency");
  output.states_scalar_frequency = static_cast<bool>(table["scalar_frequency"]);
  output.curves = study.setting<bool>("output.curves");
  output.per_cable = study.setting<bool>("output.per_cable");
  if (output.curves && !output.per_cable)
    table["curves"].reject("stores every cable's curves, which output.per_cable = false rules out");
  return output;
}

void complete_output(const Field& table, std::span<const Field> limit_tables, StudyDefinition& study) {
  OutputOptions& output = study.output;
  const auto add = [&](const Metric* metric) {
    std::vector<const Metric*>& stored = metric->is_curve() ? output.metrics : output.scalars;
    if (std::ranges::count(stored, metric) == 0) stored.push_back(metric);
  };
  for (const Limit& limit : study.limits) {
    if (limit.metric->source == Source::point) continue;
    add(limit.metric);
    if (limit.computed.size() > 1) add(limit.metric->at_end2);
  }
  if (!study.frequencies.empty()) choose_fit_bands(table["fit_band"], limit_tables, study);
}

}  // namespace twinyield
