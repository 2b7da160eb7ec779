#include "network/touchstone/impedance_comments.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "text/text.h"

namespace twinyield {
namespace {

[[noreturn]] void ask_to_export_again(size_t line, std::string_view cause) {
  throw CommentError{line,
                     fmt::format("{}; export the file again, renormalised to one real impedance", cause)};
}

std::optional<double> take_real(std::string_view& text) {
  const std::string_view digits = text.substr(text.starts_with('+') ? 1 : 0);
  double value = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
  if (error != std::errc() || !std::isfinite(value)) return std::nullopt;
  text = digits.substr(end - digits.data());
  return value;
}

/// Returns nothing if the text holds anything but numbers.
std::optional<std::vector<double>> numbers_of(std::string_view text) {
  std::vector<double> numbers;
  for (std::string_view word : words_of(text, " \t")) {
    const std::optional<double> number = take_real(word);
    if (!number || !word.empty()) return std::nullopt;
    numbers.push_back(*number);
  }
  return numbers;
}

}  // namespace

std::optional<Complex> read_impedance(std::string_view word) {
  std::string plain(word);
  const bool is_complex = std::ranges::count(plain, 'j') == 1;
  std::erase_if(plain, [](char c) { return c == 'j' || c == '(' || c == ')'; });
  std::string_view rest = plain;
  const std::optional<double> real = take_real(rest);
  const std::optional<double> imaginary = is_complex ? take_real(rest) : 0;
  return real && imaginary && rest.empty() ? std::optional(Complex(*real, *imaginary)) : std::nullopt;
}

void ImpedanceComments::read(std::string_view comment, size_t line, bool is_in_header) {
  const bool opens_record = take_prefix(comment, "port impedance");
  if (opens_record || (open_record_line_ != 0 && open_record_line_ + 1 == line)) {
    if (const auto numbers = numbers_of(comment)) {
      if (opens_record) records_.push_back({line, {}, is_in_header});
      std::ranges::copy(*numbers, std::back_inserter(records_.back().numbers));
      open_record_line_ = line;
    }
  }
  if (!is_in_header || opens_record) return;
  if (take_prefix(comment, "portz")) {
    for (const std::string_view word : words_of(comment, " \t")) {
      const auto impedance =
          word.starts_with("port") ? read_impedance(word.substr(word.find(':') + 1)) : std::nullopt;
      if (!impedance) return;
      by_port_.push_back(*impedance);
      by_port_line_ = line;
    }
  }
  if (comment == "data is not renormalized") not_renormalised_line_ = line;
  if (comment == "s-parameter uses the power definition") waves_ = WaveDefinition::power;
  if (comment == "s-parameter uses the pseudo definition") waves_ = WaveDefinition::pseudo;
  take_prefix(comment, "touchstone file ");
  const bool is_from_hfss = comment.starts_with("exported from hfss") || comment == "modal data exported" ||
                            comment == "terminal data exported";
  if (comment == "s-parameter uses the traveling definition" || (is_from_hfss && !waves_))
    waves_ = WaveDefinition::travelling;
}

/// A record has real and imaginary parts, for each port or for the whole matrix of a solver's terminals.
std::vector<Complex> ImpedanceComments::row_of(const Record& record, size_t ports) {
  const std::vector<double>& numbers = record.numbers;
  const bool is_matrix = ports > 1 && numbers.size() == 2 * ports * ports;
  if (!is_matrix && numbers.size() != 2 * ports) {
    ask_to_export_again(record.line,
                        fmt::format("this comment has {} numbers, which are not the impedances of {} ports",
                                    numbers.size(), ports));
  }
  std::vector<Complex> row;
  for (size_t i = 0; i < numbers.size() / 2; ++i) {
    const Complex impedance(numbers[2 * i], numbers[2 * i + 1]);
    if (!is_matrix || i % (ports + 1) == 0) {
      row.push_back(impedance);
    } else if (std::abs(impedance) > 1e-6 * std::abs(numbers[0])) {
      ask_to_export_again(record.line, "its reference impedances couple the ports");
    }
  }
  return row;
}

std::optional<StatedImpedances> ImpedanceComments::impedances(size_t ports, size_t points) const {
  std::vector<std::vector<Complex>> rows;
  size_t line = by_port_line_;
  for (const Record& record : records_) {
    // "Port impedance 100" in a header is someone's note.
    if (record.is_in_header && record.numbers.size() <= ports) continue;
    rows.push_back(row_of(record, ports));
    if (rows.size() == 1) line = record.line;
  }
  const bool are_of_rows = rows.size() == points;
  if (!by_port_.empty()) {
    if (!rows.empty() || by_port_.size() != ports)
      ask_to_export_again(line, fmt::format("the impedances in its comments do not fit its {} ports", ports));
    rows.push_back(by_port_);
  }
  if (rows.empty() && not_renormalised_line_ != 0)
    ask_to_export_again(not_renormalised_line_, "its data are not renormalised, and it gives no impedances");
  if (rows.empty()) return std::nullopt;
  if (rows.size() != 1 && rows.size() != points)
    ask_to_export_again(
        line, fmt::format("it has {} comments of port impedances for {} frequencies", rows.size(), points));
  StatedImpedances stated{{}, waves_.value_or(WaveDefinition::power), are_of_rows, line};
  for (size_t point = 0; point < points; ++point)
    std::ranges::copy(rows[point % rows.size()], std::back_inserter(stated.values));
  for (const Complex z : stated.values) {
    if (z.real() <= 0) ask_to_export_again(line, "a port's impedance is not positive");
    if (!waves_ && std::abs(z.imag()) > 1e-5 * z.real())
      ask_to_export_again(
          line, "its reference impedances are complex, and it does not say how its waves are defined");
  }
  return stated;
}

}  // namespace twinyield
