#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "cable/inputs.h"
#include "section/expansion.h"
#include "section/section_solver.h"
#include "section/surrogate/sparse_polynomial.h"

namespace twinyield {

/// Z(f) and Y(f) of one cable, as a polynomial in the few inputs that change along it. Some ten solves of its
/// cross-section then serve thousands of slices. The frequencies lie across the lanes. Not thread-safe.
class LocalSection {
 public:
  using Values = SparsePolynomial::Values;
  /// Gives a cross-section as coefficients in which Z and Y are linear.
  struct Source {
    std::function<Values(const Cable&)> section_coefficients;
    /// Writes Z and Y at a tile of frequencies, whose spare lanes repeat the last.
    std::function<void(const Values&, size_t tile, PerMetreTile&)> line_over;
    size_t frequencies;
  };
  /// The solver and the expansion must outlive these.
  static Source source_of(const SectionSolver& solver);
  static Source source_of(const SectionExpansion& expansion, const SectionSolver& solver);

  /// Only the `low` and `high` of each range are used. `tolerance` is the largest change in Z or Y, relative
  /// to the differential element, that an omitted term should make. Throws UnsolvedSection if the polynomial
  /// does not converge.
  LocalSection(const Cable& cable, std::vector<InputRange> ranges, const Source& source, double tolerance);

  /// Evaluates each term's basis function at a tile of positions along the cable. Z and Y there are the sum
  /// of `terms` times these weights. `values` has one tile for each range, and is overwritten. A value
  /// outside its range is clamped, so the polynomial never extrapolates.
  void find_weights(std::span<Tile> values, std::vector<Tile>& weights) const;
  /// Returns each term's basis function at the interpolation node of each term.
  [[nodiscard]] std::vector<std::vector<double>> weights_at_nodes() const;
  [[nodiscard]] size_t term_count() const { return kept_.size(); }
  /// Returns the terms at one tile of frequencies. The first is the cross-section in the middle of the
  /// ranges. They last until the next call.
  [[nodiscard]] std::span<const PerMetreTile> terms(size_t tile) const;

 private:
  /// The coordinates run from -1 to 1.
  void weights_at(std::span<const Tile> coordinates, std::vector<Tile>& weights) const;

  std::vector<InputRange> ranges_;
  SparsePolynomial polynomial_;
  std::vector<size_t> kept_;  ///< The polynomial's terms that matter.
  Source source_;
  /// One tile's terms at a time, as those of all the tiles would not fit in the processor's cache.
  mutable std::vector<PerMetreTile> terms_;
  mutable std::optional<size_t> tile_of_terms_;
};

}  // namespace twinyield
