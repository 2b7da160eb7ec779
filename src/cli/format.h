// The commands print numbers and tables through these functions.
#pragma once

#include <cstdint>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "text/quantity.h"
#include "twinyield/result.h"

namespace twinyield::cli {

using Json = nlohmann::ordered_json;

/// Returns a text such as "100,000".
std::string grouped(uint64_t count);
/// Returns a text such as "1 cable" or "100,000 cables".
std::string counted(uint64_t count, std::string_view singular, std::string_view plural);
/// Prints a percentage with enough digits that one failure never rounds to 100 %.
std::string percent(double share);
/// Returns a line such as "12 ppm fail (95 % interval 6.2 to 21 ppm)" for a yield above 99.9 %, and else
/// nothing.
std::string failures_in_ppm(const Share& yield);
/// Returns where a margin lies: a time for a TDR, a frequency, or "-" for a metric that belongs to neither.
std::string place_of_margin(double position, bool is_time);
/// Returns a value in an SI unit, or in dB, in the unit that suits its size.
std::string with_unit(double value, std::string_view unit);
/// Does so for a metric's value or a margin to it, but says "balanced" for a conversion that is nil.
std::string metric_value(std::string_view metric, double value, std::string_view unit);

/// Prints an empty line and then the table. The first row is the heading, and the first `text_columns` are
/// set to the left.
void print_table(const std::vector<std::vector<std::string>>& rows, size_t text_columns);
void print_json(const Json& json);
void print_warnings(const std::vector<std::string>& warnings, bool quiet);

}  // namespace twinyield::cli
