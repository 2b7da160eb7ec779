// Dresses one clean table as gauges and people do, and requires the clean readings or a refusal that names
// its line.
#include <doctest/doctest.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "seeded.h"
#include "study/toml/read_tables.h"
#include "twinyield/error.h"

namespace twinyield {
namespace {

using Cells = std::vector<std::string>;

class DressedTable {
 public:
  explicit DressedTable(uint64_t seed) : random_(seed) {
    separator_ = pick({",", ";", "\t", "|"});
    has_decimal_commas_ = separator_ != "," && chance(0.4);
    label_style_ = index(6);
    has_notes_ = label_style_ != kNoLabels && chance(0.4);
    add_preamble();
    add_headings();
    if (chance(0.25)) add_statistics();
    const size_t count = 12 + index(50);
    for (size_t n = 1; n <= count; ++n) {
      add_reading(n);
      if (n > 3 && n + 3 < count && chance(0.03)) add_interruption();
    }
    if (chance(0.3)) add({});
    if (chance(0.6)) add_statistics();
    if (chance(0.3))
      add({pick({"End of report", "Printed 2026-03-01 08:15", "# exported", "Approved by QA"})});
    column = chance(0.6) ? "D" : std::to_string(label_count() + 1);
  }

  std::string text;
  std::string column;
  std::vector<double> readings;

 private:
  static constexpr size_t kNoLabels = 5;

  bool chance(double probability) { return random_.uniform(0, 1) < probability; }
  size_t index(size_t count) { return static_cast<size_t>(random_.uniform(0, static_cast<double>(count))); }
  std::string pick(const Cells& choices) { return choices[index(choices.size())]; }
  [[nodiscard]] size_t label_count() const {
    return label_style_ == kNoLabels ? 0 : label_style_ == 3 ? 2 : 1;
  }

  [[nodiscard]] std::string number(std::string digits) const {
    if (has_decimal_commas_) std::ranges::replace(digits, '.', ',');
    return digits;
  }

  void add(Cells cells) {
    for (std::string& cell : cells) {
      if (cell.find(separator_) != std::string::npos) cell = fmt::format("\"{}\"", cell);
    }
    text += fmt::format("{}\n", fmt::join(cells, separator_));
  }

  void add_labelled(const std::string& label, const std::string& value, const std::string& note = "") {
    Cells cells(label_count());
    if (!cells.empty()) cells[0] = label;
    cells.push_back(value);
    if (has_notes_) cells.push_back(note);
    add(cells);
  }

  void add_preamble() {
    for (size_t lines = index(5); lines > 0; --lines) {
      const std::vector<Cells> choices{{"Laser gauge 3, line B"},
                                       {"# calibrated 2026-01-07"},
                                       {"Reel", "17"},
                                       {"Operator", "Kim"},
                                       {"Nominal", number("0.415")},
                                       {"Date", "2026-03-01"},
                                       {"Speed", "120", "m/min"},
                                       {}};
      add(choices[index(choices.size())]);
    }
    if (!chance(0.2)) return;
    add({"Reel", "Order", "Speed"});
    add({"17", "4711", "120"});
    if (chance(0.7)) add({});
  }

  void add_headings() {
    const bool has_row_of_units = chance(0.3);
    const std::string heading = has_row_of_units ? "D" : pick({"D (mm)", "D [mm]", "d_mm", "D / mm"});
    const std::string label = pick({"No", "Sample", "Time"});
    if (!has_row_of_units && label_style_ != kNoLabels && chance(0.15)) text += "# ";
    Cells cells(label_count(), "Reel");
    if (!cells.empty()) cells[0] = label;
    cells.push_back(heading);
    if (has_notes_) cells.emplace_back("Note");
    add(cells);
    if (has_row_of_units) add_labelled(pick({"-", "hh:mm:ss", "", "Unit"}), pick({"mm", "[mm]", "(mm)"}));
  }

  void add_reading(size_t n) {
    const bool is_missing = label_style_ != kNoLabels && chance(0.03);
    const std::string digits = fmt::format("{:.4f}", random_.uniform(0.412, 0.418));
    if (!is_missing) readings.push_back(parse_quantity(digits + " mm", {Dimension::length}));
    const std::vector<Cells> labels{{std::to_string(n)},
                                    {fmt::format("08:{:02}:{:02}", n / 6, n % 6 * 10)},
                                    {fmt::format("R{}", 100 + n)},
                                    {"2026-03-01", fmt::format("R{}", 100 + n)},
                                    {pick({"Anna", "Bert", "Chen"})},
                                    {}};
    Cells cells = labels[label_style_];
    cells.push_back(is_missing ? "" : number(digits));
    if (has_notes_) cells.push_back(pick({"", "", "ok", "retest; 2", "new die, 2nd shift", "a|b"}));
    add(cells);
  }

  void add_interruption() {
    const size_t kind = index(5);
    if (kind == 0) add({});
    if (kind == 1) add({"# spool changed at 120 m"});
    if (kind == 2) add({"Spool changed"});
    if (kind == 3) add_labelled("0", number(pick({"-99.9999", "9999", "0.0000"})));
    if (kind == 4) add_statistics();
  }

