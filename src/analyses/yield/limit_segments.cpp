#include "analyses/yield/limit_segments.h"

#include <fmt/format.h>

#include "text/quantity.h"
#include "text/text.h"

namespace twinyield {
namespace {

/// Returns the formula of a piece as the limit applies it, with the sign and the unit of f.
std::string describe_formula(const Mask::Piece& piece) {
  if (!piece.formula || !piece.formula->depends_on_f()) return "";
  const std::string text = printable(piece.formula->text(), 300);
  return fmt::format("{}, f in {}", piece.factor < 0 ? "-(" + text + ")" : text,
                     hertz(piece.frequency_unit).substr(2));
}

LimitSegment line_of_corners(const Mask& mask, const YieldLayout::Bound& bound, double length) {
  LimitSegment line{&mask, {{bound.positions.front(), bound.values.front()}}};
  for (const auto& [position, value] : mask.corners) {
    if (position > bound.positions.front() * (1 + kSameFrequency) &&
        position < bound.positions.back() * (1 - kSameFrequency))
      line.points.push_back({position, value * length});
  }
  line.points.push_back({bound.positions.back(), bound.values.back()});
  return line;
}

}  // namespace

std::vector<LimitSegment> segments_of(const StudyDefinition& study, const Limit& limit,
                                      const YieldLayout::Limit& judged) {
  std::vector<LimitSegment> segments;
  for (const Mask& mask : limit.masks) {
    const YieldLayout::Bound& bound = mask.is_upper ? judged.max : judged.min;
    if (bound.values.empty()) continue;
    const double length = mask.is_per_metre ? study.nominal.length : 1;
    if (mask.pieces.empty()) segments.push_back(line_of_corners(mask, bound, length));
    for (const Mask::Piece& piece : mask.pieces) {
      const double from = std::max(piece.from, bound.positions.front());
      const double to = std::min(piece.to, bound.positions.back());
      if (from <= to)
        segments.push_back(
            {&mask, {{from, length * piece.at(from)}, {to, length * piece.at(to)}}, describe_formula(piece)});
    }
  }
  return segments;
}

}  // namespace twinyield
