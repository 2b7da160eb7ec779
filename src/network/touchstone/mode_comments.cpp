#include "network/touchstone/mode_comments.h"

#include <algorithm>

#include "text/text.h"

namespace twinyield {
namespace {

bool has_phrase(std::string_view text, std::string_view phrase) {
  return text.find(phrase) != std::string_view::npos;
}
bool is_numeral(char c) { return c >= '0' && c <= '9'; }
bool is_mode_letter(char c) { return c == 'd' || c == 'c' || c == 's'; }
char capital(char letter) { return static_cast<char>(letter - 'a' + 'A'); }

/// Reads what follows the S of Sdd21, Sdd(2,1), Sdd2_1 or Sd2d1.
std::optional<std::pair<NamedMode, NamedMode>> read_element(std::string_view text) {
  if (text.size() < 4 || !is_mode_letter(text[0])) return std::nullopt;
  const auto digit = [](char c) { return static_cast<size_t>(c - '0'); };
  if (is_numeral(text[1]) && is_mode_letter(text[2]) && is_numeral(text[3]))
    return std::pair(NamedMode{capital(text[0]), digit(text[1])},
                     NamedMode{capital(text[2]), digit(text[3])});
  std::string ports(text.substr(2, 6));
  std::erase_if(ports, [](char c) { return c == '(' || c == '[' || c == '_'; });
  if (ports.size() > 2 && ports[1] == ',') ports.erase(1, 1);
  if (!is_mode_letter(text[1]) || ports.size() < 2 || !is_numeral(ports[0]) || !is_numeral(ports[1]))
    return std::nullopt;
  return std::pair(NamedMode{capital(text[0]), digit(ports[0])},
                   NamedMode{capital(text[1]), digit(ports[1])});
}

/// Reads the right side of "1 -> D1,3", or of a field solver's "Port[1] = Diff1".
std::optional<NamedMode> read_assigned_mode(std::string_view text, bool follows_arrow) {
  text = trim(text);
  for (const std::string_view word : {"diff", "comm"}) {
    std::string_view rest = text.substr(std::min(word.size(), text.size()));
    const std::optional<size_t> port = text.starts_with(word) ? take_port_number(rest) : std::nullopt;
    if (port && rest.empty()) return NamedMode{capital(word[0]), *port};
  }
  // After a plain equals sign, D1 is likelier the name of a net.
  const std::optional<NamedMode> mode = take_mode(text);
  return mode && (follows_arrow || mode->second != 0) ? mode : std::nullopt;
}

}  // namespace

void ModeComments::read(std::string_view comment, size_t line) {
  // The title of a study is the user's text, and says nothing about the file.
  if (trim(comment).starts_with("study:")) return;
  read_parameter_names(comment, line);
  read_assignments(comment, line);
  std::string words(comment);
  std::ranges::replace_if(words, [](char c) { return c == '-' || c == '_'; }, ' ');
  // A folder or a file may have these words in its name.
  const bool is_path = has_phrase(words, "\\") || std::ranges::count(words, '/') > 1;
  if (!is_path && (has_phrase(words, "mixed mode") || has_phrase(words, "mixedmode") ||
                   has_phrase(words, "balanced topology"))) {
    says_mixed_mode_ = true;
    if (first_line_ == 0) first_line_ = line;
  }
  if (const size_t at = words.find("mode order"); at != std::string::npos) {
    const size_t list = words.find_first_not_of("]:= \t", at + std::string_view("mode order").size());
    size_t row = 0;
    for (const NamedMode& mode : read_mode_list(words.substr(std::min(list, words.size()))))
      assignments_[++row] = mode;
  }
  says_single_ended_ = says_single_ended_ || has_phrase(words, "single ended");
  states_usual_order_ = states_usual_order_ ||
                        has_phrase(comment, "1->2 (wire 1) and 3->4 (wire 2); ports 1 and 3 are at end 1");
}

void ModeComments::read_parameter_names(std::string_view comment, size_t line) {
  for (size_t at = comment.find('s'); at != std::string_view::npos; at = comment.find('s', at + 1)) {
    const std::string_view rest = comment.substr(at + 1);
    if (rest.size() >= 2 && is_numeral(rest[0]) && is_numeral(rest[1]))
      single_ended_names_.emplace(rest.substr(0, 2));
    const std::optional<Element> element = read_element(rest);
    if (!element) continue;
    at += 2;
    // A name comes twice, for the two numbers of its column.
    if (elements_.empty() || elements_.back() != *element) elements_.push_back(*element);
    if (first_line_ == 0) first_line_ = line;
  }
}

void ModeComments::read_assignments(std::string_view comment, size_t line) {
  for (size_t at = 0; at < comment.size(); ++at) {
    if (!is_numeral(comment[at]) || (at > 0 && is_numeral(comment[at - 1]))) continue;
    std::string_view rest = comment.substr(at);
    const std::optional<size_t> row = take_port_number(rest);
    rest.remove_prefix(std::min(rest.find_first_not_of("] \t"), rest.size()));
    const bool is_arrow = rest.starts_with("->") || rest.starts_with("=>");
    if (!row || (!is_arrow && !rest.starts_with('=') && !rest.starts_with(':'))) continue;
    if (const auto mode = read_assigned_mode(rest.substr(is_arrow ? 2 : 1), is_arrow)) {
      assignments_[*row] = *mode;
      if (first_line_ == 0 && mode->kind != 'S') first_line_ = line;
    }
  }
}

bool ModeComments::states_single_ended(size_t ports) const {
  // Names such as S21 are read with one digit for each port, so no more than 9 x 9 can be expected.
  return (says_single_ended_ || single_ended_names_.size() >= std::min<size_t>(ports * ports, 81)) &&
         elements_.size() < ports;
}

std::vector<NamedMode> ModeComments::listed_modes(size_t ports, bool is_by_columns) const {
  // Some analyzers list the parameters twice, and the list nearest to the data describes its columns.
  for (size_t end = elements_.size(); end >= ports * ports; --end) {
    const auto list = std::span(elements_).subspan(end - ports * ports, ports * ports);
    std::vector<NamedMode> modes(ports);
    for (size_t i = 0; i < ports; ++i) modes[i] = list[i * ports + i].first;
    bool is_matrix = true;
    for (size_t i = 0; i < list.size() && is_matrix; ++i) {
      const Element by_rows{modes[i / ports], modes[i % ports]};
      is_matrix = list[i] == (is_by_columns ? Element{by_rows.second, by_rows.first} : by_rows);
    }
    if (is_matrix) return modes;
  }
  // The first row alone tells the order too, since its columns have the modes of the rows.
  const auto is_in_first_row = [&](const Element& element) {
    return element.first == elements_.front().second;
  };
  std::vector<NamedMode> columns;
  if (elements_.size() != ports || is_by_columns || !std::ranges::all_of(elements_, is_in_first_row))
    return columns;
  for (const Element& element : elements_) columns.push_back(element.second);
  return columns;
}

std::optional<ModeOrder> ModeComments::order(size_t ports, bool is_by_columns) const {
  std::vector<NamedMode> listed = listed_modes(ports, is_by_columns);
  std::vector<NamedMode> assigned;
  assigned.reserve(assignments_.size());
  for (const auto& [row, mode] : assignments_) assigned.push_back(mode);
  const auto is_single = [](const NamedMode& mode) { return mode.kind == 'S'; };
  const bool assigns_pairs = !std::ranges::all_of(assigned, is_single);
  if (assigns_pairs && assigned.size() < ports) {
    // These assign the balanced ports, and the list of parameters gives the order.
    for (NamedMode& mode : listed) {
      if (const auto pair = assignments_.find(mode.first); pair != assignments_.end())
        mode = {mode.kind, pair->second.first, pair->second.second};
    }
  }
  const bool by_assignment = assigns_pairs && assigned.size() == ports;
  const bool agree = !by_assignment || listed.empty() ||
                     std::ranges::equal(assigned, listed, {}, &NamedMode::kind, &NamedMode::kind);
  const std::vector<NamedMode>& named = by_assignment ? assigned : listed;
  if (!named.empty() && std::ranges::all_of(named, is_single)) return std::nullopt;
  if (auto resolved = resolve_modes(named, ports); resolved && agree) return resolved;
  // One mode of a pair, such as its Sdd parameters alone, is an ordinary two-port.
  const bool is_marked =
      assigns_pairs || elements_.size() >= ports || (says_mixed_mode_ && !states_single_ended(ports));
  if (ports <= 2 || !is_marked) return std::nullopt;
  throw CommentError{
      first_line_,
      "its comments speak of mixed mode, but give no order of differential and common modes that "
      "accounts for every port"};
}

}  // namespace twinyield
