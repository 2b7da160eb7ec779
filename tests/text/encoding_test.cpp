#include "text/encoding.h"

#include <doctest/doctest.h>

namespace twinyield {
namespace {

using namespace std::string_view_literals;

TEST_CASE("every ordinary encoding and line end gives the same text") {
  for (const std::string_view bytes :
       {"the end 5 \xC2\xB5m\n"sv, "\xEF\xBB\xBFthe end 5 \xC2\xB5m\r\n"sv, "the end 5\xA0\xB5m\r"sv,
        "\xFF\xFEt\0h\0e\0 \0e\0n\0d\0 \0"
        "5\0 \0\xB5\0m\0\n\0"sv,
        "\xFE\xFF\0t\0h\0e\0 \0e\0n\0d\0 \0"
        "5\0 \0\xB5\0m\0\n"sv}) {
    CHECK(decode(bytes, "file").text == "the end 5 \u00B5m\n");
  }
  CHECK_THROWS_AS(decode("\x7F"
                         "ELF\2\1\1\0\0\0\0\0\0\0\0\0"sv,
                         "file"),
                  InputError);
}

TEST_CASE("an edited text is saved as its file was") {
  CHECK(encode_like("a b\nnew\nz",
                    "\xEF\xBB\xBF"
                    "a\xC2\xA0"
                    "b\r\nold\r\nz") ==
        "\xEF\xBB\xBF"
        "a\xC2\xA0"
        "b\r\nnew\r\nz");
  CHECK(encode_like("the end 6 \u00B5m\n", "the end 5 \xB5m\r") == "the end 6 \xB5m\r");
  CHECK(encode_like("ac\n",
                    "\xFF\xFE"
                    "a\0b\0\r\0\n\0"sv) ==
        "\xFF\xFE"
        "a\0c\0\r\0\n\0"sv);
  // That code page has no omega.
  CHECK(encode_like("the end 6 \u03A9\n", "the end 5 \xB5m\r\n") == "the end 6 \u03A9\r\n");
}

TEST_CASE("only an encoding that is not certain is named in a complaint") {
  CHECK(decode("5 \xC2\xB5m", "a.csv").caution.empty());
  CHECK(decode("\xFF\xFE"
               "5\0 \0\xB5\0m\0"sv,
               "a.csv")
            .caution.empty());
  CHECK(decode("the end 5 \xB5m", "a.csv").caution ==
        "a.csv was read as ISO-8859-1, which may be wrong; save it as UTF-8");
}

}  // namespace
}  // namespace twinyield
