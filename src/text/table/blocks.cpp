#include "text/table/blocks.h"

#include <algorithm>

namespace twinyield {
namespace {

using Role = RowRole::Kind;
using Reason = OmissionReason;

class StructureFinder {
 public:
  StructureFinder(std::span<const TableRow> rows, size_t column, const TableRequest& request)
      : rows_(rows), column_(column), request_(request), labels_(rows, column) {}

  TableStructure find() && {
    const auto has_number = [&](const TableRow& row) { return row.kind(column_) == CellKind::number; };
    const auto first = static_cast<size_t>(std::ranges::find_if(rows_, has_number) - rows_.begin());
    const auto end =
        static_cast<size_t>(rows_.rend() - std::find_if(rows_.rbegin(), rows_.rend(), has_number));
    for (size_t i = 0; i < rows_.size(); ++i) roles_.push_back(role_of(rows_[i], i > first && i < end));
    if (request_.lines.empty() && !request_.takes_every_row) leave_out_unlabelled_ends();
    std::vector<TableBlock> blocks = divide();
    return {std::move(roles_), std::move(blocks)};
  }

 private:
  enum class Divider : uint8_t { note, possible_heading, heading };

  [[nodiscard]] bool is_wanted_heading(const TableRow& row) const {
    return heading_matches(row.cell(column_), request_.heading, request_.is_unit);
  }

  [[nodiscard]] bool is_named_by_user(const TableRow& row) const {
    return std::ranges::any_of(
        request_.lines, [&](const auto& run) { return row.line >= run.first && row.line <= run.second; });
  }

  [[nodiscard]] RowRole role_of(const TableRow& row, bool is_amid_numbers) const {
    if (row.is_comment || is_wanted_heading(row)) return {Role::text};
    const CellKind kind = row.kind(column_);
    const bool is_named = is_named_by_user(row);
    if (!request_.lines.empty() && !is_named)
      return {row.holds_number() ? Role::left_out : Role::text, Reason::outside_rows};
    const Label label = labels_.classify(row);
    if (kind == CellKind::number && (is_named || request_.takes_every_row)) return {Role::reading};
    if (label == Label::statistic) {
      // Among labels that are all words, "Max" may be an operator.
      const bool is_doubtful = kind == CellKind::number && !labels_.are_coded() && is_amid_numbers;
      return {row.holds_number() ? Role::left_out : Role::text, Reason::statistic, labels_.text_of(row),
              is_doubtful};
    }
    if (kind == CellKind::number) {
      if (label != Label::unusual) return {Role::reading};
      return {Role::left_out, Reason::unusual_label, labels_.text_of(row), true};
    }
    const bool is_like_readings = label == Label::usual || (!labels_.are_coded() && row.holds_number());
    if (kind == CellKind::empty) {
      if (request_.takes_every_row && row.holds_number()) return {Role::failed_reading};
      return is_like_readings ? RowRole{Role::left_out, Reason::empty} : RowRole{Role::text};
    }
    const bool has_failed = labels_.are_coded()
                                ? label == Label::usual
                                : kind == CellKind::failed_number || is_mistyped_number(row) ||
                                      (is_amid_numbers && row.holds_number());
    return {has_failed ? Role::failed_reading : Role::text};
  }

  /// Returns true for a cell such as 0.41.5 or 2O0, which has one letter at most and is no date or time.
  [[nodiscard]] bool is_mistyped_number(const TableRow& row) const {
    const std::string_view cell = row.cell(column_);
    const auto is_foreign = [](char c) { return (c < '0' || c > '9') && c != '.' && c != ','; };
    return row.kind(column_) == CellKind::code && cell.size() < 9 && !is_foreign(cell.front()) &&
           std::ranges::count_if(cell, is_foreign) <= 1 && cell.find(':') == std::string_view::npos;
  }

  /// A spreadsheet's AVERAGE under a numbered column often has no label at all.
  void leave_out_unlabelled_ends() {
    constexpr size_t kMaxRows = 8;
    if (!labels_.count_up()) return;
    for (const bool from_end : {false, true}) {
      std::vector<size_t> unlabelled;
      for (size_t n = 0; n < rows_.size(); ++n) {
        const size_t i = from_end ? rows_.size() - 1 - n : n;
        if (roles_[i].kind != Role::reading) continue;
        if (labels_.classify(rows_[i]) != Label::absent) break;
        unlabelled.push_back(i);
      }
      if (unlabelled.size() > kMaxRows) continue;
      for (const size_t i : unlabelled)
        roles_[i] = {Role::left_out, Reason::no_label, rows_[i].cell(column_), true};
    }
  }

  [[nodiscard]] bool states_unit(const TableRow& row) const {
    const Heading heading = split_heading(row.cell(column_), request_.is_unit);
    // Without brackets, a unit may be only the last word of a note such as "stopped at 120 m".
    const bool is_plain = heading.bracketed || (row.width() > 1 && row.kind(column_) == CellKind::word);
    const bool has_name = !heading.name.empty() && !request_.is_unit(row.cell(column_));
    return is_plain && has_name && request_.is_unit(heading.unit);
  }

