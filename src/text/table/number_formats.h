// A workbook stores a percentage, a date and a plain number alike. Only the cell's format tells them apart.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace twinyield {

class NumberFormat {
 public:
  /// `code` is empty for a format that is built in (ECMA-376 part 1, 18.8.30 and 18.8.31).
  explicit NumberFormat(unsigned id = 0, std::string_view code = {});

  /// Returns the number in all its digits, with any unit that the format shows, or as an ISO date and time.
  [[nodiscard]] std::string text_of(double number, bool counts_from_1904) const;

 private:
  enum class Kind : uint8_t { plain, percentage, date };
  Kind kind_ = Kind::plain;
  std::string unit_;
};

}  // namespace twinyield
