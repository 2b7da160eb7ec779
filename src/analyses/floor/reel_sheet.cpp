#include "analyses/floor/reel_sheet.h"

#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "analyses/floor/sheet_columns.h"
#include "study/toml/reader.h"
#include "text/dates.h"
#include "text/encoding.h"
#include "text/table/workbook.h"
#include "text/text.h"
#include "twinyield/error.h"

namespace twinyield {
namespace {

bool says_nothing(std::string_view cell) {
  return cell.find_first_not_of("-? ") == std::string_view::npos ||
         kind_of_cell(cell) == CellKind::failed_number;
}

class SheetReader {
 public:
  SheetReader(const std::string& text, const SheetRequest& request, const StudyDefinition& study)
      : table_(text, request, study), request_(request), study_(study) {}

  ReelSheet read() {
    for (const SheetColumn& column : table_.columns) {
      if (column.role == SheetColumn::Role::label) sheet_.labels.push_back(printable(column.name));
    }
    for (const TableRow& row : table_.rows) read_row(row);
    if (sheet_.reels.empty()) throw InputError(request_.name + " lists no file");
    refuse_missing_lengths();
    read_days();
    if (!dates_.empty() && dates_.size() < sheet_.reels.size()) {
      sheet_.warnings.push_back(
          fmt::format("{} gives no date for {} of its {} reels, which then belong to no step or drift; fill "
                      "in any merged cells",
                      request_.name, sheet_.reels.size() - dates_.size(), sheet_.reels.size()));
    }
    return std::move(sheet_);
  }

 private:
  struct DateCell {
    size_t reel, line;
  };

  [[nodiscard]] std::string place_of(size_t line) const { return fmt::format("{}:{}", request_.name, line); }

  void read_row(const TableRow& row) {
    const auto files = std::ranges::find(table_.columns, SheetColumn::Role::file, &SheetColumn::role);
    ListedReel reel{std::string(row.cell(files - table_.columns.begin()))};
    // A row such as that of a total has a word where a file's name would be, and none of a reel's labels or
    // dates.
    const auto is_of_reel = [&](const SheetColumn& column) {
      return column.input == nullptr && &column != &*files &&
             !row.cell(&column - table_.columns.data()).empty();
    };
    const bool is_note =
        reel.name.find('.') == std::string::npos && std::ranges::none_of(table_.columns, is_of_reel);
    if (reel.name.empty() || (is_note && !sheet_.reels.empty() && reel.name != kUncomputedCell) ||
        row.is_comment)
      return sheet_.warnings.push_back(
          place_of(row.line) + (row.is_comment ? " starts with #" : " names no file") + ", and is left out");
    if (row.is_hidden && !std::exchange(has_hidden_rows_, true))
      sheet_.warnings.push_back(place_of(row.line) +
                                " is hidden or filtered out, and such rows are read like the rest");
    for (size_t i = 0; i < table_.columns.size(); ++i) {
      const SheetColumn& column = table_.columns[i];
      const std::string cell(row.cell(i));
      if (cell == kUncomputedCell || reel.name == kUncomputedCell)
        throw InputError(place_of(row.line) +
                         ": a formula has no value yet; open the workbook and save it again");
      if (column.role == SheetColumn::Role::label) reel.origin.labels.push_back(label_of(i, cell));
      if (column.role == SheetColumn::Role::length && !cell.empty()) lists_lengths_ = true;
      if (says_nothing(cell)) continue;
      if (column.role == SheetColumn::Role::date) {
        dates_.push_back(cell);
        date_cells_.push_back({sheet_.reels.size(), row.line});
        date_pattern_ = column.unit;
      }
      try {
        if (column.input != nullptr) read_quantity(cell, column, reel);
      } catch (const QuantityError& error) {
        const std::string fault =
            fmt::format("{}: its {} {} {}", place_of(row.line), column.name, printable(cell), error.what());
        if (dynamic_cast<const MissingUnit*>(&error) != nullptr)
          throw InputError(fmt::format("{}: {} {} has no unit; give one in brackets in its heading",
                                       place_of(row.line), column.name, printable(cell)));
        column.role == SheetColumn::Role::length ? void(reel.fault = fault)
                                                 : sheet_.warnings.push_back(fault + ", and is not used");
      }
    }
    sheet_.reels.push_back(std::move(reel));
  }

  /// "A" and "a" are one lot, and so are "2", "02" and the "2.0" of a program.
  std::string label_of(size_t column, std::string cell) {
    if (says_nothing(cell)) return "";
    if (cell.ends_with(".0") && cell.find_first_not_of("0123456789") == cell.size() - 2)
      cell.resize(cell.size() - 2);
    const bool is_whole = cell.find_first_not_of("0123456789") == std::string::npos;
    const std::string key =
        lower_case(cell.substr(is_whole ? std::min(cell.find_first_not_of('0'), cell.size() - 1) : 0));
    return spellings_.try_emplace({column, key}, printable(cell)).first->second;
  }

