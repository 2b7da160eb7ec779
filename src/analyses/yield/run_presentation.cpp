#include <fmt/format.h>
#include <fmt/ranges.h>

#include "analyses/yield/columns.h"
#include "analyses/yield/run_summary.h"
#include "text/text.h"

namespace twinyield {
namespace {

void present_failures_in_ppm(Presentation& out, const Share& yield) {
  if (yield.value <= 0.999 || yield.low == yield.high) return;
  const auto ppm = [](double share) {
    const double failures = 1e6 - 1e6 * share;
    return failures < 100 ? fmt::format("{:.3g}", failures)
                          : grouped(static_cast<uint64_t>(std::round(failures)));
  };
  out.say(
      yield.value == 1
          ? fmt::format("  none fails, which shows fewer than {} ppm (the upper end of the 95 % interval)",
                        ppm(yield.low))
          : fmt::format("  {} ppm fail  (95 % interval {} to {} ppm)", ppm(yield.value), ppm(yield.high),
                        ppm(yield.low)));
}

std::string tightest_place(const Presentation& out, const LimitSummary& limit) {
  const Metric& metric = metric_named(limit.metric);
  return metric.is_balanced_at(limit.worst_margin)
             ? "-"
             : out.place(metric, limit.tightest_time.value_or(limit.tightest_frequency));
}

std::string costliest_in_words(const Presentation& out, const LimitSummary& limit) {
  const std::string name = strong(out.limit(limit.name, limit.metric));
  if (limit.worst_margin >= 0) {
    return metric_named(limit.metric).is_balanced_at(limit.worst_margin)
               ? "No cable fails a limit. With these tolerances the pair is always balanced, and converts "
                 "nothing."
               : fmt::format("No cable fails a limit. The closest is {}, with {} to spare.", name,
                             out.quantity(limit.worst_margin, limit.unit));
  }
  const std::string place = tightest_place(out, limit);
  return fmt::format("The limit that costs most is {}. Alone, it passes {}{}{}.", name,
                     percent(limit.assembly_yield.value_or(limit.yield.value)),
                     limit.assembly_yield ? " of the assemblies" : "",
                     place == "-" ? "" : ", and it is most often tightest at " + place);
}

void present_conditions(Presentation& out, const YieldSummary& run) {
  TextRows rows{{"condition", "costliest limit", run.assembly ? "pair yield" : "yield", "95 % interval"}};
  if (run.assembly) rows[0].insert(rows[0].end(), {"assembly yield", "95 % interval"});
  for (const YieldSummary& own : run.conditions) {
    const LimitSummary* limit = costliest_limit(own);
    rows.push_back({own.condition, limit != nullptr && limit->worst_margin < 0
                                       ? out.limit(limit->name, limit->metric)
                                       : "-"});
    const auto add = [&](const Share& share) {
      rows.back().insert(rows.back().end(),
                         {percent(share.value), percent(share.low) + " to " + percent(share.high)});
    };
    add(own.yield);
    if (own.assembly) add(own.assembly->yield);
  }
  if (!run.conditions.empty())
    out.say("A cable passes only if it does in every condition. Each alone gives:");
  out.table(rows, 2);
}

void present_cutoff(Presentation& out, const YieldSummary& run) {
  std::vector<std::string> names;
  for (const LimitSummary& limit : run.limits) {
    if (limit.is_above_cutoff) names.push_back(out.limit(limit.name, limit.metric));
  }
  if (names.empty()) return;
  double lowest = run.conditions.empty() ? run.cutoff.value_or(0) : HUGE_VAL;
  for (const YieldSummary& own : run.conditions) lowest = std::min(lowest, own.cutoff.value_or(0));
  out.say(
      fmt::format("{} {} {} above {}, where the first waveguide mode starts. The yield leaves out any notch "
                  "that it causes.",
                  strong("Beyond the cut-off:"), fmt::join(names, "; "),
                  names.size() == 1 ? "reaches" : "reach", out.quantity(lowest, "Hz", 3)));
}

void present_limits(Presentation& out, const YieldSummary& run) {
  if (run.limits.empty()) return;
  out.section("Yield by requirement" + in_its_condition(run),
              run.conditions.empty() ? "Each row counts one limit alone."
                                     : "Each row counts one limit alone, in all the conditions together.");
  TextRows rows{{"limit", "metric", "yield", "95 % interval", "of assemblies", "most often tightest at",
                 "worst margin", "at", "in cable"}};
  for (const LimitSummary& limit : run.limits) {
    const Metric& metric = metric_named(limit.metric);
    rows.push_back({out.limit(limit.name, limit.metric), limit.metric,
                    metric.source == Source::assembly ? "-" : percent(limit.yield.value),
                    percent(limit.yield.low) + " to " + percent(limit.yield.high),
                    percent(limit.assembly_yield.value_or(0)), tightest_place(out, limit),
                    bad_if(limit.worst_margin < 0, out.value(metric, limit.worst_margin)),
                    out.place(metric, limit.worst_time.value_or(limit.worst_frequency)),
                    std::to_string(limit.worst_sample)});
  }
  // A page names a limit by its metric already, and a terminal has no room for the interval.
  for (std::vector<std::string>& row : rows) {
    if (!run.assembly) row.erase(row.begin() + 4);
    row.erase(row.begin() + (out.is_page() ? 1 : 3));
  }
  out.table(rows, out.is_page() ? 1 : 2);
}

void present_metrics(Presentation& out, const YieldSummary& run) {
  out.section("Electrical properties" + in_its_condition(run),
              "These are over all the cables, and decibels are losses. For a property that changes with "
              "frequency or time, "
              "each cable counts with its worst value, which for a TDR is the one furthest from the ports' "
              "impedance.");
  TextRows rows{{"metric", "nominal", "mean", "std", "min", "max"}};
  for (const MetricSummary& of : run.metrics) {
    const Metric& metric = metric_named(of.name);
    rows.push_back({(of.is_curve() && !out.is_page() ? "worst " : "") + out.metric(of.name),
                    out.value(metric, of.nominal), out.value(metric, of.mean),
                    metric.is_balanced_at(of.min) ? "-" : out.difference(metric, of.standard_deviation),
                    out.value(metric, of.min), out.value(metric, of.max)});
  }
  out.table(rows, 1);
}

void present_exactness(Presentation& out, const YieldSummary& run) {
  if (const auto& check = run.surrogate; check && check->used) {
    out.say(fmt::format("{} fitted to {}; its largest error on {} other cables is {:.3f} dB",
                        strong("Surrogate:"), counted(check->solves, "field solve"), check->checked,
                        check->error));
  }
  if (const auto& check = run.long_steps; check && check->used) {
    out.say(fmt::format("{} long steps are within {:.2f} % of the full cascade on {} other cables",
                        strong("Along the cable:"), 100 * check->error, check->checked));
  }
  if (!run.audit || run.audit->cables == 0 || run.audit->approximations.empty()) return;
  std::map<std::string, double> by_unit;
  for (const LimitSummary& limit : run.limits)
    by_unit[limit.unit] = std::max(by_unit[limit.unit], run.audit->errors.at(limit.name));
  std::vector<std::string> errors;
  errors.reserve(by_unit.size());
  for (const auto& [unit, error] : by_unit) errors.push_back(out.quantity(error, unit, 2));
  out.say(fmt::format(
      "{} on {} solved exactly too, the margins are within {}{}", strong("Audit:"),
      counted(run.audit->cables, "cable"), fmt::join(errors, " and "),
      run.audit->guard_bands.empty() ? "" : "; the cables that close to a limit were solved exactly"));
}

}  // namespace

void present_share(Presentation& out, const std::string& heading, const Share& share,
                   const std::string& counts) {
  const std::string interval = interval_in_words(share.low, share.high);
  out.headline(heading + " " + percent(share.value),
               (out.is_page() ? interval : "(" + interval + ")") + ": " + counts);
}

void RunSummary::present_verdict(Presentation& out, std::string_view qualifier, bool is_process_known) const {
  out.at(Place::verdict);
  const auto present = [&](std::string_view heading, const Share& share, uint64_t passed,
                           const std::string& all) {
    present_share(out, fmt::format("{}{}", heading, qualifier), share,
                  fmt::format("{} of {} pass{}", grouped(passed), all,
                              yield.limits.empty() ? ", as the study sets no limit" : ""));
    if (is_process_known && !yield.limits.empty()) present_failures_in_ppm(out, share);
  };
  if (const auto& assembly = yield.assembly) {
    present(
        "Assembly yield", assembly->yield, assembly->passed,
        counted(assembly->assemblies, "assembly", "assemblies") + " of " + counted(assembly->pairs, "pair"));
  }
  present(yield.assembly ? "Pair yield" : "Yield", yield.yield, yield.passed,
          counted(yield.samples, yield.assembly ? "pair" : "cable"));
  if (yield.readings > 0)
    out.say(faint("  The interval allows for how little " + counted(yield.readings, "gauge reading") +
                  " show of the process."));
  const auto present_causes = [&](uint64_t count, std::string_view what,
                                  std::span<const ImpossibleCables> causes) {
    if (count > 0) out.say(bad_if(true, fmt::format("{} {}:", counted(count, "cable"), what)));
    for (const ImpossibleCables& cables : causes)
      out.say(fmt::format("  {}: {}", grouped(cables.count), out.in_words(cables.reason)));
  };
  present_causes(yield.invalid, "cannot exist, and count as failed", yield.impossible);
  present_causes(yield.unsolved, "could not be solved, and count as passing only in the interval's upper end",
                 yield.unsolved_by_cause);
  if (const LimitSummary* limit = costliest_limit(yield)) out.say(costliest_in_words(out, *limit));
  present_cutoff(out, yield);
  present_conditions(out, yield);
}

void RunSummary::present_details(Presentation& out, bool has_metrics) const {
  out.at(Place::details);
  present_limits(out, yield);
  if (has_metrics && yield.conditions.empty()) present_metrics(out, yield);
  for (const YieldSummary& own : yield.conditions) {
    if (!out.is_page()) out.say("In condition " + strong(own.condition) + ":");
    present_limits(out, own);
    if (has_metrics) present_metrics(out, own);
  }
  out.at(Place::appendix);
  present_exactness(out, yield);
}

void RunSummary::present(Presentation& out) const {
  present_verdict(out, "");
  present_details(out, true);
}

}  // namespace twinyield
