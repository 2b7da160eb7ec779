#include "cli/limits_as_read.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "text/text.h"

namespace twinyield::cli {
namespace {

/// Returns a text such as "22.00 dB at 10 MHz to 12.00 dB at 12.89 GHz".
std::string describe_stretch(const Limit& limit, std::array<double, 2> positions,
                             std::array<double, 2> values) {
  const auto place = [&](size_t end) { return place_of_margin(positions[end], limit.is_over_time()); };
  const auto value = [&](size_t end) { return with_unit(values[end], limit.unit()); };
  if (limit.has_source(ScalarSource::step_response)) return value(0);
  if (positions[0] == positions[1]) return value(0) + " at " + place(0);
  return fmt::format("{} at {} to {} at {}", value(0), place(0), value(1), place(1));
}

/// Returns the formula of a piece as the limit applies it, with the sign and the unit of f.
std::string describe_formula(const Mask::Piece& piece) {
  if (!piece.formula || !piece.formula->depends_on_f()) return "";
  const std::string text = printable(piece.formula->text(), 300);
  return fmt::format("{}, f in {}", piece.factor < 0 ? "-(" + text + ")" : text,
                     hertz(piece.frequency_unit).substr(2));
}

/// Adds a row for each piece of one side of a limit, over the band where it is judged.
void add_rows(const StudyDefinition& study, const Limit& limit, const Mask& mask,
              const YieldLayout::Bound& bound, std::vector<std::vector<std::string>>& rows) {
  const double length = mask.is_per_metre ? study.nominal.length : 1;
  const auto add = [&](const std::string& stretch, std::string remark) {
    if (mask.is_per_metre)
      remark += fmt::format("{}for {}, scaled by each cable's length", remark.empty() ? "" : "; ",
                            format_quantity(length, Dimension::length));
    if (limit.is_over_time() && std::isinf(mask.last())) remark += "to each cable's own far end";
    rows.push_back({"", "", mask.is_upper ? "max" : "min", stretch, remark});
  };
  if (bound.values.empty()) return;
  if (mask.pieces.empty()) {
    add(describe_stretch(limit, {bound.positions.front(), bound.positions.back()},
                         {bound.values.front(), bound.values.back()}),
        counted(mask.corners.size(), "corner", "corners") +
            (mask.logarithmic ? ", straight over log f" : ""));
  }
  for (const Mask::Piece& piece : mask.pieces) {
    const double from = std::max(piece.from, bound.positions.front());
    const double to = std::min(piece.to, bound.positions.back());
    if (from <= to)
      add(describe_stretch(limit, {from, to}, {length * piece.at(from), length * piece.at(to)}),
          describe_formula(piece));
  }
}

}  // namespace

void print_limits_as_read(const StudyDefinition& study, const YieldLayout& layout) {
  if (study.limits.empty()) return;
  std::vector<std::vector<std::string>> rows{{"limit", "metric", "", "as judged", ""}};
  for (size_t l = 0; l < study.limits.size(); ++l) {
    const Limit& limit = study.limits[l];
    const size_t first = rows.size();
    for (const Mask& mask : limit.masks)
      add_rows(study, limit, mask, mask.is_upper ? layout.limits[l].max : layout.limits[l].min, rows);
    if (rows.size() == first) rows.emplace_back(2);
    rows[first][0] = printable(limit.name);
    rows[first][1] =
        fmt::format("{}{}{}", limit.metric(),
                    limit.s_parameter.empty() ? "" : " = -(" + printable(limit.s_parameter) + ")",
                    limit.at_both_ends ? ", both ends" : "");
  }
  print_table(rows, rows.front().size());
  if (study.output.rise_time > 0)
    fmt::print("The step rises from 10 to 90 % in {}.\n",
               format_quantity(study.output.rise_time, Dimension::time));
}

Json limits_as_json(const StudyDefinition& study, const YieldLayout& layout) {
  Json limits = Json::array();
  for (size_t l = 0; l < study.limits.size(); ++l) {
    const YieldLayout::Limit& limit = layout.limits[l];
    Json json{{"name", limit.name}, {"metric", study.limits[l].metric()}, {"unit", limit.unit}};
    for (const auto& [side, bound] :
         {std::pair<std::string, const YieldLayout::Bound*>("min", &limit.min), {"max", &limit.max}}) {
      json[side + (limit.is_over_time ? "_time" : "_frequency")] = bound->positions;
      json[side] = bound->values;
      if (bound->scales_with_length) json[side + "_scales_with_length"] = true;
    }
    limits.push_back(json);
  }
  return limits;
}

}  // namespace twinyield::cli
