#include "text/encoding.h"

#include <fmt/format.h>
#include <unicode/ucsdet.h>
#include <unicode/unistr.h>
#include <unicode/ustring.h>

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
  DecodedText decoded;
  icu::UnicodeString(bytes.data(), size, encoding).toUTF8String(decoded.text);
  // NOLINTEND(bugprone-suspicious-stringview-data-usage)
  if (ucsdet_getConfidence(match, &status) < 100)
    decoded.caution = fmt::format("{} was read as {}, which may be wrong; save it as UTF-8", name, encoding);
  return decoded;
}

}  // namespace

DecodedText decode(std::string_view bytes, const std::string& name) {
  if (bytes.starts_with("PK\3\4") || bytes.starts_with("\xD0\xCF\x11\xE0"))
    throw InputError(name + " is a spreadsheet or an archive, not text; save it as CSV, .xlsx or plain text");
  DecodedText decoded = is_utf8_text(bytes) ? DecodedText{std::string(bytes), ""} : converted(bytes, name);
  std::string& text = decoded.text;
  if (text.find('\0') != std::string::npos) throw InputError(name + " is not a text file");
  if (text.ends_with('\x1A')) text.pop_back();  // DOS programs end a file with this mark.
  for (const auto* line_end : {"\r\r\n", "\r\n", "\r"}) replace_all(text, line_end, "\n");
  if (is_ascii(text)) return decoded;
  for (const auto* invisible : {"\uFEFF", "\u200B"}) replace_all(text, invisible, "");
  for (const auto* space : {"\u00A0", "\u2007", "\u2009", "\u202F", "\u3000"}) replace_all(text, space, " ");
  replace_all(text, "\u2212", "-");
  return decoded;
}

}  // namespace twinyield
