#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "cli/summaries/summary.h"
#include "text/text.h"

namespace twinyield::cli {
namespace {

/// Prints a value to as many digits as its uncertainty warrants.
std::string within(double value, double uncertainty, const std::string& unit) {
  const double digits =
      uncertainty > 0 ? std::ceil(std::log10(std::max(std::abs(value) / uncertainty, 1.0))) + 1 : 0;
  return format_quantity(value, dimension_of_unit(unit), static_cast<int>(std::clamp(digits, 3.0, 8.0)));
}

std::string level_of(double amplitude) {
  return fmt::format("{:.0f} dB", 20 * std::log10(std::max(amplitude, 1e-15)));
}

void print_reels(const FitTable& table, bool has_limits) {
  std::vector<std::vector<std::string>> rows{
      {"file", "explained", has_limits ? "verdict" : "", "residual", "worst in", "there"}};
  for (const FitTable::Reel& reel : table.reels) {
    rows.push_back(
        {printable(reel.file), reel.is_explained ? "yes" : "no", has_limits ? printable(reel.verdict) : ""});
    if (!reel.was_fitted()) continue;
    rows.back().insert(rows.back().end(), {level_of(reel.residual),
                                           fmt::format("{}, {} to {}", printable(reel.worst_parameter),
                                                       hertz(reel.worst_from, 3), hertz(reel.worst_to, 3)),
                                           level_of(reel.worst_residual)});
  }
  print_table(rows, 3);
  for (const FitTable::Reel& reel : table.reels) {
    if (!reel.is_explained)
      fmt::print("\n{} is left out: {}.\n", printable(reel.file), printable(reel.reason, 1000));
  }
}

void print_inputs_of(const FitTable& table, const FitTable::Reel& reel) {
  std::vector<std::vector<std::string>> rows{{"input of " + printable(reel.file), "value", "std", ""}};
  for (size_t i = 0; i < table.unknowns.size(); ++i) {
    const FitTable::Unknown& unknown = table.unknowns[i];
    rows.push_back({printable(unknown.key), within(reel.values[i], reel.deviations[i], unknown.unit),
                    within(reel.deviations[i], reel.deviations[i], unknown.unit),
                    reel.determined[i] != 0 ? "" : "not determined"});
  }
  print_table(rows, 1);
}

void print_process(const FitTable& table) {
  std::vector<std::vector<std::string>> rows{{"input", "assumed mean", "fitted mean", "95 % interval",
                                              "assumed std", "fitted std", "95 % interval"}};
  bool has_doubts = false;
  std::vector<FitTable::Process> all = table.process;
  all.insert(all.end(), table.stated.begin(), table.stated.end());
  for (const FitTable::Process& row : all) {
    const auto mean = [&](double value) {
      return within(value, (row.mean_high - row.mean_low) / 2 + 1e-3 * row.assumed_deviation, row.unit);
    };
    const auto spread = [&](double value) { return within(value, value / 2, row.unit); };
    rows.push_back({printable(row.input), format_quantity(row.assumed_mean, dimension_of_unit(row.unit), 5),
                    mean(row.mean) + (row.mean_is_determined ? "  " : " ?"),
                    row.mean_low < row.mean_high || row.mean_is_determined
                        ? mean(row.mean_low) + " to " + mean(row.mean_high)
                        : "as assumed",
                    row.assumed_deviation > 0 ? spread(row.assumed_deviation) : "fixed",
                    spread(row.deviation) + (row.deviation_is_determined ? "  " : " ?"),
                    row.deviation_low < row.deviation_high || row.deviation_is_determined
                        ? spread(row.deviation_low) + " to " + spread(row.deviation_high)
                        : "as assumed"});
    has_doubts = has_doubts || !row.mean_is_determined || !row.deviation_is_determined;
  }
  print_table(rows, 1);
  if (has_doubts)
    fmt::print("A ? marks what these reels do not determine. It rests mostly on what was assumed.\n");
  for (const FitTable::Tie& tie : table.ties)
    fmt::print("{} has between_wires = {:.4g}  (95 % interval {:.4g} to {:.4g})\n", printable(tie.input),
               tie.value, tie.low, tie.high);
  if (table.more_reels > 0)
    fmt::print("Some {} would give the spreads that can be determined to 10 %.\n",
               counted(table.more_reels, "more reel", "more reels"));
}

}  // namespace

void print_summary(const FitSummary& fit) {
  // With more reels than this, their inputs would bury the rest.
  constexpr size_t kMaxListed = 3;
  const FitTable& table = fit.table;
  const auto* none = std::get_if<FitSummary::NoYield>(&fit.outcome);
  const auto* run = std::get_if<YieldSummary>(&fit.outcome);
  const bool has_limits = run == nullptr || !run->limits.empty();
  fmt::print("{}\n\nThe model explains {} of {}.\n",
             printable(run != nullptr ? run->title : none->title, 1000), table.explained(),
             counted(table.reels.size(), "file", "files"));
  print_reels(table, has_limits);
  for (const FitTable::Reel& reel : table.reels) {
    if (reel.is_explained && table.explained() <= kMaxListed) print_inputs_of(table, reel);
  }
  if (table.explained() > kMaxListed)
    fmt::print("\nEach reel's inputs are in the report, and `twinyield export` lists them.\n");
  if (!table.combinations.empty())
    fmt::print(
        "\nA reel fixes these sums, but not their terms. Each input counts in its own standard "
        "deviations.\n");
  for (const std::string& combination : table.combinations)
    fmt::print("  {}\n", printable(combination, 1000));
  if (table.explained() > 0) print_process(table);
  fmt::print("\n");
  if (none != nullptr) fmt::print("No yield, and no new study: {}.\n", printable(none->reason, 2000));
  if (!has_limits) return;
  if (run != nullptr) {
    fmt::print("Assumed yield:  {}\n", percent(table.yield_before));
    print_yields(*run, " of the calibrated study", false);
    fmt::print("  The interval allows for how little these reels show of the plant.\n");
  }
  if (table.judged() == 0) return;
  const auto [low, high] = table.interval();
  fmt::print("These reels:  {}  (95 % interval {} to {}): {} of {} pass\n",
             percent(static_cast<double>(table.passed()) / static_cast<double>(table.judged())), percent(low),
             percent(high), table.passed(), table.judged());
}

}  // namespace twinyield::cli
