#include <fmt/format.h>
#include <fmt/ranges.h>

#include "analyses/comparison/measured_set.h"
#include "analyses/floor/control_chart.h"
#include "analyses/yield/run_summary.h"
#include "text/text.h"

namespace twinyield {
namespace {

std::string margin_in_words(const Wording& words, const Limit& limit, const LimitComparison& found) {
  return found.margin ? bad_if(*found.margin < 0, words.value(*limit.metric, *found.margin)) : "not judged";
}

void present_cable(Presentation& out, const MeasuredCable& cable, const StudyDefinition& study) {
  const Comparison& comparison = cable.comparison;
  if (!cable.fault.empty()) return;
  out.say(fmt::format("{}: {}", strong(cable.reel.name), explain(cable.line.order)));
  out.say(fmt::format("It reaches {} of the result's {}.", comparison.frequencies,
                      counted(study.frequencies.size(), "frequency", "frequencies")));
  present_quality(out, cable.quality);
  for (const std::string& assumption : cable.line.assumptions) out.say("Assumed: " + assumption);
  TextRows rows{{"metric", "worst", "worse than",
                 fmt::format("inside the {:g} to {:g} % band at", 100 * study.output.quantiles.front(),
                             100 * study.output.quantiles.back()),
                 "from the median"}};
  for (const MetricComparison& found : comparison.metrics) {
    const Metric& metric = metric_named(found.name);
    rows.push_back({out.metric(found.name), out.value(metric, found.worst),
                    found.worse_than ? fmt::format("{:.1f} % of cables", 100 * *found.worse_than) : "-",
                    fmt::format("{:.0f} % of {}", 100 * found.inside, metric.axis->plural),
                    found.from_median
                        ? (*found.from_median < 0 ? "" : "+") + out.quantity(*found.from_median, found.unit)
                        : "-"});
  }
  for (const auto& [metric, value] : comparison.scalars)
    rows.push_back({out.metric(metric->name), out.value(*metric, value)});
  out.table(rows, 1);
  rows = {{"limit", "verdict", "margin", "at"}};
  for (size_t l = 0; l < comparison.limits.size(); ++l) {
    const LimitComparison& found = comparison.limits[l];
    rows.push_back({out.name(found.name), std::string(name_of(found.verdict))});
    if (found.margin)
      rows.back().insert(rows.back().end(), {margin_in_words(out, study.limits[l], found),
                                             out.place(*study.limits[l].metric, found.position)});
  }
  out.table(rows, 2);
}

}  // namespace

std::string explain(const PortOrder& order) {
  if (order.size() == 2) return fmt::format("through path {}->{}", order[0] + 1, order[1] + 1);
  return fmt::format(
      "through paths {0}->{2} and {1}->{3}, with ports {0} and {1} at end 1 (--ports {0},{1},{2},{3})",
      order[0] + 1, order[1] + 1, order[2] + 1, order[3] + 1);
}

void present_quality(Presentation& out, const std::optional<Quality>& quality) {
  if (!quality) return;
  const auto graded = [](double figure, std::array<double, 3> least) {
    return fmt::format("{:.2f} % ({})", figure,
                       figure > least[0]   ? "good"
                       : figure > least[1] ? "acceptable"
                       : figure > least[2] ? "inconclusive"
                                           : "poor");
  };
  out.say(fmt::format("Quality by IEEE 370: passivity {}, reciprocity {}, causality {}",
                      graded(quality->passivity, {99.9, 99, 80}),
                      graded(quality->reciprocity, {99.9, 99, 80}),
                      graded(quality->causality, {80, 50, 20})));
}

void MeasuredSet::present_verdicts(Presentation& out) const {
  const std::vector<Limit>& limits = study.definition().limits;
  out.section("Measured cables");
  if (floor.boards()) out.say(out.typeset(floor.boards()->in_words()));
  TextRows rows{{"file", "verdict", "ports"}};
  for (const Limit& limit : limits) rows[0].push_back(out.name(limit.name) + " margin");
  std::map<std::string, std::vector<std::string>> files_by_cause;
  for (const MeasuredCable& cable : cables) {
    const Verdict verdict = cable.verdict();
    const std::string& name = cable.reel.name;
    rows.push_back(
        {out.is_page() ? std::filesystem::path(name).filename().string() : name,
         limits.empty() && cable.fault.empty() ? "-" : bad_if(verdict == Verdict::fails, name_of(verdict))});
    if (!cable.fault.empty()) continue;
    rows.back().push_back(fmt::format("{} ({})", describe(cable.line.order), name_of(cable.line.source)));
    for (size_t l = 0; l < limits.size(); ++l) {
      const LimitComparison& found = cable.comparison.limits[l];
      rows.back().push_back(margin_in_words(out, limits[l], found));
      if (!found.reason.empty())
        files_by_cause[fmt::format("{} is not judged, as {}", out.name(found.name), found.reason)].push_back(
            rows.back()[0]);
    }
  }
  out.table(rows, 3);
  for (const MeasuredCable& cable : cables) {
    if (!cable.fault.empty()) out.say(bad_if(true, "Not judged: ") + printable(cable.fault, 1000));
  }
  for (const auto& [cause, files] : files_by_cause)
    out.say(printable(fmt::format("{}", fmt::join(files, ", ")), 200) + ": " + cause);
  const MeasuredCount all = count();
  if (limits.empty() || all.judged() == 0) return;
  const auto [low, high] = all.interval();
  present_share(
      out, "Measured:", {all.share(), low, high},
      fmt::format(
          "{} of {} pass{}{}", all.passed, counted(all.judged(), "file"),
          all.passed_in_part > 0 ? fmt::format(", {} of them only where measured", all.passed_in_part) : "",
          all.not_judged > 0 ? fmt::format("; {} more not judged", all.not_judged) : ""));
  present_share(out, "Predicted:", predicted.yield,
                fmt::format("{} of {} pass", grouped(predicted.passed), counted(predicted.samples, "cable")));
}

void MeasuredSet::present_margins_over_time(Presentation& out) const {
  if (!floor.has_sheet() || study.definition().limits.empty()) return;
  ControlCharts charts(floor.labels());
  for (const MeasuredCable& cable : cables) charts.add_reel(cable.reel.name, cable.reel.origin);
  out.section("Margins from reel to reel", std::string(ControlCharts::kExplanation));
  for (size_t l = 0; l < study.definition().limits.size(); ++l) {
    const Limit& limit = study.definition().limits[l];
    std::vector<std::optional<double>> margins;
    margins.reserve(cables.size());
    for (const MeasuredCable& cable : cables) margins.push_back(cable.comparison.limits[l].margin);
    charts.draw_margins(out, limit.name, std::string(limit.metric->unit()), margins);
  }
}

void MeasuredSet::present_details(Presentation& out) const {
  for (const MeasuredCable& cable : cables) present_cable(out, cable, study.definition());
}

}  // namespace twinyield