  void add_statistics() {
    const std::vector<Cells> known{{"Mean", "0.4150"},        {"Std. dev.", "0.0011"}, {"Cpk", "1.21"},
                                   {"Ppk:", "1.18"},          {"Nominal", "0.4150"},   {"USL", "0.4200"},
                                   {"Lower limit", "0.4100"}, {"Max", "0.4180"},       {"Count", "20"},
                                   {"+3 sigma", "0.4183"}};
    const std::vector<Cells> unknown{{"Gemiddelde", "0.4150"}, {"Obergrenze", "0.4200"}, {"N", "20"}};
    for (size_t lines = 1 + index(4); lines > 0; --lines) {
      // Among labels that are all words, only a known name can mark a statistic.
      const Cells& row =
          label_style_ < 4 && chance(0.2) ? unknown[index(unknown.size())] : known[index(known.size())];
      label_style_ == kNoLabels ? add({row[0], number(row[1])}) : add_labelled(row[0], number(row[1]));
    }
  }

  Seeded random_;
  std::string separator_;
  bool has_decimal_commas_;
  size_t label_style_;
  bool has_notes_;
};

struct Outcome {
  std::vector<double> readings;
  std::string refusal;
  StudyDefinition study;
};

Outcome read_gauge(const std::string& text, const std::string& keys) {
  const Node embedded{.children = {{Node::Kind::text, "a.csv", text}}};
  const Node entry = parse_document("file = 'a.csv'\n" + keys, "s.toml");
  Problems problems;
  Attachments attachments("no-folder", {&embedded, "", {}, problems});
  Outcome outcome;
  outcome.readings =
      read_readings({&entry, "d", {}, problems}, *find_input("wire1.diameter"), attachments, outcome.study);
  try {
    problems.throw_if_any();
  } catch (const InputError& error) {
    outcome.refusal = error.what();
  }
  return outcome;
}

TEST_CASE("a dressed table gives its clean readings or a refusal with its line, and never other numbers") {
  constexpr uint64_t kTables = 4000;
  uint64_t refused = 0;
  for (uint64_t seed = 0; seed < kTables; ++seed) {
    const DressedTable table(seed);
    const Outcome outcome =
        read_gauge(table.text, table.column == "D" ? "column = 'D'" : "column = " + table.column);
    INFO("seed ", seed, ", column ", table.column, ": ", outcome.refusal, "\n", table.text);
    if (outcome.refusal.empty()) {
      REQUIRE(outcome.readings == table.readings);
      REQUIRE(outcome.study.tables.at(0).count == table.readings.size());
    } else {
      REQUIRE(outcome.refusal.find("a.csv:") != std::string::npos);
      ++refused;
    }
  }
  CHECK(refused < kTables / 100);
}

TEST_CASE("the user can settle a doubt by the rows or by a valid range") {
  const std::string text =
      "No,D (mm)\n1,0.414\n2,0.416\n3,0.415\nspare,0.413\n4,0.417\n5,0.415\n6,0.9\n7,#N/A\n";
  CHECK(read_gauge(text, "column = 'D'").refusal.find("a.csv:9") != std::string::npos);
  const Outcome by_rows = read_gauge(text, "column = 'D'\nrows = '2-3, 5-7'");
  CHECK(by_rows.readings == std::vector{0.414e-3, 0.416e-3, 0.413e-3, 0.417e-3, 0.415e-3});
  CHECK(by_rows.study.warnings.empty());
  const Outcome by_range = read_gauge(text, "column = 'D'\nvalid = ['415 um', '1 mm']");
  CHECK(by_range.readings == std::vector{0.416e-3, 0.415e-3, 0.417e-3, 0.415e-3, 0.9e-3});
  CHECK(by_range.study.refusals.size() == 1);
}

TEST_CASE("a second table is never mixed into the first") {
  const std::string first = "No,D (mm)\n1,0.414\n2,0.416\n3,0.415\n";
  const std::string second = "\nNo,Insulation (mm)\n1,0.421\n2,0.422\n3,0.423\n";
  CHECK(read_gauge(first + second, "column = 'D'").readings.size() == 3);
  CHECK(read_gauge(first + second, "column = 'insulation'").readings ==
        std::vector{0.421e-3, 0.422e-3, 0.423e-3});
  CHECK(read_gauge(first + second, "column = 2").refusal.find("a.csv:6: a second table") !=
        std::string::npos);
  CHECK(read_gauge(first + second, "column = 2\nrows = '7-'").readings.front() == 0.421e-3);
  CHECK(read_gauge(first + "\nNo,D (um)\n1,414\n", "column = 'D'").refusal.find("a second table") !=
        std::string::npos);
  CHECK(read_gauge(first + first, "column = 'D'").readings.size() == 6);
}

TEST_CASE("what only looks like a label or a footer stays among the readings") {
  for (const char* text :
       {"No,D (mm)\n1,0.414,,Mean,0.415\n2,0.416,,Cpk,1.3\n3,0.415\n",
        "X (mm),D (mm)\n0.43,0.414\n0.41,0.416\n,0.415\n",
        "Reel,D (mm)\nSD101,0.414\nCP7,0.416\nMAX1,0.415\n",
        "Kind,D (mm)\nMean,0.414\nMean,0.416\nMean,0.415\n",
        "No   D (mm)\n 1   0.414\n 2   0.416\n 3   0.415\n", "D, mm\n0,414\n0,416\n0,415\n",
        "No,D\uFF08mm\uFF09\n1,0.414\n2,0.416\n3,0.415\n"}) {
    CAPTURE(std::string(text));
    CHECK(read_gauge(text, "column = 'D'").readings == std::vector{0.414e-3, 0.416e-3, 0.415e-3});
  }
}

}  // namespace
}  // namespace twinyield
