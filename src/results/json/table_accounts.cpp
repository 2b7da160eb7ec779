#include "results/json/table_accounts.h"

#include <nlohmann/json.hpp>

namespace twinyield {

nlohmann::ordered_json table_accounts_as_json(std::span<const TableAccount> accounts) {
  auto list = nlohmann::ordered_json::array();
  for (const TableAccount& account : accounts) {
    auto left_out = nlohmann::ordered_json::array();
    for (const auto& [lines, count, reason] : account.left_out)
      left_out.push_back({{"lines", lines}, {"count", count}, {"reason", reason}});
    list.push_back({{"key", account.key},
                    {"file", account.file},
                    {"column", account.column},
                    {"unit", account.unit},
                    {"count", account.count},
                    {"min", account.min},
                    {"max", account.max},
                    {"left_out", left_out}});
  }
  return list;
}

}  // namespace twinyield
