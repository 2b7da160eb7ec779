#include "network/touchstone/impedance_comments.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "text/text.h"

namespace twinyield {
namespace {

constexpr std::string_view kExportAgain = "export the file again, renormalised to one real impedance";

void skip_any(std::string_view& text, std::string_view characters) {
  text.remove_prefix(std::min(text.find_first_not_of(characters), text.size()));
}

bool take_word(std::string_view& text, std::string_view word) {
  const bool is_there = text.starts_with(word);
  if (is_there) text.remove_prefix(word.size());
  return is_there;
}

std::optional<double> take_real(std::string_view& text) {
  const std::string_view digits = text.substr(text.starts_with('+') ? 1 : 0);
  double value = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
  if (error != std::errc() || !std::isfinite(value)) return std::nullopt;
  text = digits.substr(end - digits.data());
  return value;
}

/// Takes an impedance such as 50, 75+j0, 50-2j or "75 ohm".
std::optional<Complex> take_impedance(std::string_view& text) {
  const std::optional<double> real = take_real(text);
  if (!real) return std::nullopt;
  Complex impedance = *real;
  std::string_view rest = text;
  skip_any(rest, " ");
  const double sign = rest.starts_with('-') ? -1 : 1;
  if (take_word(rest, "+") || take_word(rest, "-")) {
    skip_any(rest, " ");
    const bool has_j = take_word(rest, "j");
    const std::optional<double> imaginary = take_real(rest);
    if (imaginary && (has_j || take_word(rest, "j") || take_word(rest, "i")))
      std::tie(impedance, text) = std::pair(Complex(*real, sign * *imaginary), rest);
  }
  rest = text;
  skip_any(rest, " ");
  if (take_word(rest, "ohms") || take_word(rest, "ohm") || take_word(rest, "\u03A9")) text = rest;
  return impedance;
}

/// Appends every number of the text, and returns whether it holds nothing else.
bool read_impedance_list(std::string_view text, std::vector<Complex>& numbers) {
  constexpr std::string_view kGaps = " \t:=,;[]()";
  bool is_clean = true;
  for (skip_any(text, kGaps); !text.empty(); skip_any(text, kGaps)) {
    if (const auto impedance = take_impedance(text)) {
      numbers.push_back(*impedance);
    } else if (!take_word(text, "ohms") && !take_word(text, "ohm")) {
      text.remove_prefix(std::min(text.find_first_of(kGaps), text.size()));
      is_clean = false;
    }
  }
  return is_clean;
}

}  // namespace

void ImpedanceComments::read(std::string_view comment, size_t line, bool is_in_header) {
  const std::string lower = lower_case(trim(comment));
  std::string_view text = lower;
  if (std::vector<Complex> more;
      open_record_line_ != 0 && open_record_line_ + 1 == line && read_impedance_list(text, more)) {
    records_.back().numbers.insert(records_.back().numbers.end(), more.begin(), more.end());
    open_record_line_ = line;
    return;
  }
  const auto says = [&](std::string_view phrase) { return lower.find(phrase) != std::string::npos; };
  const size_t ports_before = by_port_.size();
  if (is_in_header && (says("portz") || says("impedance") || says("zref") || says("z0") || says("ohm")))
    read_by_port(text, line);
  if (by_port_.size() > ports_before) return;
  if (take_word(text, "port impedance") || take_word(text, "reference impedance") ||
      take_word(text, "portz") || take_word(text, "zref")) {
    take_word(text, "s");
    Record& record = records_.emplace_back(Record{line, {}, true});
    record.is_understood = read_impedance_list(text, record.numbers);
    open_record_line_ = record.is_understood ? line : 0;
  }
  if (!is_in_header) return;
  if (says("not renormalized") || says("not renormalised")) not_renormalised_line_ = line;
  if (says("uses the power definition")) waves_ = WaveDefinition::power;
  if (says("uses the pseudo definition")) waves_ = WaveDefinition::pseudo;
  const bool is_from_hfss = says("hfss") || says("modal data exported") || says("terminal data exported");
  if (says("uses the traveling definition") || (is_from_hfss && !waves_)) waves_ = WaveDefinition::travelling;
}

/// Reads a comment such as "PortZ Port1:75+j0 Port2:50+j0" or "Port 1 impedance = 75 ohm".
void ImpedanceComments::read_by_port(std::string_view comment, size_t line) {
  for (size_t at = comment.find("port"); at != std::string_view::npos; at = comment.find("port", at + 1)) {
    std::string_view rest = comment.substr(at + 4);
    skip_any(rest, " [");
    const std::optional<size_t> port = take_port_number(rest);
    for (const std::string_view word : {"reference", "impedance", "zref", "z0"}) {
      skip_any(rest, "] :");
      take_word(rest, word);
    }
    skip_any(rest, " :=");
    const std::optional<Complex> impedance = take_impedance(rest);
    skip_any(rest, " \t,;.");
    if (!port || !impedance || (!rest.empty() && !rest.starts_with("port"))) continue;
    by_port_[*port] = *impedance;
    by_port_line_ = line;
  }
}

std::vector<Complex> ImpedanceComments::row_of(const Record& record, size_t ports) {
  const std::vector<Complex>& numbers = record.numbers;
  if (numbers.size() == ports) return numbers;
  // A field solver writes real and imaginary parts, for each port or for the whole matrix of its terminals.
  const bool is_matrix = ports > 1 && numbers.size() == 2 * ports * ports;
  if (!is_matrix && numbers.size() != 2 * ports) {
    throw CommentError{
        record.line, fmt::format("this comment has {} numbers, which are not the impedances of {} ports; {}",
                                 numbers.size(), ports, kExportAgain)};
  }
  std::vector<Complex> row;
  for (size_t i = 0; i < numbers.size() / 2; ++i) {
    const Complex impedance(numbers[2 * i].real(), numbers[2 * i + 1].real());
    if (!is_matrix || i % (ports + 1) == 0) {
      row.push_back(impedance);
    } else if (std::abs(impedance) > 1e-6 * std::abs(numbers[0])) {
      throw CommentError{record.line,
                         fmt::format("its reference impedances couple the ports; {}", kExportAgain)};
    }
  }
  return row;
}

std::optional<StatedImpedances> ImpedanceComments::impedances(size_t ports, size_t points,
                                                              std::optional<double> usual) const {
  std::vector<std::vector<Complex>> rows;
  size_t line = by_port_line_;
  for (const Record& record : records_) {
    const double own = usual.value_or(50);
    // A remark that agrees with the option line, for one port or for a pair's two modes, changes nothing.
    const bool agrees = std::ranges::all_of(
        record.numbers, [&](Complex z) { return z == own || z == 2 * own || z == own / 2; });
    const bool is_single = record.numbers.size() == 1 && ports > 1;
    if (record.numbers.empty() ||
        (agrees && (!record.is_understood || (is_single && record.numbers[0] == own))))
      continue;
    if (!record.is_understood || (is_single && usual)) {
      throw CommentError{
          record.line,
          "this comment gives another reference impedance than the option line, and it is not clear "
          "which one holds; correct one of them"};
    }
    rows.push_back(is_single ? std::vector(ports, record.numbers[0]) : row_of(record, ports));
    line = record.line;
  }
  const bool are_of_rows = rows.size() == points && by_port_.empty();
  if (!by_port_.empty()) {
    // An analyzer names its own ports, which need not start at 1.
    const bool names_each = by_port_.size() == ports;
    if (!rows.empty() || (!names_each && (by_port_.begin()->first == 0 || by_port_.rbegin()->first > ports)))
      throw CommentError{line, fmt::format("the impedances in its comments do not fit its {} ports; {}",
                                           ports, kExportAgain)};
    std::vector<Complex>& row = rows.emplace_back(ports, usual.value_or(50));
    size_t place = 0;
    for (const auto& [port, impedance] : by_port_) row[names_each ? place++ : port - 1] = impedance;
  }
  if (rows.empty() && not_renormalised_line_ != 0)
    throw CommentError{
        not_renormalised_line_,
        fmt::format("its data are not renormalised, and it gives no impedances; {}", kExportAgain)};
  if (rows.empty()) return std::nullopt;
  if (rows.size() != 1 && rows.size() != points)
    throw CommentError{line, fmt::format("it has {} comments of port impedances for {} frequencies; {}",
                                         rows.size(), points, kExportAgain)};
  StatedImpedances stated{{}, waves_.value_or(WaveDefinition::power), are_of_rows, line};
  for (size_t point = 0; point < points; ++point)
    std::ranges::copy(rows[point % rows.size()], std::back_inserter(stated.values));
  for (const Complex z : stated.values) {
    if (z.real() <= 0)
      throw CommentError{line, fmt::format("a port's impedance is not positive; {}", kExportAgain)};
    if (!waves_ && std::abs(z.imag()) > 1e-5 * z.real())
      throw CommentError{
          line, fmt::format(
                    "its reference impedances are complex, and it does not say how its waves are defined; {}",
                    kExportAgain)};
  }
  return stated;
}

}  // namespace twinyield
