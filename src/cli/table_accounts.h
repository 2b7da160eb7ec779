#pragma once

#include <span>

#include "text/table/omissions.h"

namespace twinyield::cli {

/// Says what was read from each table, and which lines were left out and why.
void print_table_accounts(std::span<const TableAccount> accounts);

}  // namespace twinyield::cli
