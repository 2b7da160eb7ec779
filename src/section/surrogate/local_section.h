#pragma once

#include <functional>
#include <span>
#include <vector>

#include "cable/inputs.h"
#include "section/expansion.h"
#include "section/section_solver.h"
#include "section/surrogate/sparse_polynomial.h"

namespace twinyield {

/// This is Z(f) and Y(f) of one cable, as a polynomial in the few inputs that change along it. Some ten
/// solves of its cross-section then serve thousands of slices. The frequencies lie across the lanes.
class LocalSection {
 public:
  using Values = SparsePolynomial::Values;
  /// A source gives a cross-section as some coefficients, in which Z and Y are linear.
  struct Source {
    std::function<Values(const Cable&)> section_coefficients;
    std::function<PerMetre(const Values&, size_t frequency)> line_at;
    size_t frequencies;
  };
  /// The solver and the expansion must outlive these.
  static Source source_of(const SectionSolver& solver);
  static Source source_of(const SectionExpansion& expansion, size_t frequencies);

  /// Only the `low` and `high` of each range are used. `tolerance` is the largest change in Z or Y, relative
  /// to the differential element, that an omitted term should make. Throws UnsolvedSection if the polynomial
  /// does not converge.
  LocalSection(const Cable& cable, std::vector<InputRange> ranges, const Source& source, double tolerance);

  /// Evaluates each term's basis function at a tile of positions along the cable. Z and Y there are the sum
  /// of `terms` times these weights. `values` has one tile for each range, and is overwritten. A value
  /// outside its range is clamped, so the polynomial never extrapolates.
  void find_weights(std::span<Tile> values, std::vector<Tile>& weights) const;
  /// Returns the terms at one tile of frequencies. The first is the cross-section in the middle of the
  /// ranges.
  [[nodiscard]] std::span<const PerMetreTile> terms(size_t tile) const {
    return std::span(terms_).subspan(tile * kept_.size(), kept_.size());
  }

 private:
  std::vector<InputRange> ranges_;
  SparsePolynomial polynomial_;
  std::vector<size_t> kept_;  ///< These are the polynomial's terms that matter.
  std::vector<PerMetreTile> terms_;
};

}  // namespace twinyield
