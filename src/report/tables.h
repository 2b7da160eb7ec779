#pragma once

#include <filesystem>
#include <string>

#include "results/result_format.h"

namespace twinyield {

/// Writes one table of a result as CSV. An empty `table` is the first that its kind has.
/// Throws an InputError that lists those, if it has no such table.
void export_table(const StoredResult& result, const std::string& table, const std::filesystem::path& csv);

}  // namespace twinyield
