#include <fmt/format.h>

#include "cli/summaries/summary.h"
#include "text/text.h"

namespace twinyield::cli {

void print_summary(const CentringSummary& centring) {
  const auto& [table, run] = centring;
  fmt::print("{}\n\nThe design with the highest {}yield, and then the widest margin. The yield was {}.\n",
             printable(run.title, 1000), run.assembly ? "assembly " : "", percent(table.yield_before));
  std::vector<std::vector<std::string>> rows{{"input", "before", "after", "range"}};
  for (const CentringTable::Row& row : table.rows) {
    const auto text = [&](double value) { return format_quantity(value, dimension_of_unit(row.unit), 6); };
    rows.push_back(
        {printable(row.input), text(row.before), text(row.after), text(row.low) + " to " + text(row.high)});
  }
  print_table(rows, 1);
  fmt::print("\n");
  print_yields(run, " on fresh cables");
  print_limits(run);
  fmt::print("\n");
}

}  // namespace twinyield::cli
