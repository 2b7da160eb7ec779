#include "io/text.h"

#include <doctest/doctest.h>

#include "io/csv.h"
#include "twinyield/error.h"

namespace twinyield {
namespace {

using namespace std::string_view_literals;

std::vector<double> last_column(std::string_view text) {
  const CsvTable table = parse_csv(text, "gauge.csv");
  std::vector<double> values;
  for (const CsvTable::Row& row : table.rows) {
    const TypedNumber number = read_number(row.cells.back(), table.comma);
    REQUIRE(number.reading == TypedNumber::Reading::clear);
    values.push_back(number.value());
  }
  return values;
}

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

TEST_CASE("a table gives the same numbers however a spreadsheet saved it") {
  for (const char* text : {
           "d\n1.42\n1.425\n",
           "1.42\n1.425",
           "d\n1,42\n1,425\n",
           "n,d\n1,1.42\n2,1.425\n",
           "n;d\n1;1,420\n2;1,425\n",
           "sep=;\nn;d;\n1;1,42;\n;;\n2;1,425;\n",
           "n\td\n1\t1,42\n\n2\t1,425\n",
           "\"n\",\"d\"\n\"1\",\"1,42\"\n\"2\",\"1,425\"\n",
           "Gauge 3, line B\n\n# calibrated\ntime,d\n2024-01-02 10:00,1.42\n2024-01-02 10:01,1.425\n",
           "Reel,17\nn,d\n1,1.42\n2,1.425\n",
           "#,d\n1,1.42\n2,1.425\n",
       }) {
    CAPTURE(std::string(text));
    CHECK(last_column(text) == std::vector{1.42, 1.425});
  }
}

TEST_CASE("a missing first reading does not hide the separator") {
  for (const char* text : {"n,d\n1,\n2,1.5\n", "n;d\n1;\n2;1,5\n", "n\td\n1\n2\t1.5\n"})
    CHECK(parse_csv(text, "x.csv").header == std::vector<std::string>{"n", "d"});
  CHECK(last_column("1\n1,5\n") == std::vector{1.0, 1.5});
}

TEST_CASE("a row of units joins the header") {
  CHECK(parse_csv("frequency,limit\nMHz,dB\n1,40\n", "mask.csv").header ==
        std::vector<std::string>{"frequency (MHz)", "limit (dB)"});
}

TEST_CASE("statistics under the readings are no readings, and a point among decimal commas parts thousands") {
  CHECK(last_column("reel,d\nA,1.5\nB,2.5\n,\nMean:,2\nStd. dev.,0.5\nTOTAL,4\n") == std::vector{1.5, 2.5});
  CHECK(last_column("n;f\n1,5;50\n2;20.000\n") == std::vector{50.0, 20000.0});
  CHECK(last_column("n;f\n1;1.050,5\n2;20.000\n") == std::vector{1050.5, 20000.0});
  CHECK_THROWS_WITH_AS(parse_csv("n;d\n1;1,5\n2;1.250\n", "x.csv"),
                       doctest::Contains("x.csv:3: 1.250 is ambiguous"), InputError);
  CHECK(last_column("n;f\n1;50\n2;20.125\n") == std::vector{50.0, 20.125});
}

TEST_CASE("a number that failed is kept as a row, so that it is refused and not passed over") {
  for (const std::string row : {"#N/A,40", "#DIV/0!,40", "A,NaN", "A,inf"})
    CHECK(parse_csv("f,min\n" + row + "\n2,30\n", "x.csv").rows.size() == 2);
  CHECK(parse_csv("f,min\n# nan follows\n2,30\n", "x.csv").rows.size() == 1);
}

TEST_CASE("a table with no numbers, or an open quotation mark, is refused") {
  CHECK_THROWS_WITH_AS(parse_csv("a,b\n", "x.csv"), "x.csv holds no row of numbers", InputError);
  CHECK_THROWS_WITH_AS(parse_csv("a\n\"1\n2\n", "x.csv"), "x.csv:2: a quotation mark is never closed",
                       InputError);
}

}  // namespace
}  // namespace twinyield
