#include "results/summary_attributes.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "cable/status.h"
#include "text/text.h"

namespace twinyield {
namespace {

/// Each function `..._fields` names a struct's attributes once, for a Writer and a Reader alike.
struct Writer {
  const Hdf5Node& node;
  template <class T>
  void operator()(const std::string& name, const T& value) const {
    node.set(name, value);
  }
  void operator()(const std::string& name, bool value) const { node.set(name, uint64_t{value}); }
  void operator()(const std::string& name, const std::optional<double>& value) const {
    if (value) node.set(name, *value);
  }
};

struct Reader {
  const Hdf5Node& node;
  void operator()(const std::string& name, std::string& value) const { value = node.text(name); }
  void operator()(const std::string& name, bool& value) const { value = node.count(name) != 0; }
  void operator()(const std::string& name, double& value) const { value = node.number(name); }
  void operator()(const std::string& name, uint64_t& value) const { value = node.count(name); }
  void operator()(const std::string& name, std::optional<double>& value) const {
    if (node.has(name)) value = node.number(name);
  }
};

void yield_fields(auto visit, auto& share) {
  visit("yield", share.value);
  visit("yield_low", share.low);
  visit("yield_high", share.high);
}

void run_fields(auto visit, auto& summary) {
  visit("title", summary.title);
  visit("seed", summary.seed);
  visit("samples", summary.samples);
  visit("passed", summary.passed);
  visit("invalid", summary.invalid);
  yield_fields(visit, summary.yield);
}

void surrogate_fields(auto visit, auto& check) {
  visit("surrogate_used", check.used);
  visit("surrogate_solves", check.solves);
  visit("surrogate_checked", check.checked);
  visit("surrogate_error", check.error);
}

/// A result of the first release has none of these.
void later_surrogate_fields(auto visit, auto& check) {
  visit("surrogate_impedance_error", check.impedance_error);
  visit("surrogate_delay_error", check.delay_error);
  visit("surrogate_skew_error", check.skew_error);
  visit("surrogate_error_near_limits", check.error_near_limits);
  visit("surrogate_screens", check.screens);
}

void long_step_fields(auto visit, auto& check) {
  visit("long_steps_used", check.used);
  visit("long_steps_checked", check.checked);
  visit("long_steps_error", check.error);
}

void assembly_fields(auto visit, auto& assembly) {
  visit("pairs", assembly.pairs);
  visit("assemblies", assembly.assemblies);
  visit("passed", assembly.passed);
  yield_fields(visit, assembly.yield);
}

void limit_fields(auto visit, auto& limit) {
  visit("metric", limit.metric);
  yield_fields(visit, limit.yield);
  visit("tightest_frequency", limit.tightest_frequency);
  visit("worst_sample", limit.worst_sample);
  visit("worst_margin", limit.worst_margin);
  visit("worst_frequency", limit.worst_frequency);
  visit("tightest_time", limit.tightest_time);
  visit("worst_time", limit.worst_time);
  visit("assembly_yield", limit.assembly_yield);
}

void metric_fields(auto visit, auto& metric) {
  visit("nominal", metric.nominal);
  visit("mean", metric.mean);
  visit("std", metric.standard_deviation);
  visit("min", metric.min);
  visit("max", metric.max);
}

void write_statuses(const Hdf5Node& status, const YieldSummary& summary) {
  std::vector<uint8_t> codes{0};
  std::vector<int64_t> counts{static_cast<int64_t>(summary.samples - summary.invalid - summary.unsolved)};
  std::string reasons = "the cable can exist";
  std::vector<ImpossibleCables> all = summary.impossible;
  all.insert(all.end(), summary.unsolved_by_cause.begin(), summary.unsolved_by_cause.end());
  std::ranges::sort(all, {}, &ImpossibleCables::status);
  for (const ImpossibleCables& cables : all) {
    codes.push_back(static_cast<uint8_t>(cables.status));
    counts.push_back(static_cast<int64_t>(cables.count));
    reasons += "\n" + cables.reason;
  }
  status.set_list("codes", codes);
  status.set_list("counts", counts);
  status.set("reasons", reasons);
}

std::vector<ImpossibleCables> read_statuses(const Hdf5Node& status) {
  const std::vector<uint8_t> codes = status.list<uint8_t>("codes");
  const std::vector<int64_t> counts = status.list<int64_t>("counts");
  const std::vector<std::string> reasons = lines_of(status.text("reasons"));
  if (counts.size() != codes.size() || reasons.size() != codes.size())
    throw Hdf5Error("its statuses do not add up");
  std::vector<ImpossibleCables> impossible;
  for (size_t i = 1; i < codes.size(); ++i)
    impossible.push_back({codes[i], reasons[i], static_cast<uint64_t>(counts[i])});
  return impossible;
}

}  // namespace

YieldSummary read_yield_summary(const Hdf5Node& file) {
  YieldSummary summary;
  run_fields(Reader{file}, summary);
  if (file.has("surrogate_used")) {
    SurrogateCheck& check = summary.surrogate.emplace();
    surrogate_fields(Reader{file}, check);
    if (file.has("surrogate_impedance_error")) later_surrogate_fields(Reader{file}, check);
  }
  if (file.has("long_steps_used")) long_step_fields(Reader{file}, summary.long_steps.emplace());
  if (file.has_child("assembly")) assembly_fields(Reader{file.child("assembly")}, summary.assembly.emplace());
  if (file.has("readings")) summary.readings = file.count("readings");
  summary.warnings = lines_of(file.text("warnings"));
  // A result without this count had its unsolved cables among the impossible ones, and is shown as it was.
  summary.unsolved = file.has("unsolved") ? file.count("unsolved") : 0;
  for (const ImpossibleCables& cables : read_statuses(file.child("status"))) {
    const bool unsolved = summary.unsolved > 0 && is_unsolved(static_cast<Status>(cables.status));
    (unsolved ? summary.unsolved_by_cause : summary.impossible).push_back(cables);
  }
  for (const std::string& name : file.child("limits").children()) {
    const Hdf5Node group = file.child("limits/" + name);
    LimitSummary& limit = summary.limits.emplace_back();
    limit.name = name;
    limit.unit = group.child("margin").text("units");
    limit_fields(Reader{group}, limit);
  }
  for (const std::string group : {"worst/", "scalars/"}) {
    for (const std::string& name : file.child(group).children()) {
      const Hdf5Node dataset = file.child(group + name);
      MetricSummary& metric = summary.metrics.emplace_back();
      metric.name = name;
      metric.unit = dataset.text("units");
      metric_fields(Reader{dataset}, metric);
      if (dataset.has("worst_sample")) metric.worst_sample = dataset.count("worst_sample");
    }
  }
  return summary;
}

void write_yield_summary(const Hdf5Node& file, const YieldSummary& summary) {
  run_fields(Writer{file}, summary);
  file.set("unsolved", summary.unsolved);
  if (summary.readings > 0) file.set("readings", summary.readings);
  if (summary.surrogate) {
    surrogate_fields(Writer{file}, *summary.surrogate);
    later_surrogate_fields(Writer{file}, *summary.surrogate);
  }
  if (summary.long_steps) long_step_fields(Writer{file}, *summary.long_steps);
  if (summary.assembly) assembly_fields(Writer{file.add_group("assembly")}, *summary.assembly);
  file.set("warnings", fmt::format("{}", fmt::join(summary.warnings, "\n")));
  write_statuses(file.child("status"), summary);
  for (const LimitSummary& limit : summary.limits)
    limit_fields(Writer{file.child("limits/" + limit.name)}, limit);
  for (const MetricSummary& metric : summary.metrics) {
    const Hdf5Node dataset = file.child((metric.is_curve() ? "worst/" : "scalars/") + metric.name);
    metric_fields(Writer{dataset}, metric);
    if (metric.worst_sample) dataset.set("worst_sample", *metric.worst_sample);
  }
}

}  // namespace twinyield
