#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace twinyield {

/// What a lone comma means where the digits cannot tell, as in "1,000".
enum class Comma : uint8_t { unknown, decimal, thousands };

/// The number at the start of a text, as people type one: with a decimal point or comma, and grouped digits.
struct TypedNumber {
  enum class Reading : uint8_t { none, clear, ambiguous };
  Reading reading = Reading::none;
  std::string digits;  ///< With no marks but a sign and a decimal point.
  int exponent = 0;
  std::string_view rest;  ///< The text after the number, trimmed.

  /// Returns the number times 10^`shift`, rounded once, so that 0.535 mm and 535 um are the same double. It
  /// is infinite on overflow.
  [[nodiscard]] double value(int shift = 0) const;
  /// Returns what a 1 in the last written digit is worth.
  [[nodiscard]] double last_digit() const;
};

TypedNumber read_number(std::string_view text, Comma comma = Comma::unknown);

double to_significant_digits(double value, int digits);

}  // namespace twinyield
