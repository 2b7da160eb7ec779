#include "text/table/number_formats.h"

#include <fmt/chrono.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "text/quantity.h"
#include "text/text.h"

namespace twinyield {

NumberFormat::NumberFormat(unsigned id, std::string_view code) {
  std::string symbols;
  std::string literal;
  for (size_t at = 0; at < code.size() && code[at] != ';'; ++at) {
    const char c = code[at];
    if (c == '"' || c == '[') {
      const size_t end = std::min(code.find(c == '"' ? '"' : ']', at + 1), code.size());
      if (c == '"') literal += code.substr(at + 1, end - at - 1);
      at = end;
    } else if (c == '\\' || c == '_' || c == '*') {
      if (++at < code.size() && c == '\\') literal += code[at];
    } else {
      (is_ascii({&c, 1}) ? symbols : literal) += c;
    }
  }
  const bool is_built_in_date =
      (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 45 && id <= 58 && id != 48 && id != 49);
  if (code.empty() ? id == 9 || id == 10 : symbols.find('%') != std::string::npos) {
    kind_ = Kind::percentage;
    unit_ = "%";
  } else if (code.empty() ? is_built_in_date
                          : lower_case(symbols).find_first_of("ymdhs") != std::string::npos) {
    kind_ = Kind::date;
  } else if (is_any_unit(trim(literal))) {
    unit_ = trim(literal);
  }
}

std::string NumberFormat::text_of(double number, bool counts_from_1904) const {
  if (kind_ == Kind::date && number >= 0 && number < 1e6) {
    const double days_to_1970 = counts_from_1904 ? 24107 : 25569;
    return fmt::format("{:%F %T}",
                       fmt::gmtime(static_cast<time_t>(std::llround((number - days_to_1970) * 86400))));
  }
  // A spreadsheet keeps 15 digits, and stores a typed 0.415 as 0.41499999999999998.
  std::string text = fmt::format("{:.15g}", kind_ == Kind::percentage ? 100 * number : number);
  // Among typed decimal commas, 20.125 would pass for twenty thousand.
  if (std::abs(number) >= 1 && text.size() > 4 && text[text.size() - 4] == '.') text += '0';
  return unit_.empty() ? text : text + " " + unit_;
}

}  // namespace twinyield
