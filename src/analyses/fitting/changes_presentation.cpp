#include <fmt/format.h>
#include <fmt/ranges.h>

#include "analyses/fitting/fit_summary.h"
#include "analyses/floor/control_chart.h"
#include "text/dates.h"
#include "text/suggestions.h"
#include "text/text.h"

namespace twinyield {
namespace {

std::string input_in_words(const Wording& words, const std::string& key) {
  std::string name = words.name(key);
  if (words.is_page()) name = lower_case(name.substr(0, 1)) + name.substr(1);
  replace_all(name, ", wire", " of wire");
  return name + (key.starts_with("wire.") ? " of both wires" : "");
}

/// Returns a text such as "line 2, since 12 September 2026".
std::string reels_in_words(const FitTable& table, const FitTable::Change& change) {
  constexpr size_t kMostNamed = 3;
  std::vector<std::string> parts;
  for (size_t i = 0; i < change.where.size(); ++i) {
    if (!change.where[i].empty()) parts.push_back(table.labels[i] + " " + change.where[i]);
  }
  if (change.from && change.until) {
    parts.push_back(
        iso_date(*change.from) == iso_date(*change.until)
            ? "on " + date_in_words(*change.from)
            : fmt::format("from {} to {}", date_in_words(*change.from), date_in_words(*change.until)));
  } else if (change.from) {
    parts.push_back("since " + date_in_words(*change.from));
  } else if (const std::vector<size_t> reels = change.reels();
             change.kind == "population" && reels.size() <= kMostNamed) {
    for (const size_t k : reels) parts.push_back(table.reels[k].file);
  } else if (parts.empty()) {
    parts.emplace_back(change.kind == "population" ? "a second population, which no label or date explains"
                                                   : "all reels");
  }
  return fmt::format("{}", fmt::join(parts, ", "));
}

std::string signed_quantity(const Wording& words, double value, const FitTable::Change& change) {
  return (value > 0 && change.sign_is_known ? "+" : "") + words.quantity(value, change.unit, 3);
}

void present_change(Presentation& out, const FitTable& table, const FitTable::Change& change) {
  const std::string reels = reels_in_words(table, change);
  const bool names_files = change.kind == "population" && !reels.starts_with("a second");
  out.say(fmt::format("{}  (95 % interval {} to {}; {})",
                      strong(fmt::format("{}: {} {} {}", names_files ? reels : capitalised(reels),
                                         input_in_words(out, change.input),
                                         change.kind == "drift" ? "has drifted by" : "is off by",
                                         signed_quantity(out, change.shift, change))),
                      signed_quantity(out, change.low, change), signed_quantity(out, change.high, change),
                      counted(change.reels().size(), "reel")));
  if (!change.sign_is_known) out.say("  S-parameters cannot tell to which side.");
  std::vector<std::string> others;
  others.reserve(change.alternatives.size());
  for (const std::string& key : change.alternatives) others.push_back(input_in_words(out, key));
  if (!others.empty())
    out.say(fmt::format("  It could as well be {}. A gauge's reading would tell.", one_of(others)));
  if (!change.yields) return;
  const auto [without, with] = *change.yields;
  const auto share = [](double value) { return fmt::format("{:.1f} %", 100 * value); };
  out.say(std::abs(with - without) < 0.002
              ? "  That hardly moves the yield."
              : fmt::format("  Such reels yield {}, and would yield {} without it.",
                            bad_if(with < without, share(with)), share(without)));
}

bool moves(const FitTable::Change& change, const std::string& key) {
  return change.input == key || (change.input.starts_with("wire.") && key.starts_with("wire") &&
                                 key.substr(5) == change.input.substr(4));
}

}  // namespace

void present_changes(Presentation& out, const FitTable& table) {
  if (table.changes.empty()) {
    if (table.has_sheet && table.explained() > 0)
      out.say(table.explained() < kFewestForChanges
                  ? fmt::format("It takes {} reels to look for changes.", kFewestForChanges)
                  : "No change is found among these reels.");
    return;
  }
  out.add(BlockKind::subheading, "What changed");
  for (const FitTable::Change& change : table.changes) present_change(out, table, change);
  if (table.yield_now)
    out.say(fmt::format("As it ran on its last day, the whole plant would yield {:.1f} %.",
                        100 * *table.yield_now));
}

void draw_control_charts(Presentation& out, const FitTable& table) {
  if (!table.has_sheet && table.changes.empty()) return;
  ControlCharts charts(table.labels);
  for (const FitTable::Reel& reel : table.reels) charts.add_reel(reel.file, reel.origin);
  const auto marks_where = [&](const auto& counts) {
    std::vector<ChartMark> marks;
    for (const FitTable::Change& change : table.changes) {
      if (change.kind != "constant" && counts(change))
        marks.push_back({change.kind == "population" ? "second population" : reels_in_words(table, change),
                         change.from, change.reels()});
    }
    return marks;
  };
  out.section("From reel to reel", std::string(ControlCharts::kExplanation));
  // The inputs that changed come first, and then the margins.
  const auto draw_inputs = [&](bool that_changed) {
    for (size_t i = 0; i < table.unknowns.size(); ++i) {
      const FitTable::Unknown& unknown = table.unknowns[i];
      const auto is_own = [&](const FitTable::Change& change) {
        return change.sign_is_known && moves(change, unknown.key);
      };
      const auto process = std::ranges::find(table.process, unknown.source, &FitTable::Process::input);
      const bool is_shown =
          that_changed || (process != table.process.end() && process->mean_low < process->mean_high &&
                           process->deviation_is_determined);
      std::vector<std::optional<double>> values;
      values.reserve(table.reels.size());
      for (const FitTable::Reel& reel : table.reels)
        values.push_back(reel.is_explained && (is_shown || reel.determined[i] != 0)
                             ? std::optional(reel.values[i])
                             : std::nullopt);
      if (std::ranges::any_of(table.changes, is_own) == that_changed)
        charts.draw(out, out.name(unknown.key), unknown.unit, values, marks_where(is_own));
    }
  };
  draw_inputs(true);
  for (size_t l = 0; l < table.limits.size(); ++l) {
    std::vector<std::optional<double>> margins;
    margins.reserve(table.reels.size());
    for (const FitTable::Reel& reel : table.reels) margins.push_back(reel.margins[l]);
    charts.draw_margins(out, table.limits[l].name, table.limits[l].unit, margins,
                        marks_where([](const auto& /*change*/) { return true; }));
  }
  draw_inputs(false);
}

}  // namespace twinyield