  /// Returns true for a row such as "Time, 1, 2, 3", whose channels are numbered.
  [[nodiscard]] bool has_numbered_headings(size_t i) const {
    const TableRow& row = rows_[i];
    if (roles_[i].kind != Role::left_out || roles_[i].reason == Reason::statistic) return false;
    size_t channel = 0;
    for (size_t place = 0; place < row.width(); ++place) {
      if (row.kind(place) != CellKind::number) continue;
      if (channel == 0 && row.cell(place) == "0") continue;
      if (row.cell(place) != std::to_string(++channel)) return false;
    }
    return row.kind(column_) == CellKind::number;
  }

  /// Finds the heading of the reading in row `end` among the rows from `begin` on.
  [[nodiscard]] std::optional<size_t> find_heading(size_t begin, size_t end) const {
    const size_t width = std::max(rows_[end].width(), column_ + 1);
    std::optional<size_t> best;
    int best_merit = 0;
    bool is_adjacent = true;
    for (size_t i = end; i-- > begin;) {
      const TableRow& row = rows_[i];
      if (is_wanted_heading(row)) return i;
      const bool is_remark =
          row.is_comment && (row.holds_number() || (row.width() != width && !states_unit(row)));
      const bool is_text = roles_[i].kind == Role::text && row.cells.size() > column_ && !is_remark;
      const bool is_numbered = i + 1 == end && row.width() >= width && has_numbered_headings(i);
      if (!is_text && !is_numbered) continue;
      // A row of units needs its names above it, and a heading that states a unit outranks the notes below
      // it.
      const bool has_units_below = i + 1 < end && is_row_of_units(rows_[i + 1], request_.is_unit);
      const int merit = is_adjacent && row.width() >= width && (states_unit(row) || has_units_below) ? 4
                        : row.is_comment                                                             ? 1
                        : row.width() >= width                                                       ? 3
                                                                                                     : 2;
      if (merit > best_merit) std::tie(best, best_merit) = std::pair(i, merit);
      is_adjacent = is_adjacent && !row.follows_blank_line;
    }
    return best;
  }

  [[nodiscard]] size_t readings_until_text(size_t from) const {
    size_t count = 0;
    for (size_t i = from; i < rows_.size() && roles_[i].kind != Role::text && count < 3; ++i)
      count += roles_[i].kind == Role::reading ? 1 : 0;
    return count;
  }

  /// Decides what a row of text between the readings in rows `before` and `after` is.
  [[nodiscard]] Divider divider_of(size_t text, size_t before, size_t after, const TableBlock& block) const {
    const TableRow& row = rows_[text];
    if (!request_.lines.empty()) return Divider::note;
    const bool repeats_heading = block.has_heading && row.cells == rows_[block.first_row].cells;
    if (repeats_heading && block.heading_may_be_note) return Divider::possible_heading;
    if (is_wanted_heading(row) || repeats_heading) return Divider::heading;
    if (roles_[text].kind != Role::text) return Divider::note;
    if (states_unit(row) || roles_[text].reason == Reason::statistic) return Divider::heading;
    if (text + 1 < after && is_row_of_units(rows_[text + 1], request_.is_unit)) return Divider::heading;
    if (row.is_comment) return Divider::note;
    if (row.cell(column_).empty() || row.width() < std::min<size_t>(rows_[after].width(), 2))
      return Divider::note;
    if (labels_.count_continues(rows_[before], rows_[after])) return Divider::note;
    const bool is_beside_short_run = block.readings <= 2 || readings_until_text(after) <= 2;
    return labels_.count_up() || row.follows_blank_line || is_beside_short_run ? Divider::possible_heading
                                                                               : Divider::note;
  }

  std::vector<TableBlock> divide() {
    std::vector<TableBlock> blocks;
    size_t after_last_reading = 0;
    for (size_t i = 0; i < rows_.size(); ++i) {
      if (roles_[i].kind != Role::reading) continue;
      const std::optional<size_t> heading = find_heading(after_last_reading, i);
      const Divider divider = blocks.empty() ? Divider::heading
                              : heading      ? divider_of(*heading, after_last_reading - 1, i, blocks.back())
                                             : Divider::note;
      if (divider != Divider::note) {
        if (!blocks.empty()) blocks.back().end_row = heading.value_or(i);
        blocks.push_back({heading.value_or(0), rows_.size(), 0, heading.has_value(),
                          divider == Divider::possible_heading});
        if (heading) {
          blocks.back().headings =
              join_units(rows_[*heading], rows_.subspan(*heading + 1, i - *heading - 1), request_.is_unit);
        }
      }
      ++blocks.back().readings;
      after_last_reading = i + 1;
    }
    return blocks;
  }

  std::span<const TableRow> rows_;
  size_t column_;
  const TableRequest& request_;
  RowLabels labels_;
  std::vector<RowRole> roles_;
};

}  // namespace

TableStructure find_structure(std::span<const TableRow> rows, size_t column, const TableRequest& request) {
  return StructureFinder(rows, column, request).find();
}

}  // namespace twinyield
