// Z(f) and Y(f) for many cables at a few multiplications each.
//
// Every cable of a study shares a few functions of frequency, and differs only in its real coefficients:
//   Z = sum over k of a[k] B[k](f), where B[0] = j omega       Y = j omega (C + D(f) C_lossy)
// How the coefficients follow from a cable is the job of a subclass.
#pragma once

#include <span>
#include <vector>

#include "cable/cable.h"
#include "math/tile.h"
#include "section/dielectric.h"

namespace twinyield {

class SectionExpansion {
 public:
  virtual ~SectionExpansion() = default;

  /// A cable that is not covered must be solved directly.
  [[nodiscard]] virtual bool covers(const Cable& cable) const = 0;
  /// For a whole tile of covered cables. Once `scratch` has grown, this allocates nothing.
  virtual void find_coefficients(std::span<const Cable, kTileSize> cables, std::vector<Tile>& scratch,
                                 std::span<Tile> coefficients) const = 0;

  [[nodiscard]] size_t coefficient_count() const { return kModalEntries * terms_per_entry(); }
  void evaluate(std::span<const Tile> coefficients, size_t frequency, PerMetreTile& line) const;

 protected:
  /// `impedances` are B[1] onwards, each with a value at every frequency.
  void set_basis(const SectionOptions& options, std::span<const double> frequencies,
                 const std::vector<std::vector<Complex>>& impedances);

  /// The coefficients come entry by entry of a Modal: C, C_lossy, L and then one for each of `impedances`.
  enum Term : uint8_t { kCapacitance, kLossyCapacitance, kInductance, kFirstImpedance };
  [[nodiscard]] size_t terms_per_entry() const { return terms_per_entry_; }

 private:
  size_t terms_per_entry_ = 0;
  std::vector<Complex> basis_;  ///< A row of terms for each frequency.
};

}  // namespace twinyield
