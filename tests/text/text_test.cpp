#include "text/text.h"

#include <doctest/doctest.h>

#include <vector>

#include "twinyield/error.h"

namespace twinyield {
namespace {

using namespace std::string_view_literals;

TEST_CASE("every encoding and line end gives the same text") {
  for (const std::string_view bytes : {"5 \xC2\xB5m\n"sv,
                                       "\xEF\xBB\xBF"
                                       "5 \xC2\xB5m\r\n"sv,
                                       "5\xA0\xB5m\r"sv,
                                       "\xFF\xFE"
                                       "5\0 \0\xB5\0m\0\n\0"sv,
                                       "\xFE\xFF\0"
                                       "5\0 \0\xB5\0m\0\n"sv,
                                       "5\0 \0\xB5\0m\0\r\0\n\0"sv}) {
    CHECK(decode_text(bytes, "file") == "5 \u00B5m\n");
  }
  CHECK_THROWS_AS(decode_text("\x7F"
                              "ELF\2\1\1\0\0\0\0\0"sv,
                              "file"),
                  InputError);
}

TEST_CASE("East Asian code pages are read, and Western text is not mistaken for one") {
  const std::vector<std::pair<std::string_view, std::string_view>> cases{
      {"\x95\x5C\x8E\xA6\x83\x50\x81\x5B\x83\x75\x83\x8B", "表示ケーブル"},
      {"\x8A\x4F\x8C\x61", "外径"},
      {"\xA5\xB1\xA1\xBC\xA5\xD6\xA5\xEB", "ケーブル"},
      {"\xB8\xDF\xCB\xD9\xB5\xE7\xC0\xC2", "高速电缆"},
      {"\xB0\xAA\xB3\x74\xB9\x71\xC6\x6C\xB4\xFA\xB8\xD5\xA5\x5C\xAF\xE0", "高速電纜測試功能"},
      {"\xC4\xC9\xC0\xCC\xBA\xED\xBD\xC3\xC7\xE8", "케이블시험"},
      {"\x47\x72\xF6\xDF\x65", "Größe"},
      {"\xE9\x6C\xE9\x6D\x65\x6E\x74", "élément"},
      {"\xB5\x6D\xB1\x32\xB0", "µm±2°"},
      {"\x93\x52\x6F\x75\x6E\x64\x94", "“Round”"},
  };
  for (const auto& [bytes, text] : cases)
    CHECK(decode_text("title = '" + std::string(bytes) + "'\n", "file") ==
          "title = '" + std::string(text) + "'\n");
}

}  // namespace
}  // namespace twinyield
