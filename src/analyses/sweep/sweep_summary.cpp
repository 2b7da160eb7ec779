#include "analyses/sweep/sweep_summary.h"

#include "cable/outline.h"
#include "engine/waveguide_modes.h"
#include "metrics/catalogue.h"
#include "results/fields.h"
#include "text/text.h"

namespace twinyield {
namespace {

/// `visit` is given each list of numbers, with its name and its unit.
void for_each_grid(SweepSummary& sweep, bool has_assembly, bool has_design, const auto& visit) {
  visit("yield", sweep.yield, "1");
  visit("yield_low", sweep.yield_low, "1");
  visit("yield_high", sweep.yield_high, "1");
  visit("samples", sweep.samples, "count");
  visit("invalid", sweep.invalid, "count");
  visit("unsolved", sweep.unsolved, "count");
  visit("surrogate_error", sweep.surrogate_error, "dB");
  if (has_design) {
    visit("width", sweep.width, "m");
    visit("height", sweep.height, "m");
  }
  if (!has_assembly) return;
  visit({"assembly_yield", "assembly/yield"}, sweep.assembly_yield, "1");
  visit({"assembly_yield_low", "assembly/yield_low"}, sweep.assembly_yield_low, "1");
  visit({"assembly_yield_high", "assembly/yield_high"}, sweep.assembly_yield_high, "1");
}

void for_each_grid(SweepSummary::Limit& limit, bool has_design, const auto& visit) {
  visit("yield", limit.yield, "1");
  visit("yield_low", limit.yield_low, "1");
  visit("yield_high", limit.yield_high, "1");
  visit("worst_margin", limit.worst_margin, limit.unit);
  if (has_design) visit("nominal_margin", limit.nominal_margin, limit.unit);
  if (has_design) visit("above_cutoff", limit.above_cutoff, "count");
}

void for_each_grid(SweepSummary::Condition& condition, bool has_assembly, const auto& visit) {
  visit("yield", condition.yield, "1");
  visit("yield_low", condition.yield_low, "1");
  visit("yield_high", condition.yield_high, "1");
  if (has_assembly) visit("assembly_yield", condition.assembly_yield, "1");
}

void for_each_grid(SweepSummary::Metric& metric, const auto& visit) {
  visit("nominal", metric.nominal, metric.unit);
  visit("mean", metric.mean, metric.unit);
  visit("std", metric.standard_deviation, metric.unit);
  visit("min", metric.min, metric.unit);
  visit("max", metric.max, metric.unit);
}

std::vector<std::vector<double>*> grids_of(SweepSummary& sweep) {
  std::vector<std::vector<double>*> grids{&sweep.cutoff};
  const auto add = [&](const FieldName& /*name*/, std::vector<double>& values, std::string_view /*unit*/) {
    grids.push_back(&values);
  };
  for_each_grid(sweep, true, true, add);
  for (SweepSummary::Limit& limit : sweep.limits) for_each_grid(limit, true, add);
  for (SweepSummary::Condition& condition : sweep.conditions) for_each_grid(condition, true, add);
  for (SweepSummary::Metric& metric : sweep.metrics) for_each_grid(metric, add);
  return grids;
}

}  // namespace

std::string axis_name(const std::string& key) {
  return key.find('.') == std::string::npos ? "swept." + key : key;
}

SweepSummary SweepSummary::of_point(const YieldSummary& run, std::span<const double> nominal_margins,
                                    const StudyDefinition& study, bool is_variant) {
  SweepSummary point;
  const auto [low, high] = bounds_of(outline_of(study.nominal));
  if (is_variant) point.cutoff = {cutoff_of(study)};
  point.width = {(high - low).real()};
  point.height = {(high - low).imag()};
  for (const YieldSummary& own : run.conditions) {
    point.conditions.push_back({own.condition, {own.yield.value}, {own.yield.low}, {own.yield.high}});
    if (own.assembly) point.conditions.back().assembly_yield = {own.assembly->yield.value};
  }
  point.samples = {static_cast<double>(run.samples)};
  point.invalid = {static_cast<double>(run.invalid)};
  point.unsolved = {static_cast<double>(run.unsolved)};
  point.surrogate_error = {run.surrogate && run.surrogate->used ? run.surrogate->error : 0};
  point.yield = {run.yield.value};
  point.yield_low = {run.yield.low};
  point.yield_high = {run.yield.high};
  if (run.assembly) {
    point.assembly_yield = {run.assembly->yield.value};
    point.assembly_yield_low = {run.assembly->yield.low};
    point.assembly_yield_high = {run.assembly->yield.high};
  }
  for (const LimitSummary& limit : run.limits)
    point.limits.push_back({limit.name,
                            limit.metric,
                            limit.unit,
                            {limit.yield.value},
                            {limit.yield.low},
                            {limit.yield.high},
                            {limit.worst_margin},
                            {nominal_margins[point.limits.size()]},
                            {reaches_above_cutoff(study.limits[point.limits.size()], study) ? 1.0 : 0.0}});
  for (const MetricSummary& metric : run.metrics)
    point.metrics.push_back({metric.name,
                             metric.unit,
                             metric.is_curve(),
                             {metric.nominal},
                             {metric.mean},
                             {metric.standard_deviation},
                             {metric.min},
                             {metric.max}});
  return point;
}

void SweepSummary::append(SweepSummary more) {
  if (yield.empty()) {
    for (const Limit& limit : more.limits) limits.push_back({limit.name, limit.metric, limit.unit});
    for (const Metric& metric : more.metrics) metrics.push_back({metric.name, metric.unit, metric.is_curve});
    for (const Condition& condition : more.conditions) conditions.push_back({condition.name});
  }
  const auto own = grids_of(*this);
  const auto added = grids_of(more);
  for (size_t i = 0; i < own.size(); ++i) std::ranges::copy(*added.at(i), std::back_inserter(*own[i]));
}

std::vector<SweptKey> read_swept_keys(const Hdf5Node& file) {
  std::vector<SweptKey> axes;
  for (const std::string& key : lines_of(file.text("axes"))) {
    const Hdf5Node scale = file.child(axis_name(key));
    const std::vector<std::string> labels = file.child("labels/" + axis_name(key) + ".text").read_lines();
    axes.push_back({key, scale.text("units"), scale.read_exactly(labels.size()), labels});
  }
  if (axes.empty() || points_of(axes) == 0) throw Hdf5Error("it has no axes");
  return axes;
}

void SweepSummary::list_fields(Fields& fields) {
  Summary::list_fields(fields);
  // A SweepFile has written the axes, as its statistics needed them first.
  if (fields.is_reading()) axes = read_swept_keys(fields.file());
  std::vector<Extent> shape;
  for (const SweptKey& axis : axes) {
    shape.push_back({axis_name(axis.key), axis.values.size()});
    fields.derived("axes/-", {{"key", axis.key},
                              {"unit", axis.unit},
                              {"values", axis.values},
                              {"labels", axis.labels},
                              {"has_words", axis.has_words()}});
  }
  const auto on_grid = [&](Fields& field) {
    return [&](const FieldName& name, std::vector<double>& values, std::string_view unit) {
      field.numbers(name, values, shape, unit == "count" ? "1" : unit, unit == "count");
    };
  };
  const bool has_assembly = fields.has("assembly_yield", !assembly_yield.empty());
  const bool has_design = fields.has("width", !width.empty());
  for_each_grid(*this, has_assembly, has_design, on_grid(fields));
  if (fields.has("cutoff", !cutoff.empty())) on_grid(fields)("cutoff", cutoff, "Hz");
  if (fields.has("conditions", !conditions.empty()))
    fields.children(
        "conditions", conditions, &Condition::name, "name",
        [&](Fields& field, Condition& condition) { for_each_grid(condition, has_assembly, on_grid(field)); });
  fields.derived("plain", is_plain());
  fields.children("limits", limits, &Limit::name, "name", [&](Fields& field, Limit& limit) {
    field("metric", limit.metric);
    field.derived("unit", limit.unit = metric_named(limit.metric).unit());
    for_each_grid(limit, has_design, on_grid(field));
  });
  const auto list_metric = [&](Fields& field, Metric& metric) {
    const twinyield::Metric& definition = metric_named(metric.name);
    std::string description = definition.description();
    field({"long_name", ""}, description);
    field.derived("unit", metric.unit = definition.unit());
    field.derived("is_curve", metric.is_curve = definition.is_curve());
    for_each_grid(metric, on_grid(field));
  };
  for (const bool is_curve : {true, false}) {
    fields.children<Metric>({is_curve ? "worst" : "scalars", "metrics"}, metrics, &Metric::name, "",
                            list_metric, [&](const Metric& metric) { return metric.is_curve == is_curve; });
  }
}

}  // namespace twinyield
