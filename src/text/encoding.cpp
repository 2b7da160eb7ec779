#include "text/encoding.h"

#include <iconv.h>
#include <uchardet.h>

#include <algorithm>
#include <array>
#include <memory>

#include "text/text.h"

namespace twinyield {
namespace {

using namespace std::string_view_literals;

std::optional<std::string> convert(std::string_view bytes, const char* from, const char* to = "UTF-8") {
  iconv_t converter = iconv_open(to, from);
  if (reinterpret_cast<intptr_t>(converter) == -1) return std::nullopt;
  std::string text(3 * bytes.size() + 4, '\0');
  char* in = const_cast<char*>(bytes.data());  // The cast is safe, as iconv only reads its input.
  char* out = text.data();
  size_t in_left = bytes.size();
  size_t out_left = text.size();
  const bool converted = iconv(converter, &in, &in_left, &out, &out_left) != static_cast<size_t>(-1);
  iconv_close(converter);
  if (!converted) return std::nullopt;
  text.resize(text.size() - out_left);
  return text;
}

struct CodePage {
  std::string_view name;
  const char* iconv_name;  ///< Returns the name of Windows' superset of the encoding, where it has one.
  std::string_view uchardet_name;
};

constexpr CodePage kWestern{"Windows-1252", "WINDOWS-1252", ""};
constexpr auto kEastAsian = std::to_array<CodePage>({{"Shift-JIS", "CP932", "SHIFT_JIS"},
                                                     {"EUC-JP", "EUC-JP", "EUC-JP"},
                                                     {"GB 18030", "GB18030", "GB18030"},
                                                     {"Big5", "CP950", "BIG5"},
                                                     {"EUC-KR", "CP949", "UHC"},
                                                     {"EUC-KR", "CP949", "EUC-KR"}});

/// Returns true if two double-byte characters follow each other, both with a first byte up to `highest_lead`.
bool has_double_byte_word(std::string_view bytes, unsigned char highest_lead) {
  const auto is_character = [&](size_t at) {
    const auto lead = static_cast<unsigned char>(bytes[at]);
    return lead > 0x80 && lead <= highest_lead && static_cast<unsigned char>(bytes[at + 1]) >= 0x40;
  };
  for (size_t at = 0; at + 3 < bytes.size(); ++at) {
    if (is_character(at) && is_character(at + 2)) return true;
  }
  return false;
}

std::string detect_with_uchardet(std::string_view bytes) {
  constexpr size_t kSampleBytes = 4000;
  std::string sample;
  for (const std::string_view line : split(bytes, '\n')) {
    if (!is_ascii(line) && sample.size() < kSampleBytes) sample.append(line.substr(0, kSampleBytes)) += '\n';
  }
  // The detector gives no answer for as little as a title, unless it sees that several times.
  while (sample.size() < kSampleBytes) sample += std::string(sample);
  const std::unique_ptr<uchardet, decltype(&uchardet_delete)> detector(uchardet_new(), uchardet_delete);
  uchardet_handle_data(detector.get(), sample.data(), sample.size());
  uchardet_data_end(detector.get());
  return uchardet_get_charset(detector.get());
}

/// Returns null for ASCII and Unicode.
const CodePage* code_page_of(std::string_view bytes) {
  if (bytes.find('\0') != std::string_view::npos || is_ascii(bytes) || convert(bytes, "UTF-8", "UTF-16LE"))
    return nullptr;
  if (!has_double_byte_word(bytes, 0xFE)) return &kWestern;
  const auto* detected = std::ranges::find(kEastAsian, detect_with_uchardet(bytes), &CodePage::uchardet_name);
  if (detected != kEastAsian.end() && convert(bytes, detected->iconv_name)) return detected;
  // The commonest first bytes of Shift-JIS are rare letters and punctuation in Windows-1252.
  const CodePage& shift_jis = kEastAsian.front();
  return has_double_byte_word(bytes, 0x9F) && convert(bytes, shift_jis.iconv_name) ? &shift_jis : &kWestern;
}

}  // namespace

std::string guess_code_page(std::string_view bytes) {
  const CodePage* page = code_page_of(bytes);
  return page == nullptr ? "" : std::string(page->name);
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
  const CodePage* page = code_page_of(bytes);
  if (page == nullptr) return std::string(bytes);
  if (auto text = convert(bytes, page->iconv_name)) return text;
  return convert(bytes, "ISO-8859-1");
}

}  // namespace twinyield
