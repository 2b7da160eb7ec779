// The tables that `export` writes of a fit.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "analyses/fitting/fit_summary.h"
#include "analyses/opening/open_result.h"
#include "files/csv_writer.h"
#include "text/dates.h"

namespace twinyield {
namespace {

FitTable fit_table_in(const Hdf5Node& result) {
  return dynamic_cast<FitSummary&>(*read_findings(result).summary).table;
}

void add_day(CsvWriter& csv, std::optional<double> day) { csv.add(day ? iso_date(*day) : ""); }

}  // namespace

void write_reels(const Hdf5Node& result, const std::filesystem::path& path) {
  const FitTable table = fit_table_in(result);
  std::vector<std::string> headings{"file", "explained", "verdict", "input",
                                    "unit", "value",     "std",     "determined"};
  if (table.has_sheet) headings.emplace_back("date");
  std::ranges::copy(table.labels, std::back_inserter(headings));
  CsvWriter csv(path, headings);
  for (const FitTable::Reel& reel : table.reels) {
    for (size_t i = 0; i < table.unknowns.size(); ++i) {
      csv.add(reel.file);
      csv.add(reel.is_explained ? 1.0 : 0.0);
      for (const std::string& text :
           {std::string(name_of(reel.verdict)), table.unknowns[i].key, table.unknowns[i].unit})
        csv.add(text);
      for (const double value : {reel.values[i], reel.deviations[i], reel.determined[i]}) csv.add(value);
      if (table.has_sheet) add_day(csv, reel.origin.day);
      for (const std::string& value : reel.origin.labels) csv.add(value);
      csv.end_row();
    }
  }
  csv.finish();
}

void write_changes(const Hdf5Node& result, const std::filesystem::path& path) {
  const FitTable table = fit_table_in(result);
  std::vector<std::string> headings{"input",      "kind",  "unit",          "alternatives",
                                    "from",       "until", "shift",         "shift_low",
                                    "shift_high", "reels", "yield_without", "yield_with"};
  std::ranges::copy(table.labels, std::back_inserter(headings));
  CsvWriter csv(path, headings);
  for (const FitTable::Change& change : table.changes) {
    for (const std::string& text :
         {change.input, change.kind, change.unit, fmt::format("{}", fmt::join(change.alternatives, " "))})
      csv.add(text);
    for (const std::optional<double> day : {change.from, change.until}) add_day(csv, day);
    for (const double value :
         {change.shift, change.low, change.high, static_cast<double>(change.reels().size())})
      csv.add(value);
    for (const double yield : change.yields.value_or(std::array{0.0, 0.0}))
      change.yields ? csv.add(yield) : csv.add(std::string());
    for (const std::string& value : change.where) csv.add(value);
    csv.end_row();
  }
  csv.finish();
}

}  // namespace twinyield
