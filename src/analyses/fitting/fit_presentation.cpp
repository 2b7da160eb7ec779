#include <fmt/format.h>

#include "analyses/fitting/fit_summary.h"
#include "presentation/charts.h"
#include "text/text.h"

namespace twinyield {
namespace {

/// Gives as many digits as the uncertainty warrants.
std::string within(const Wording& words, double value, double uncertainty, const std::string& unit) {
  const double digits =
      uncertainty > 0 ? std::ceil(std::log10(std::max(std::abs(value) / uncertainty, 1.0))) + 1 : 0;
  return words.quantity(value, unit, static_cast<int>(std::clamp(digits, 3.0, 8.0)));
}

void present_reels(Presentation& out, const FitTable& table, bool has_limits) {
  const auto level_of = [&](double amplitude) {
    return out.typeset(fmt::format("{:.0f} dB", 20 * std::log10(std::max(amplitude, 1e-15))));
  };
  out.section("Reels",
              "The residual is the RMS difference between the measured and the fitted complex S-parameters.");
  TextRows rows{{"file", "explained", has_limits ? "verdict" : "", "residual", "worst in", "there"}};
  for (const FitTable::Reel& reel : table.reels) {
    rows.push_back({reel.file, reel.is_explained ? "yes" : bad_if(true, "no"),
                    has_limits ? bad_if(reel.verdict == Verdict::fails, name_of(reel.verdict)) : ""});
    if (!reel.was_fitted()) continue;
    rows.back().insert(rows.back().end(), {level_of(reel.residual),
                                           fmt::format("{}, {} to {}", reel.worst_parameter,
                                                       hertz(reel.worst_from, 3), hertz(reel.worst_to, 3)),
                                           level_of(reel.worst_residual)});
  }
  out.table(rows, 3);
  for (const FitTable::Reel& reel : table.reels) {
    if (!reel.is_explained)
      out.say(fmt::format("{} {}.", bad_if(true, reel.file + " is left out:"), reel.reason));
  }
}

void present_inputs_of_reels(Presentation& out, const FitTable& table) {
  // More reels than this would bury the rest of a terminal's output.
  constexpr size_t kMaxListed = 3;
  if (!out.is_page() && table.explained() > kMaxListed)
    return out.say("Each reel's inputs are in the report, and `twinyield export` lists them.");
  out.section("Each reel's properties",
              "Each \u00B1 is one standard deviation. A ? marks a value that the reel does not determine.");
  TextRows rows{{""}};
  for (const FitTable::Unknown& unknown : table.unknowns) rows[0].push_back(out.name(unknown.key));
  for (const FitTable::Reel& reel : table.reels) {
    if (!reel.is_explained) continue;
    rows.push_back({reel.file});
    for (size_t i = 0; i < table.unknowns.size(); ++i) {
      const std::string& unit = table.unknowns[i].unit;
      rows.back().push_back(
          fmt::format("{} \u00B1 {}{}", within(out, reel.values[i], reel.deviations[i], unit),
                      out.quantity(reel.deviations[i], unit, 2), reel.determined[i] != 0 ? "" : " ?"));
    }
  }
  // A few reels fit side by side.
  TextRows turned(rows[0].size());
  for (size_t i = 0; i < turned.size(); ++i) {
    for (const std::vector<std::string>& row : rows) turned[i].push_back(row[i]);
  }
  out.table(table.explained() > kMaxListed ? rows : turned, 1);
}

void present_process(Presentation& out, const FitTable& table) {
  out.section("Assumed and fitted tolerances");
  if (!table.changes.empty())
    out.say("These tolerances are without the changes. The calibrated study has both.");
  TextRows rows{{"input", "assumed mean", "fitted mean", "95 % interval", "assumed std", "fitted std",
                 "95 % interval"}};
  bool has_doubts = false;
  std::vector<FitTable::Process> all = table.process;
  all.insert(all.end(), table.stated.begin(), table.stated.end());
  for (const FitTable::Process& row : all) {
    const auto mean = [&](double value) {
      return within(out, value, (row.mean_high - row.mean_low) / 2 + 1e-3 * row.assumed_deviation, row.unit);
    };
    const auto spread = [&](double value) { return out.quantity(value, row.unit, 3); };
    const auto fitted = [](const std::string& text, bool is_determined) {
      return is_determined ? strong(text) + "  " : text + " ?";
    };
    rows.push_back({out.name(row.input), out.quantity(row.assumed_mean, row.unit, 5),
                    fitted(mean(row.mean), row.mean_is_determined),
                    row.mean_low < row.mean_high || row.mean_is_determined
                        ? mean(row.mean_low) + " to " + mean(row.mean_high)
                        : "as assumed",
                    row.assumed_deviation > 0 ? spread(row.assumed_deviation) : "fixed",
                    fitted(spread(row.deviation), row.deviation_is_determined),
                    row.deviation_low < row.deviation_high || row.deviation_is_determined
                        ? spread(row.deviation_low) + " to " + spread(row.deviation_high)
                        : "as assumed"});
    has_doubts = has_doubts || !row.mean_is_determined || !row.deviation_is_determined;
  }
  out.table(rows, 1);
  if (has_doubts)
    out.say(faint("A ? marks what these reels do not determine. It rests mostly on what was assumed."));
  for (const FitTable::Tie& tie : table.ties) {
    out.say(fmt::format("{} correlates by {} between the wires  (95 % interval {} to {})",
                        out.name(tie.input), out.number(tie.value), out.number(tie.low),
                        out.number(tie.high)));
  }
  if (table.more_reels > 0)
    out.say("Some " + counted(table.more_reels, "more reel") +
            " would give the spreads that can be determined to 10 %.");
  if (!table.combinations.empty())
    out.say(
        "A reel fixes these sums, but not their terms. Each input counts in its own standard deviations.");
  for (const std::string& combination : table.combinations) out.say(faint("  " + out.in_words(combination)));
}

/// Draws both distributions as normal ones, with a dot for each reel that determines the input.
Json distribution_chart(const Wording& words, const FitTable& table, const FitTable::Process& row) {
  Json chart = new_chart(
      words.name(row.input), "",
      chart_axis(words, "value", row.unit,
                 std::array{std::abs(row.mean) + 3.5 * std::max(row.deviation, row.assumed_deviation)}),
      chart_axis(words, "relative density", "1"), true);
  chart["y"]["min"] = 0;
  for (const bool is_fitted : {false, true}) {
    const auto [mean, deviation] =
        is_fitted ? std::pair(row.mean, row.deviation) : std::pair(row.assumed_mean, row.assumed_deviation);
    std::vector<double> x, y;
    for (int step = -28; step <= 28; ++step) {
      x.push_back(mean + step / 8.0 * deviation);
      y.push_back(std::exp(-square(step / 8.0) / 2) * std::min(row.deviation, row.assumed_deviation) /
                  deviation);
    }
    const char* label = !is_fitted                    ? "assumed"
                        : row.deviation_is_determined ? "fitted"
                                                      : "fitted, not determined";
    chart["curves"].emplace_back(chart_curve(label, is_fitted ? "main" : "faint", rounded(y, 3)))["x"] =
        rounded(x, 8);
  }
  std::vector<double> values;
  for (const FitTable::Reel& reel : table.reels) {
    for (size_t i = 0; i < table.unknowns.size(); ++i) {
      if (table.unknowns[i].source == row.input && reel.determined[i] != 0) values.push_back(reel.values[i]);
    }
  }
  std::ranges::sort(values);
  if (!values.empty())
    chart["curves"].emplace_back(chart_curve("reels", "dots", std::vector(values.size(), 0.04)))["x"] =
        rounded(values, 8);
  return chart;
}

void draw_reel(Presentation& out, const FitTable& table, const FitTable::Reel& reel) {
  out.add(BlockKind::subheading, reel.file + (reel.is_explained ? "" : ", which is not explained"));
  for (size_t p = 0; p < table.parameters.size(); ++p) {
    const auto part = [&](const std::vector<double>& curves) {
      return rounded(std::span(curves).subspan(p * FitTable::kPoints, FitTable::kPoints), 4);
    };
    Json chart = new_chart(table.parameters[p], "", chart_axis_over(out, "frequency", "Hz", reel.frequencies),
                           chart_axis(out, "magnitude", "dB"), true);
    chart["points"] = rounded(reel.frequencies, 7);
    chart["curves"] = {chart_curve("fitted", "main", part(reel.fitted)),
                       chart_curve("measured", "beneath", part(reel.measured)),
                       chart_curve("residual", "faint", part(reel.residuals))};
    out.chart(chart);
  }
}

void draw_worst_reels(Presentation& out, const FitTable& table) {
  constexpr size_t kMostOfEachKind = 3;
  out.section("Measured and fitted curves", "These are the reels with the largest residuals.");
  for (const bool is_explained : {false, true}) {
    std::vector<const FitTable::Reel*> reels;
    for (const FitTable::Reel& reel : table.reels) {
      if (reel.was_fitted() && reel.is_explained == is_explained) reels.push_back(&reel);
    }
    std::ranges::stable_sort(reels, std::greater(), &FitTable::Reel::residual);
    for (size_t i = 0; i < std::min(reels.size(), kMostOfEachKind); ++i) draw_reel(out, table, *reels[i]);
  }
}

}  // namespace

void FitSummary::present(Presentation& out) const {
  const bool has_limits = run() == nullptr || !yield.limits.empty();
  if (run() == nullptr) {
    out.headline("No yield", "There is no yield and no new study, as " + out.in_words(reason) + ".");
  } else {
    present_verdict(out, " of the calibrated study", false);
  }
  if (run() != nullptr && has_limits) {
    out.say(faint("The interval allows for how little these reels show of the plant."));
    out.headline("Assumed yield " + percent(table.yield_before));
  }
  if (has_limits && table.judged() > 0) {
    const auto [low, high] = table.interval();
    present_share(out, "These reels",
                  {static_cast<double>(table.passed()) / static_cast<double>(table.judged()), low, high},
                  fmt::format("{} of {} pass{}", table.passed(), table.judged(),
                              table.judged() < table.reels.size()
                                  ? fmt::format("; {} more not judged", table.reels.size() - table.judged())
                                  : ""));
  }
  out.say(strong(
      fmt::format("The model explains {} of {}.", table.explained(), counted(table.reels.size(), "file"))));
  if (!table.boards.empty()) out.say(faint(out.typeset(table.boards)));
  present_changes(out, table);
  out.at(Place::findings);
  if (out.is_page()) draw_control_charts(out, table);
  if (table.explained() > 0) present_process(out, table);
  for (const FitTable::Process& row : table.process) {
    if (out.is_page() && table.explained() > 0) out.chart(distribution_chart(out, table, row));
  }
  present_reels(out, table, has_limits);
  if (out.is_page()) draw_worst_reels(out, table);
  if (table.explained() > 0) present_inputs_of_reels(out, table);
  if (run() != nullptr && out.is_page()) present_details(out, true);
}

}  // namespace twinyield
