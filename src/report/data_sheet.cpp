// A data sheet has the specification, and how the cables that meet it perform. It is built from those cables
// alone, and never from the study's text or its summary, so it cannot give away the yield, the tolerances or
// the recipe.
#include <fmt/format.h>

#include <set>
#include "analyses/customer/passing_cables.h"
#include "analyses/opening/open_result.h"
#include "analyses/yield/layout.h"
#include "cable/outline.h"
#include "engine/population.h"
#include "engine/threads.h"
#include "engine/waveguide_modes.h"
#include "files/pending_file.h"
#include "jobs/job_control.h"
#include "presentation/charts.h"
#include "report/report.h"
#include "report/sections.h"
#include "study/conditions.h"
#include "study/stored_run.h"
#include "text/text.h"

namespace twinyield {
namespace {

/// The range that is shown holds all but a hundredth of so many cables on each side.
constexpr size_t kSheetCables = 512;

/// It is not a report's, so that neither page ever replaces the other.
constexpr std::string_view kSheetSignature = "<!DOCTYPE html>\n<!-- A twinyield data sheet -->";

struct Range {
  double low, typical, high;
};

Range range_among(std::vector<double> values) {
  std::erase_if(values, [](double value) { return std::isnan(value); });
  if (values.empty()) throw InputError("none of the cables that pass can be solved again");
  std::ranges::sort(values);
  const size_t tail = values.size() / 100;
  return {values[tail], values[values.size() / 2], values[values.size() - 1 - tail]};
}

/// Returns the study with the curves that a customer looks for: those with a limit, and the usual four.
StudyDefinition with_sheet_metrics(StudyDefinition study) {
  study.conditions.clear();
  study.forget_assembly();
  std::erase_if(study.output.metrics, [](const Metric* curve) { return !curve->needs_whole_response(); });
  std::vector<const Metric*> wanted{&metric_named("il"), &metric_named("rl"), &metric_named("eltctl"),
                                    &metric_named("tcl")};
  for (const Limit& limit : study.limits) wanted.push_back(limit.metric);
  std::vector<const Metric*> curves;
  for (const auto& list : {wanted, study.output.metrics}) {
    for (const Metric* metric : list) {
      if (metric->is_curve() && (metric->is_in_coax() || study.nominal.wire_count() == 2) &&
          std::ranges::count(curves, metric) == 0)
        curves.push_back(metric);
    }
  }
  study.output.metrics = curves;
  return study;
}

/// The values of some cables, by metric, point and cable.
using SheetValues = std::map<const Metric*, std::vector<std::vector<double>>>;

SheetValues solve_for_sheet(Engine& engine, std::span<const Cable> cables) {
  const StudyDefinition& study = engine.study();
  const YieldOptions quiet;
  JobControl control(quiet);
  control.prepare(engine, {cables.size(), Accuracy::for_margins});
  SheetValues found;
  for (size_t first = 0; first < cables.size(); first += kTileSize) {
    const auto block = cables.subspan(first, std::min(kTileSize, cables.size() - first));
    const CableRows rows = engine.evaluate({block.begin(), block.end()}, {.curves = true});
    const auto take = [&](const Metric* metric, std::span<const double> values) {
      std::vector<std::vector<double>>& points = found[metric];
      points.resize(values.size() / block.size());
      for (size_t i = 0; i < values.size(); ++i) points[i % points.size()].push_back(values[i]);
    };
    for (size_t m = 0; m < rows.curves.size(); ++m) take(study.output.metrics[m], rows.curves[m]);
    for (size_t s = 0; s < rows.scalars.size(); ++s) take(study.output.scalars[s], rows.scalars[s]);
  }
  return found;
}

void add_typical_values(Presentation& out, const StudyDefinition& study, const SheetValues& values) {
  TextRows rows{{"property", "at", "typical", "from", "to"}};
  const auto add = [&](const Metric& metric, double position, std::vector<double> own) {
    for (double& value : own) value = metric.as_worst(value);
    const auto [low, typical, high] = range_among(std::move(own));
    rows.push_back({out.metric(metric.name), out.place(metric, position), out.value(metric, typical),
                    out.value(metric, low), out.value(metric, high)});
  };
  for (const Metric* scalar : study.output.scalars)
    add(*scalar, study.output.scalar_frequency, values.at(scalar).front());
  const Metric& loss = metric_named("il");
  std::set<size_t> places;
  for (const double share : {0.1, 0.25, 0.5, 0.75, 1.0})
    places.insert(std::ranges::lower_bound(study.frequencies, share * study.frequencies.back()) -
                  study.frequencies.begin());
  for (const size_t f : places) add(loss, study.frequencies[f], values.at(&loss)[f]);
  out.table(rows, 2);
}

void add_sheet_chart(Presentation& out, const Engine& engine, const YieldLayout& layout, const Metric& metric,
                     const SheetValues& values) {
  const StudyDefinition& study = engine.study();
  const std::vector<double>& points = study.points_of(metric);
  std::array<std::vector<double>, 3> curves;
  for (const std::vector<double>& at_point : values.at(&metric)) {
    const auto [low, typical, high] = range_among(at_point);
    curves[0].push_back(low);
    curves[1].push_back(typical);
    curves[2].push_back(high);
  }
  if (metric.is_balanced_at(std::ranges::min(curves[0]))) return;
  Json chart = new_chart(out.metric(metric.name), "",
                         chart_axis_over(out, metric.axis->name, metric.axis->unit(), points),
                         chart_axis(out, metric.loss ? "loss" : metric.label, metric.unit(), curves[1]));
  chart["points"] = thinned(points, Keep::middle, kMostChartPoints, 7);
  chart["curves"].push_back(chart_curve("typical", "main", thinned(curves[1], Keep::middle)));
  chart["curves"].push_back(chart_curve("99 %", "band_top", thinned(curves[2], Keep::greatest)));
  chart["curves"].emplace_back(chart_curve("1 to 99 %", "band", thinned(curves[0], Keep::least)))["hover"] =
      "1 %";
  for (size_t l = 0, index = 0; l < study.limits.size(); ++l) {
    if (study.limits[l].metric != &metric) continue;
    for (const YieldLayout::Bound* bound : {&layout.limits[l].min, &layout.limits[l].max}) {
      if (!bound->values.empty())
        chart["curves"].push_back(
            limit_curve(out, study.limits[l].name, bound->positions, bound->values, index));
    }
    ++index;
  }
  if (!metric.is_over_time()) mark_cutoff(out, cutoff_of(study), chart);
  out.chart(chart);
}

void add_performance(Presentation& out, const StudyDefinition& of_condition, std::span<const Cable> cables) {
  Engine engine(with_sheet_metrics(of_condition));
  const StudyDefinition& study = engine.study();
  const SheetValues values = solve_for_sheet(engine, cables);
  const std::string heading =
      fmt::format("{}{} at {}{}", study.written->condition.empty() ? "" : study.written->condition + ": ",
                  out.quantity(study.nominal.length, "m"), out.quantity(study.nominal.temperature, "K"),
                  study.scatters(input_of(study.nominal, study.nominal.temperature)) ? " on average" : "");
  out.at(Place::first_page);
  out.add(BlockKind::heading, heading);
  report::add_limits(out, of_condition, layout_of(of_condition, &engine), nullptr, report::Reader::customer);
  out.add(BlockKind::subheading, "Typical performance");
  add_typical_values(out, study, values);
  out.at(Place::charts);
  out.section("Curves, " + heading, "For conversion and return loss, higher is better.");
  const YieldLayout layout = layout_of(study, &engine);
  for (const Metric* curve : study.output.metrics) add_sheet_chart(out, engine, layout, *curve, values);
}

}  // namespace

std::vector<std::string> write_data_sheet(const StoredResult& result, const std::filesystem::path& page) {
  require_own_file(page, kSheetSignature);
  const YieldSummary run = read_run_summary(result);
  const Study loaded = as_it_ran(study_in(result));
  const StudyDefinition& study = loaded.definition();
  std::vector<Cable> cables;
  reading_result(result, [&](const Hdf5Node& file) {
    for_each_passing_cable(file, run, [&](uint64_t sample) {
      cables.push_back(numbered_cable(study, sample));
      return cables.size() < kSheetCables;
    });
  });
  Presentation out(study.title, Medium::page, &study);
  const auto [low, high] = bounds_of(outline_of(study.nominal));
  out.headline("Data sheet");
  out.say(
      fmt::format("{} It is about {} wide and {} high, over the shield and any drains. Its first waveguide "
                  "mode starts at {}.",
                  study.nominal.wire_count() == 1 ? "A coaxial cable." : "A shielded twinax pair.",
                  out.quantity((high - low).real(), "m", 2), out.quantity((high - low).imag(), "m", 2),
                  out.quantity(cutoff_of(study), "Hz", 2)));
  out.say(
      faint("The values are computed from a model, not measured. They are of the cables that meet the "
            "specification, and each range "
            "leaves out the lowest and the highest hundredth of those. The model leaves out crosstalk and "
            "waveguide modes."));
  with_threads(0, [&] {
    if (study.conditions.empty()) add_performance(out, study, cables);
    for (const Condition& condition : study.conditions)
      add_performance(out, in_condition(study, condition), condition.applied_to(cables));
  });
  replace_own_file(page, page_of(out).replace(0, kReportSignature.size(), kSheetSignature), kSheetSignature);
  if (constexpr size_t kFewestForRanges = 100; cables.size() >= kFewestForRanges) return {};
  return {fmt::format(
      "only {} of the result's cables pass, so the data sheet's ranges are too narrow; run more samples",
      cables.size())};
}

}  // namespace twinyield
