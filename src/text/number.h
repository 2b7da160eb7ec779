#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace twinyield {

/// This says what a lone comma means where the digits cannot tell, as in "1,000".
enum class Comma : uint8_t { unknown, decimal, thousands };

/// This holds the number at the start of a text, as people type one: with a decimal point or comma, and
/// grouped digits.
struct TypedNumber {
  enum class Reading : uint8_t { none, clear, ambiguous };
  Reading reading = Reading::none;
  std::string digits;  ///< The digits have at most a sign and a decimal point among them.
  int exponent = 0;
  std::string_view rest;  ///< This is the text that follows the number, trimmed.

  /// Returns the number times 10^`shift`, rounded once, so that 0.535 mm and 535 um are the same double. It
  /// is infinite on overflow.
  [[nodiscard]] double value(int shift = 0) const;
  /// Returns what a 1 in the last written digit is worth.
  [[nodiscard]] double last_digit() const;
};

TypedNumber read_number(std::string_view text, Comma comma = Comma::unknown);

}  // namespace twinyield
