#include "text/encoding.h"

#include <fmt/format.h>
#include <unicode/ucsdet.h>
#include <unicode/unistr.h>
#include <unicode/ustring.h>

#include <algorithm>
#include <array>
#include <map>
#include <span>
#include <utility>

#include "text/text.h"

namespace twinyield {
namespace {

/// The detector can take UTF-8 with much English and one µ for ISO 8859-1.
bool is_utf8_text(std::string_view bytes) {
  UErrorCode status = U_ZERO_ERROR;
  u_strFromUTF8(nullptr, 0, nullptr, bytes.data(), static_cast<int32_t>(bytes.size()), &status);
  return status != U_INVALID_CHAR_FOUND && bytes.find('\0') == std::string_view::npos;
}

DecodedText converted(std::string_view bytes, const std::string& name) {
  const auto size = static_cast<int32_t>(bytes.size());
  UErrorCode status = U_ZERO_ERROR;
  const icu::LocalUCharsetDetectorPointer detector(ucsdet_open(&status));
  // NOLINTBEGIN(bugprone-suspicious-stringview-data-usage): both calls are given the size.
  ucsdet_setText(detector.getAlias(), bytes.data(), size, &status);
  const UCharsetMatch* match = ucsdet_detect(detector.getAlias(), &status);
  if (match == nullptr) throw InputError(name + " is not text in a known encoding; save it as UTF-8");
  const char* encoding = ucsdet_getName(match, &status);
  DecodedText decoded{"", "", encoding};
  icu::UnicodeString(bytes.data(), size, encoding).toUTF8String(decoded.text);
  // NOLINTEND(bugprone-suspicious-stringview-data-usage)
  if (ucsdet_getConfidence(match, &status) < 100)
    decoded.caution = fmt::format("{} was read as {}, which may be wrong; save it as UTF-8", name, encoding);
  return decoded;
}

DecodedText as_utf8(std::string_view bytes, const std::string& name) {
  return is_utf8_text(bytes) ? DecodedText{std::string(bytes), ""} : converted(bytes, name);
}

constexpr std::array<std::string_view, 4> kLineEnds{"\r\r\n", "\r\n", "\r", "\n"};

std::string cleaned(std::string text) {
  if (text.ends_with('\x1A')) text.pop_back();  // DOS programs end a file with this mark.
  for (const std::string_view line_end : std::span(kLineEnds).first(3)) replace_all(text, line_end, "\n");
  if (is_ascii(text)) return text;
  for (const auto* invisible : {"\uFEFF", "\u200B"}) replace_all(text, invisible, "");
  for (const auto* space : {"\u00A0", "\u2007", "\u2009", "\u202F", "\u3000"}) replace_all(text, space, " ");
  replace_all(text, "\u2212", "-");
  return text;
}

/// Removes the first line from a text, and returns it with its end.
std::string_view take_line(std::string_view& text) {
  std::string_view rest = text.substr(std::min(text.find_first_of("\r\n"), text.size()));
  std::ignore = std::ranges::any_of(kLineEnds, [&](std::string_view end) { return take_prefix(rest, end); });
  const size_t size = text.size() - rest.size();
  return std::exchange(text, rest).substr(0, size);
}

}  // namespace

DecodedText decode(std::string_view bytes, const std::string& name) {
  if (bytes.starts_with("PK\3\4") || bytes.starts_with("\xD0\xCF\x11\xE0"))
    throw InputError(name + " is a spreadsheet or an archive, not text; save it as CSV, .xlsx or plain text");
  DecodedText decoded = as_utf8(bytes, name);
  if (decoded.text.find('\0') != std::string::npos) throw InputError(name + " is not a text file");
  decoded.text = cleaned(std::move(decoded.text));
  return decoded;
}

std::string encode_like(const std::string& text, std::string_view bytes) {
  const DecodedText before = as_utf8(bytes, "the file");
  std::string_view rest = before.text;
  std::string result = take_prefix(rest, "\uFEFF") ? "\uFEFF" : "";
  std::multimap<std::string, std::string_view> lines;
  std::string_view line_end;
  while (!rest.empty()) {
    const std::string_view line = take_line(rest);
    if (line_end.empty()) line_end = line.substr(std::min(line.find_first_of("\r\n"), line.size()));
    lines.emplace(cleaned(std::string(line)), line);
  }
  for (rest = text; !rest.empty();) {
    std::string line(take_line(rest));
    if (const auto same = lines.lower_bound(line); same != lines.end() && same->first == line)
      line = lines.extract(same).mapped();
    else if (!line_end.empty())
      replace_all(line, "\n", line_end);
    result += line;
  }
  const icu::UnicodeString unicode = icu::UnicodeString::fromUTF8(result);
  std::string encoded(unicode.extract(0, unicode.length(), nullptr, 0, before.encoding.c_str()), '\0');
  unicode.extract(0, unicode.length(), encoded.data(), encoded.size(), before.encoding.c_str());
  for (const std::string& candidate : {encoded, result}) {
    if (cleaned(as_utf8(candidate, "the file").text) == text) return candidate;
  }
  return text;
}

}  // namespace twinyield
