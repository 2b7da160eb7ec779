#include <fmt/format.h>

#include "cli/summaries/summary.h"
#include "text/text.h"

namespace twinyield::cli {
namespace {

using Row = AllocationTable::Row;
using Spread = AllocationTable::Spread;

void print_tolerances(const AllocationTable& table) {
  const std::string at_cpk = fmt::format(", at Cpk {}", table.cpk);
  std::vector<std::vector<std::string>> rows{
      {"input", "before" + at_cpk, "after" + at_cpk, "", "factor", "std before", "std after"}};
  for (const Row& row : table.rows) {
    const auto text = [&](double value, int digits) {
      return format_quantity(value, dimension_of_unit(row.unit), digits);
    };
    const auto as_drawn = [&](const Spread& spread) {
      return row.is_bounded() ? text(spread.low, 4) + " to " + text(spread.high, 4)
                              : text(spread.mean, 5) + " \u00B1 " + text(spread.tolerance, 3);
    };
    rows.push_back({printable(row.input), as_drawn(row.before), as_drawn(row.after), printable(row.held),
                    fmt::format("{:.3g}", row.factor), text(row.before.standard_deviation, 3),
                    text(row.after.standard_deviation, 3)});
  }
  print_table(rows, 4);
}

}  // namespace

void print_summary(const AllocationSummary& allocation) {
  const auto& [table, run] = allocation;
  fmt::print("{}\n\nThe widest tolerances for {} yield of {:.10g} %. It was {}.\n",
             printable(run.title, 1000),
             table.is_of_assemblies ? "an assembly"
             : run.assembly         ? "a pair"
                                    : "a",
             100 * table.target, percent(table.yield_before));
  print_tolerances(table);
  fmt::print("\n");
  print_yields(run, " on fresh cables");
}

}  // namespace twinyield::cli
