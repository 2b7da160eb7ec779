#include "results/table_accounts.h"

#include "text/text.h"

namespace twinyield {

void write_table_accounts(const Hdf5Node& file, std::span<const TableAccount> accounts) {
  if (accounts.empty()) return;
  const Hdf5Node tables = file.add_group("tables");
  for (size_t i = 0; i < accounts.size(); ++i) {
    const TableAccount& account = accounts[i];
    const Hdf5Node group = tables.add_group(std::to_string(i + 1));
    group.set("key", account.key);
    group.set("file", account.file);
    group.set("column", account.column);
    group.set("unit", account.unit);
    group.set("count", account.count);
    group.set("min", account.min);
    group.set("max", account.max);
    if (account.left_out.empty()) continue;
    std::vector<int64_t> counts;
    std::string lines;
    std::string reasons;
    for (const TableAccount::LeftOut& left_out : account.left_out) {
      lines += (counts.empty() ? "" : "\n") + left_out.lines;
      reasons += (counts.empty() ? "" : "\n") + left_out.reason;
      counts.push_back(static_cast<int64_t>(left_out.count));
    }
    group.set("left_out_lines", lines);
    group.set_list("left_out_counts", counts);
    group.set("left_out_reasons", reasons);
  }
}

std::vector<TableAccount> read_table_accounts(const Hdf5Node& file) {
  std::vector<TableAccount> accounts;
  if (!file.has_child("tables")) return accounts;
  for (const std::string& name : file.child("tables").children()) {
    const Hdf5Node group = file.child("tables/" + name);
    accounts.push_back({group.text("key"),
                        group.text("file"),
                        group.text("column"),
                        group.text("unit"),
                        group.count("count"),
                        group.number("min"),
                        group.number("max"),
                        {}});
    if (!group.has("left_out_counts")) continue;
    const std::vector<int64_t> counts = group.list<int64_t>("left_out_counts");
    const std::vector<std::string> lines = lines_of(group.text("left_out_lines"));
    const std::vector<std::string> reasons = lines_of(group.text("left_out_reasons"));
    if (lines.size() != counts.size() || reasons.size() != counts.size())
      throw Hdf5Error("its tables do not add up");
    for (size_t i = 0; i < counts.size(); ++i)
      accounts.back().left_out.push_back({lines[i], static_cast<uint64_t>(counts[i]), reasons[i]});
  }
  return accounts;
}

}  // namespace twinyield
