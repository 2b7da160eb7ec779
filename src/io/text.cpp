#include "io/text.h"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <fstream>
#include <optional>

#include "twinyield/error.h"

namespace twinyield {
namespace {

using namespace std::string_view_literals;

std::optional<std::string> convert(std::string_view bytes, const char* from, const char* to = "UTF-8") {
  iconv_t converter = iconv_open(to, from);
  if (reinterpret_cast<intptr_t>(converter) == -1) return std::nullopt;
  std::string text(3 * bytes.size() + 4, '\0');
  char* in = const_cast<char*>(bytes.data());  // iconv only reads it.
  char* out = text.data();
  size_t in_left = bytes.size();
  size_t out_left = text.size();
  const bool converted = iconv(converter, &in, &in_left, &out, &out_left) != static_cast<size_t>(-1);
  iconv_close(converter);
  if (!converted) return std::nullopt;
  text.resize(text.size() - out_left);
  return text;
}

std::optional<std::string> to_utf8(std::string_view bytes) {
  constexpr std::array<std::pair<std::string_view, const char*>, 4> kMarks{{{"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                                                            {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                                                            {"\xFF\xFE", "UTF-16LE"},
                                                                            {"\xFE\xFF", "UTF-16BE"}}};
  for (const auto& [mark, encoding] : kMarks) {
    if (bytes.starts_with(mark)) return convert(bytes, encoding);
  }
  // Without a mark, UTF-16 shows in the zero half of its ASCII characters.
  const size_t first_zero = bytes.substr(0, 64).find('\0');
  if (first_zero != std::string_view::npos)
    return convert(bytes, first_zero % 2 == 1 ? "UTF-16LE" : "UTF-16BE");
  if (!is_in_code_page(bytes)) return std::string(bytes);
  if (auto text = convert(bytes, "WINDOWS-1252")) return text;
  return convert(bytes, "ISO-8859-1");
}

}  // namespace

bool is_ascii(std::string_view text) {
  return std::ranges::all_of(text, [](char c) { return static_cast<unsigned char>(c) < 0x80; });
}

bool is_in_code_page(std::string_view bytes) {
  return bytes.find('\0') == std::string_view::npos && !is_ascii(bytes) &&
         !convert(bytes, "UTF-8", "UTF-16LE");
}

std::string read_bytes(const std::filesystem::path& file, size_t most_bytes) {
  const std::string name = printable(file.string(), 400);
  std::error_code ignored;
  if (std::filesystem::is_directory(file, ignored)) throw InputError(name + " is a folder, not a file");
  std::ifstream stream(file, std::ios::binary);
  if (!stream)
    throw InputError(fmt::format("cannot read {}: {}", name, std::generic_category().message(errno)));
  const auto require_within_limit = [&](uintmax_t size) {
    if (size > most_bytes)
      throw InputError(fmt::format("{} is larger than the limit of {} MB", name, most_bytes / 1'000'000));
  };
  if (std::filesystem::is_regular_file(file, ignored)) require_within_limit(std::filesystem::file_size(file));
  std::string bytes;
  std::array<char, 1 << 16> buffer{};
  while (stream.read(buffer.data(), buffer.size()) || stream.gcount() > 0) {
    bytes.append(buffer.data(), stream.gcount());
    require_within_limit(bytes.size());
  }
  if (stream.bad()) throw InputError("cannot read all of " + name);
  return bytes;
}

std::string decode_text(std::string_view bytes, const std::string& name) {
  if (bytes.starts_with("PK\3\4") || bytes.starts_with("\xD0\xCF\x11\xE0")) {
    throw InputError(name + " is a spreadsheet or an archive, not text; save it as CSV or plain text");
  }
  std::optional<std::string> decoded = to_utf8(bytes);
  if (!decoded || decoded->find('\0') != std::string::npos) throw InputError(name + " is not a text file");
  std::string& text = *decoded;
  if (text.ends_with('\x1A')) text.pop_back();  // The end-of-file mark of DOS.
  for (const auto* line_end : {"\r\r\n", "\r\n", "\r"}) replace_all(text, line_end, "\n");
  if (is_ascii(text)) return text;
  for (const auto* invisible : {"\uFEFF", "\u200B"}) replace_all(text, invisible, "");
  for (const auto* space : {"\u00A0", "\u2007", "\u2009", "\u202F", "\u3000"}) replace_all(text, space, " ");
  replace_all(text, "\u2212", "-");
  return text;
}

std::string_view trim(std::string_view text) {
  constexpr std::string_view kBlank = " \t\n\r\f\v";
  const size_t first = text.find_first_not_of(kBlank);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(kBlank) - first + 1);
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return lower;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (size_t end = text.find(separator); end != std::string_view::npos; end = text.find(separator)) {
    parts.push_back(text.substr(0, end));
    text.remove_prefix(end + 1);
  }
  parts.push_back(text);
  return parts;
}

std::vector<std::string> lines_of(std::string_view text) {
  if (text.empty()) return {};
  const std::vector<std::string_view> lines = split(text, '\n');
  return {lines.begin(), lines.end()};
}

void replace_all(std::string& text, std::string_view from, std::string_view to) {
  size_t found = text.find(from);
  if (found == std::string::npos) return;
  std::string result;
  result.reserve(text.size());
  size_t copied = 0;
  for (; found != std::string::npos; found = text.find(from, copied)) {
    result.append(text, copied, found - copied).append(to);
    copied = found + from.size();
  }
  text = std::move(result.append(text, copied));
}

std::string printable(std::string_view text, size_t most_bytes) {
  size_t kept = std::min(text.size(), most_bytes);
  while (kept > 0 && kept < text.size() && (static_cast<unsigned char>(text[kept]) & 0xC0) == 0x80) --kept;
  std::string result(text.substr(0, kept));
  std::ranges::replace_if(
      result, [](char c) { return static_cast<unsigned char>(c) < 0x20 || c == 0x7F; }, ' ');
  return kept < text.size() ? result + "..." : result;
}

}  // namespace twinyield