  /// A length with no unit is in metres only where it could be in nothing else.
  [[nodiscard]] std::string_view unit_of(const SheetColumn& column, const TypedNumber& number) const {
    constexpr double kNearStudy = 0.2;
    if (!column.unit.empty() && column.unit != "-") return column.unit;
    const bool is_metres = column.role == SheetColumn::Role::length &&
                           number.reading == TypedNumber::Reading::clear &&
                           std::abs(number.value() / study_.nominal.length - 1) < kNearStudy;
    return request_.plain_numbers_are_si || is_metres ? si_unit(column.input->dimension) : "";
  }

  void read_quantity(const std::string& cell, const SheetColumn& column, ListedReel& reel) const {
    const Input& input = *column.input;
    size_t sign = std::string::npos;
    for (const std::string_view mark : kPlusMinusSigns) sign = std::min(sign, cell.find(mark));
    std::string tolerance = sign == std::string::npos ? "" : cell.substr(sign);
    const bool states_error = remove_plus_minus(tolerance);
    const TypedNumber number = read_number(trim(std::string_view(cell).substr(0, sign)), table_.comma);
    // In "1.02 ± 0.001 mm", one unit serves both.
    const std::string_view last_unit = read_number(tolerance, table_.comma).rest;
    const std::string_view unit = !number.rest.empty() ? number.rest
                                  : !last_unit.empty() ? last_unit
                                                       : unit_of(column, number);
    const double value = parse_quantity(cell.substr(0, sign),
                                        {input.dimension, input.has(kTakesWireGauge), unit, table_.comma});
    if (!input.allows(value)) throw QuantityError(bounds_rule({input.low, input.high}, input.dimension));
    if (column.role == SheetColumn::Role::length) return void(reel.length = value);
    const Dimension step = difference_of(input.dimension);
    const double rounding =
        number.last_digit() * (unit.empty() ? 1 : unit_size(unit, input.dimension)) / std::sqrt(12.0);
    reel.gauges.push_back(
        {column.name, value,
         states_error ? std::abs(parse_quantity(tolerance, {step, false, unit, table_.comma})) : rounding,
         states_error});
  }

  /// Where samples are cut to lengths of their own, the study's length is only a guess for one that has none.
  void refuse_missing_lengths() {
    if (!lists_lengths_) return;
    for (ListedReel& reel : sheet_.reels) {
      if (reel.length || !reel.fault.empty()) continue;
      reel.fault =
          fmt::format("{} gives no length for {}; fill in its cell", request_.name, printable(reel.name));
    }
  }

  void read_days() {
    try {
      const std::vector<double> days = read_dates(dates_, date_pattern_);
      for (size_t i = 0; i < days.size(); ++i) sheet_.reels[date_cells_[i].reel].origin.day = days[i];
    } catch (const DateError& error) {
      throw InputError(fmt::format("{}: the date {} {}", place_of(date_cells_[error.place].line),
                                   printable(dates_[error.place]), error.what()));
    }
  }

  SheetTable table_;
  const SheetRequest& request_;
  const StudyDefinition& study_;
  ReelSheet sheet_;
  bool has_hidden_rows_ = false;
  bool lists_lengths_ = false;
  std::map<std::pair<size_t, std::string>, std::string> spellings_;
  std::vector<std::string> dates_;
  std::vector<DateCell> date_cells_;
  std::string date_pattern_;
};

/// A spreadsheet drops the zeros at the end of a number, so a column was read to its finest digit.
void share_rounding(std::vector<ListedReel>& reels) {
  std::map<std::string, double> finest;
  for (const bool is_known : {false, true}) {
    for (ListedReel& reel : reels) {
      for (GaugeReading& gauge : reel.gauges) {
        if (gauge.states_error) continue;
        double& error = finest.try_emplace(gauge.key, gauge.error).first->second;
        is_known ? gauge.error = error : error = std::min(error, gauge.error);
      }
    }
  }
}

}  // namespace

ReelSheet read_reel_sheet(const std::string& bytes, const SheetRequest& request,
                          const StudyDefinition& study) {
  const DecodedText decoded =
      decode(is_workbook(bytes, request.name) ? workbook_as_text(bytes, request.name) : bytes, request.name);
  try {
    ReelSheet sheet = SheetReader(decoded.text, request, study).read();
    share_rounding(sheet.reels);
    if (!decoded.caution.empty() && !is_ascii(decoded.text))
      sheet.warnings.push_back(decoded.caution + " if its names or its labels look wrong");
    return sheet;
  } catch (const InputError& error) {
    throw InputError(error.what() + (decoded.caution.empty() ? "" : "\n" + decoded.caution));
  }
}

}  // namespace twinyield
