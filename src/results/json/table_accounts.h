#pragma once

#include <nlohmann/json_fwd.hpp>
#include <span>

#include "text/table/omissions.h"

namespace twinyield {

/// The commands' JSON and the report's data both hold this list, as `tables`.
nlohmann::ordered_json table_accounts_as_json(std::span<const TableAccount> accounts);

}  // namespace twinyield
