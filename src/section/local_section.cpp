#include "section/local_section.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <stdexcept>

#include "cable/status.h"

namespace twinyield {
namespace {

using Values = SparsePolynomial::Values;
constexpr size_t kNumbers = sizeof(PerMetre) / sizeof(double);

/// From -1 to 1. A kink, as where a drain lifts the foil, is followed to 1 % of itself at the highest degree.
SparsePolynomial::Axis unit_axis() {
  static const std::vector<double> nodes = SparsePolynomial::leja_points({-1, 1, 0, 0, 100}, 31);
  return {-1, 1, 0, 0, 100, static_cast<int>(nodes.size()) - 1, nodes};
}

PerMetre at_frequency(const Values& values, size_t frequency) {
  std::array<double, kNumbers> numbers{};
  std::copy_n(&values[frequency * kNumbers], kNumbers, numbers.begin());
  return std::bit_cast<PerMetre>(numbers);
}

/// The largest share of the first values that a surplus has, at some of the frequencies.
double share_of(const Values& surplus, const Values& first) {
  const size_t count = first.size() / kNumbers;
  double largest = 0;
  for (size_t i = 0; i <= 8; ++i) {
    const PerMetre change = at_frequency(surplus, (count - 1) * i / 8);
    const PerMetre whole = at_frequency(first, (count - 1) * i / 8);
    for (int entry = 0; entry < kModalEntries; ++entry)
      largest = std::max({largest, std::norm(change.z[entry]) / std::norm(whole.z.dd),
                          std::norm(change.y[entry]) / std::norm(whole.y.dd)});
  }
  return std::sqrt(largest);
}

/// A range has a margin, and so may end where no cable can exist. No node could then be put there.
std::vector<InputRange> kept_possible(Cable cable, std::vector<InputRange> ranges) {
  for (const InputRange& range : ranges) range.input->set(cable, (range.low + range.high) / 2);
  for (InputRange& range : ranges) {
    for (double* end : {&range.low, &range.high}) *end = furthest_possible(cable, *range.input, *end);
  }
  return ranges;
}

}  // namespace

LocalSection::LocalSection(const Cable& cable, std::vector<InputRange> ranges, const Solve& solve,
                           double tolerance)
    : ranges_(kept_possible(cable, std::move(ranges))),
      polynomial_(std::vector(ranges_.size(), unit_axis())) {
  constexpr size_t kMostSolves = 3000;
  const auto at_point = [&](std::span<const double> point) -> std::optional<Values> {
    Cable moved = cable;
    for (size_t i = 0; i < point.size(); ++i)
      ranges_[i].input->set(moved, std::lerp(ranges_[i].low, ranges_[i].high, (1 + point[i]) / 2));
    if (check_geometry(moved) != Status::ok) return std::nullopt;
    const std::vector<PerMetre> line = solve(moved);
    Values values(line.size() * kNumbers);
    std::memcpy(values.data(), line.data(), values.size() * sizeof(double));
    return values;
  };
  const auto importance = [&](const Values& surplus) {
    return polynomial_.surpluses().empty() ? 1 : share_of(surplus, polynomial_.surpluses().front());
  };
  if (!polynomial_.refine(at_point, importance, tolerance, kMostSolves, for_each_in_turn))
    throw std::runtime_error(
        "the cross-section changes too much along a cable to be followed; vary fewer inputs along it, or "
        "vary them less");

  const size_t frequencies = polynomial_.surpluses().front().size() / kNumbers;
  terms_.resize(tiles_for(frequencies) * term_count());
  for (size_t term = 0; term < term_count(); ++term) {
    // Spare lanes repeat the last frequency.
    for (size_t f = 0; f < tiles_for(frequencies) * kTileSize; ++f)
      terms_[f / kTileSize * term_count() + term].set(
          f % kTileSize, at_frequency(polynomial_.surpluses()[term], std::min(f, frequencies - 1)));
  }
}

void LocalSection::find_weights(std::span<Tile> values, std::span<Tile> weights) const {
  for (size_t i = 0; i < ranges_.size(); ++i) {
    const InputRange& range = ranges_[i];
    const double scale = range.high > range.low ? 2 / (range.high - range.low) : 0;
    for (double& value : values[i]) value = std::clamp((value - range.low) * scale - 1, -1.0, 1.0);
  }
  polynomial_.evaluate_basis(values, weights);
}

}  // namespace twinyield
