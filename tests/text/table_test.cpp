#include "text/table/table.h"

#include <doctest/doctest.h>

#include <algorithm>

#include "seeded.h"
#include "text/quantity.h"
#include "text/table/outliers.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace twinyield {
namespace {

Table table_of(const std::string& text, std::optional<size_t> column = {}) {
  return find_table(text, "x.csv", {is_any_unit, "", column});
}

std::vector<double> last_column(const std::string& text) {
  const Table table = table_of(text);
  std::vector<double> values;
  for (const TableRow& row : table.rows) {
    const TypedNumber number = read_number(row.cell(table.column), table.comma);
    REQUIRE(number.reading == TypedNumber::Reading::clear);
    values.push_back(number.value());
  }
  return values;
}

std::vector<Outlier> outliers_of(const std::vector<std::string>& cells) {
  std::vector<Reading> readings;
  readings.reserve(cells.size());
  for (const std::string& cell : cells) readings.push_back({read_number(cell).value(), cell, true});
  return find_outliers(readings);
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
    CHECK(table_of(text).headings == std::vector<std::string>{"n", "d"});
  CHECK(last_column("1\n1,5\n") == std::vector{1.0, 1.5});
}

TEST_CASE("a row of units joins the header") {
  const Table table = table_of("frequency,limit\nMHz,dB\n1,40\n");
  CHECK(fmt::to_string(fmt::join(table.headings, "|")) == "frequency (MHz)|limit (dB)");
}

TEST_CASE("statistics under the readings are no readings, and a point among decimal commas parts thousands") {
  CHECK(last_column("reel,d\nA,1.5\nB,2.5\n,\nMean:,2\nStd. dev.,0.5\nTOTAL,4\n") == std::vector{1.5, 2.5});
  CHECK(last_column("n;f\n1,5;50\n2;20.000\n") == std::vector{50.0, 20000.0});
  CHECK(last_column("n;f\n1;1.050,5\n2;20.000\n") == std::vector{1050.5, 20000.0});
  CHECK_THROWS_WITH_AS(table_of("n;d\n1;1,5\n2;1.250\n"), doctest::Contains("x.csv:3: 1.250 is ambiguous"),
                       InputError);
  CHECK(last_column("n;f\n1;50\n2;20.125\n") == std::vector{50.0, 20.125});
}

TEST_CASE("a number that failed is kept as a row, so that it is refused and not passed over") {
  for (const std::string row : {"1,#N/A", "1,#DIV/0!", "1,NaN", "1,inf", "1,0.41.5", "1,broken"})
    CHECK(table_of("n,d\n" + row + "\n2,30\n3,30\n", 1).rows.size() == 3);
  CHECK(table_of("f,min\n# nan follows\n2,30\n").rows.size() == 1);
}

TEST_CASE("a table with no numbers, or an open quotation mark, is refused") {
  CHECK_THROWS_WITH_AS(table_of("a,b\n"), "x.csv holds no row of numbers", InputError);
  CHECK_THROWS_WITH_AS(table_of("a\n\"1\n2\n"), "x.csv:2: a quotation mark is never closed", InputError);
}

TEST_CASE("a row that may have slipped under the wrong heading is refused") {
  for (const char* text :
       {"n,d\n1,0,414\n2,0,416\n", "n,d,note\n1,0,414,ok\n2,0,416,ok\n", "n,d,note\n1,0.414,\n2,0,416,\n"})
    CHECK_THROWS_WITH_AS(table_of(text, 1), doctest::Contains("is a decimal comma also the separator?"),
                         InputError);
  CHECK_THROWS_WITH_AS(table_of("n,d,note\n1,1.5,\"big\n2,1.6,\n3,1.7,\"ok\"\n", 1),
                       doctest::Contains("x.csv:2: a quotation mark"), InputError);
  CHECK_THROWS_WITH_AS(table_of("0,414\n0,416\n", 0), doctest::Contains("may be one number or two"),
                       InputError);
}

TEST_CASE("ordinary production is never taken for a gross error, however skewed or coarsely read") {
  Seeded random(13);
  for (int trial = 0; trial < 300; ++trial) {
    std::vector<std::string> cells(static_cast<size_t>(random.log_uniform(20, 2000)));
    for (std::string& cell : cells) {
      const double normal =
          std::sqrt(-2 * std::log(random.uniform(1e-12, 1))) * std::cos(random.uniform(0, 6.283185));
      const std::array values{0.415 + 0.001 * normal, 0.415 + 0.0002 * normal, 1.5 * std::exp(0.7 * normal),
                              3 * normal, (random.uniform(0, 1) < 0.2 ? 0.43 : 0.415) + 0.0004 * normal};
      cell = fmt::format("{:.3f}", values.at(trial % values.size()));
    }
    CAPTURE(trial);
    const std::vector<Outlier> found = outliers_of(cells);
    // Of two spools, the rarer may give so few readings that nothing tells them from errors.
    if (trial % 5 != 4 || cells.size() > 100) CHECK(std::ranges::count(found, Outlier::gross) == 0);
    for (const char* code : {"-99.9999", "9999", "9.91e37", "65535"}) {
      if (trial % 5 == 2 && code[0] == '-') continue;
      cells.back() = code;
      CHECK(outliers_of(cells).back() == Outlier::error_code);
    }
  }
}

}  // namespace
}  // namespace twinyield
