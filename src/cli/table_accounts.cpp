#include "cli/table_accounts.h"

#include <fmt/format.h>

#include "cli/format.h"
#include "text/text.h"

namespace twinyield::cli {

void print_table_accounts(std::span<const TableAccount> accounts) {
  for (const TableAccount& account : accounts) {
    const auto text = [&](double value) {
      return format_quantity(value, dimension_of_unit(account.unit), 6);
    };
    fmt::print("{}: read {} from {}, column {}, from {} to {}\n", printable(account.key),
               counted(account.count, "value", "values"), printable(account.file, 400),
               printable(account.column), text(account.min), text(account.max));
    for (const auto& [lines, count, reason] : account.left_out)
      fmt::print("  left out {} {}: {}\n", count == 1 ? "line" : "lines", printable(lines, 200),
                 printable(reason, 400));
  }
}

}  // namespace twinyield::cli
