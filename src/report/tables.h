#pragma once

#include <filesystem>
#include <string>

namespace twinyield {

/// Writes one table of a result as CSV. An empty `table` is the first that its kind has.
/// Throws an InputError that lists those, if it has no such table.
void export_table(const std::filesystem::path& result, const std::string& table,
                  const std::filesystem::path& csv);

}  // namespace twinyield
