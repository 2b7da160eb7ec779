// The commands print numbers and tables through these functions.
#pragma once

#include <cstdint>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "text/quantity.h"

namespace twinyield::cli {

using Json = nlohmann::ordered_json;

/// Returns a text such as "100,000".
std::string grouped(uint64_t count);
/// Returns a text such as "1 cable" or "100,000 cables".
std::string counted(uint64_t count, std::string_view singular, std::string_view plural);
/// Prints a percentage with enough digits that one failure never rounds to 100 %.
std::string percent(double share);
/// Returns a value in an SI unit, or in dB, in the unit that suits its size.
std::string with_unit(double value, std::string_view unit);

/// Prints an empty line and then the table. The first row is the heading, and the first `text_columns` are
/// set to the left.
void print_table(const std::vector<std::vector<std::string>>& rows, size_t text_columns);
void print_json(const Json& json);
void print_warnings(const std::vector<std::string>& warnings, bool quiet);

}  // namespace twinyield::cli
