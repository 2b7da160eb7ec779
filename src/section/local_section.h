#pragma once

#include <functional>
#include <span>
#include <vector>

#include "cable/inputs.h"
#include "math/sparse_polynomial.h"

namespace twinyield {

/// Z(f) and Y(f) of one cable, as a polynomial in the few inputs that change along it.
/// Some ten solves of its cross-section then serve thousands of slices. The frequencies lie across the lanes.
class LocalSection {
 public:
  using Solve = std::function<std::vector<PerMetre>(const Cable&)>;

  /// Only the `low` and `high` of each range count. No term left out should change Z or Y by `tolerance` of
  /// itself.
  LocalSection(const Cable& cable, std::vector<InputRange> ranges, const Solve& solve, double tolerance);

  [[nodiscard]] size_t term_count() const { return polynomial_.surpluses().size(); }
  /// Each term's weight at a tile of places, from one tile of values for each range, which this overwrites.
  void find_weights(std::span<Tile> values, std::span<Tile> weights) const;
  /// At one tile of frequencies. The first is the cross-section in the middle of the ranges.
  [[nodiscard]] std::span<const PerMetreTile> terms(size_t tile) const {
    return std::span(terms_).subspan(tile * term_count(), term_count());
  }

 private:
  std::vector<InputRange> ranges_;
  SparsePolynomial polynomial_;
  std::vector<PerMetreTile> terms_;
};

}  // namespace twinyield
