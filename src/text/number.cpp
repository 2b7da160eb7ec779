#include "text/number.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>
#include <optional>

#include "text/text.h"

namespace twinyield {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// Counts the leading digits, with the marks that may stand between them.
size_t mantissa_length(std::string_view text) {
  size_t end = 0;
  for (; end < text.size(); ++end) {
    const char c = text[end];
    const bool digit_follows = end + 1 < text.size() && is_digit(text[end + 1]);
    const bool grouping = (c == ' ' || c == '\'' || c == '_') && end > 0 && digit_follows;
    const bool belongs = is_digit(c) || c == '.' || (c == ',' && digit_follows) || grouping;
    if (!belongs) break;
  }
  return end;
}

/// Returns nothing unless every mark groups the digits in threes.
std::optional<std::string> ungrouped(std::string_view whole) {
  const size_t first_mark = whole.find_first_not_of("0123456789");
  if (first_mark == std::string_view::npos) return std::string(whole);
  if (first_mark == 0 || first_mark > 3 || whole[0] == '0') return std::nullopt;
  std::string digits;
  for (const std::string_view group : split(whole, whole[first_mark])) {
    if (!std::ranges::all_of(group, is_digit) || (!digits.empty() && group.size() != 3)) return std::nullopt;
    digits += group;
  }
  return digits;
}

/// Returns where the fraction starts. A repeated mark can only group, and of two kinds the last is decimal.
size_t find_decimal_mark(std::string_view mantissa) {
  const size_t last = mantissa.find_last_of(".,");
  return last != std::string_view::npos && mantissa.find(mantissa[last]) == last ? last
                                                                                 : std::string_view::npos;
}

int read_exponent(std::string_view& text) {
  if (text.size() < 2 || (text[0] != 'e' && text[0] != 'E')) return 0;
  size_t at = text[1] == '+' || text[1] == '-' ? 2 : 1;
  if (at == text.size() || !is_digit(text[at])) return 0;
  int exponent = 0;
  for (; at < text.size() && is_digit(text[at]); ++at)
    exponent = std::min(10 * exponent + (text[at] - '0'), 99999);
  const bool negative = text[1] == '-';
  text.remove_prefix(at);
  return negative ? -exponent : exponent;
}

}  // namespace

double TypedNumber::value(int shift) const {
  const std::string text = digits + 'e' + std::to_string(exponent + shift);
  double result = 0;
  if (std::from_chars(text.data(), text.data() + text.size(), result).ec == std::errc()) return result;
  return exponent + shift < 0 ? 0 : std::numeric_limits<double>::infinity();
}

double TypedNumber::last_digit() const {
  // The fraction in `digits` has a 0 added.
  return std::pow(10, exponent - static_cast<double>(digits.size() - digits.find('.')) + 2);
}

TypedNumber read_number(std::string_view text, Comma comma) {
  text = trim(text);
  TypedNumber number;
  if (text.starts_with('-')) number.digits = "-";
  if (text.starts_with('-') || text.starts_with('+')) text.remove_prefix(1);
  const std::string_view mantissa = text.substr(0, mantissa_length(text));
  if (std::ranges::none_of(mantissa, is_digit)) return number;
  text.remove_prefix(mantissa.size());
  const size_t before_exponent = text.size();
  number.exponent = read_exponent(text);
  number.rest = trim(text);

  size_t mark = find_decimal_mark(mantissa);
  const bool either_way = mark != std::string_view::npos && mantissa[mark] == ',' &&
                          text.size() == before_exponent && ungrouped(mantissa);
  if (either_way && comma == Comma::thousands) mark = std::string_view::npos;
  const std::optional<std::string> whole = ungrouped(mantissa.substr(0, mark));
  const std::string_view fraction = mark == std::string_view::npos ? "" : mantissa.substr(mark + 1);
  if (!whole || !std::ranges::all_of(fraction, is_digit)) return number;
  number.digits += "0" + *whole + "." + std::string(fraction) + "0";
  using enum TypedNumber::Reading;
  number.reading = either_way && comma == Comma::unknown ? ambiguous : clear;
  return number;
}

double to_significant_digits(double value, int digits) {
  const std::string text = fmt::format("{:.{}g}", value, digits);
  std::from_chars(text.data(), text.data() + text.size(), value);
  return value;
}

}  // namespace twinyield
