#include "metrics/mask.h"

#include <algorithm>
#include <cmath>

namespace twinyield {
namespace {

bool is_within(double position, double from, double to) {
  return position >= from * (1 - kSameFrequency) && position <= to * (1 + kSameFrequency);
}

}  // namespace

double Mask::first() const {
  return std::max(
      from, pieces.empty() ? corners.front().position : std::ranges::min(pieces, {}, &Piece::from).from);
}

double Mask::last() const {
  return std::min(to, pieces.empty() ? corners.back().position : std::ranges::max(pieces, {}, &Piece::to).to);
}

std::vector<double> Mask::edges() const {
  std::vector<double> found{from, to};
  for (const Corner& corner : corners) found.push_back(corner.position);
  for (const Piece& piece : pieces) found.insert(found.end(), {piece.from, piece.to});
  std::erase_if(found, [&](double position) { return !std::isfinite(position) || !at(position); });
  return found;
}

std::optional<double> Mask::at(double position) const {
  if (!is_within(position, from, to)) return std::nullopt;
  std::optional<double> strictest;
  const auto keep = [&](double value) {
    if (!strictest || (is_upper ? value < *strictest : value > *strictest)) strictest = value;
  };
  for (const Piece& piece : pieces) {
    // A rounding error must not carry a formula such as sqrt(19 - f) beyond its end.
    if (is_within(position, piece.from, piece.to))
      keep(piece.at(std::clamp(std::clamp(position, from, to), piece.from, piece.to)));
  }
  const auto next = std::ranges::lower_bound(corners, position * (1 - kSameFrequency), {}, &Corner::position);
  for (auto on = next; on != corners.end() && on->position <= position * (1 + kSameFrequency); ++on)
    keep(on->value);
  if (strictest || next == corners.begin() || next == corners.end()) return strictest;
  const Corner& left = *(next - 1);
  const Corner& right = *next;
  const double share = logarithmic
                           ? std::log(position / left.position) / std::log(right.position / left.position)
                           : (position - left.position) / (right.position - left.position);
  return std::lerp(left.value, right.value, share);
}

Mask Mask::negated() const {
  Mask mask = *this;
  mask.is_upper = !is_upper;
  // Subtracting from zero avoids a negative zero, which would print as -0.
  for (Corner& corner : mask.corners) corner.value = 0 - corner.value;
  for (Piece& piece : mask.pieces) piece.factor = 0 - piece.factor;
  return mask;
}

}  // namespace twinyield
