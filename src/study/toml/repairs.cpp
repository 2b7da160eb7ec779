#include "study/toml/repairs.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "text/text.h"
#include "twinyield/error.h"

namespace twinyield {
namespace {

constexpr int kDeepest = 16;

/// Returns one past the end of the comment or string that starts at `at`, or `at` itself if none does.
size_t skip_comment_or_string(std::string_view text, size_t at) {
  const char mark = text[at];
  if (mark == '#') return std::min(text.find('\n', at), text.size());
  if (mark != '"' && mark != '\'') return at;
  const std::string closing(text.substr(at, 3) == std::string(3, mark) ? 3 : 1, mark);
  for (size_t i = at + closing.size(); i < text.size(); ++i) {
    if (closing.size() == 1 && text[i] == '\n') return i;
    if (text.substr(i).starts_with(closing)) {
      // A long string may end in quotes of its own.
      return closing.size() == 1 ? i + 1 : std::min(text.find_first_not_of(mark, i), text.size());
    }
    if (mark == '"' && text[i] == '\\') ++i;
  }
  return text.size();
}

bool is_quoted_path(std::string_view token) {
  constexpr auto kEndings = std::to_array<std::string_view>(
      {".s2p\"", ".s4p\"", ".s8p\"", ".ts\"", ".csv\"", ".tsv\"", ".txt\"", ".dat\"", ".xlsx\""});
  const std::string ending = lower_case(token.substr(token.size() - std::min<size_t>(token.size(), 6)));
  return std::ranges::any_of(kEndings, [&](std::string_view known) { return ending.ends_with(known); });
}

}  // namespace

std::string with_forward_slashes(std::string_view text) {
  std::string result;
  for (size_t at = 0; at < text.size();) {
    const size_t end = std::max(skip_comment_or_string(text, at), at + 1);
    std::string token(text.substr(at, end - at));
    if (token.starts_with('"') && is_quoted_path(token)) {
      replace_all(token, "\\\\", "/");
      replace_all(token, "\\", "/");
    }
    result += token;
    at = end;
  }
  return result;
}

std::string with_plain_quotes(std::string text) {
  for (const auto* quote : {"\u201C", "\u201D", "\u201E"}) replace_all(text, quote, "\"");
  for (const auto* quote : {"\u2018", "\u2019"}) replace_all(text, quote, "'");
  return text;
}

void require_shallow(std::string_view text, const std::string& name) {
  int brackets = 0;
  int dots = 0;
  for (size_t at = 0; at < text.size(); at = std::max(skip_comment_or_string(text, at), at + 1)) {
    const char c = text[at];
    if (c == '[' || c == '{') ++brackets;
    if (c == ']' || c == '}') brackets = std::max(brackets - 1, 0);
    if (c == '.') ++dots;
    if (c == '\n' || c == '=' || c == ',') dots = 0;
    if (std::max(brackets, dots) > kDeepest) {
      throw InputError(fmt::format("{}:{}: keys or brackets nest deeper than the limit of {}", name,
                                   1 + std::ranges::count(text.substr(0, at), '\n'), kDeepest));
    }
  }
}

}  // namespace twinyield
