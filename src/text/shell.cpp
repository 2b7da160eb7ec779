#include "text/shell.h"

#include <algorithm>
#include <cctype>

#include "text/text.h"

namespace twinyield {

std::string shell_word(const std::string& text) {
  return shell_command({text.starts_with('-') ? "./" + text : text});
}

std::string shell_command(const std::vector<std::string>& words) {
  const auto plain = [](char c) {
    return std::isalnum(static_cast<unsigned char>(c)) != 0 ||
           std::string_view("._/+-=,:%").find(c) != std::string_view::npos;
  };
  std::string line;
  for (std::string word : words) {
    const bool needs_quotes = word.empty() || !std::ranges::all_of(word, plain);
    replace_all(word, "'", "'\\''");
    line += line.empty() ? "" : " ";
    line += needs_quotes ? "'" + word + "'" : word;
  }
  return line;
}

}  // namespace twinyield
