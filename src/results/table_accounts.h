// Every kind of result records under /tables what its study read from gauge files and other tables.
#pragma once

#include <span>

#include "results/hdf5.h"
#include "text/table/omissions.h"

namespace twinyield {

void write_table_accounts(const Hdf5Node& file, std::span<const TableAccount> accounts);
std::vector<TableAccount> read_table_accounts(const Hdf5Node& file);

}  // namespace twinyield
