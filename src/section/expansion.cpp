#include "section/expansion.h"

#include "math/tile_algebra.h"

namespace twinyield {

void SectionExpansion::set_basis(const SectionOptions& options, std::span<const double> frequencies,
                                 const std::vector<std::vector<Complex>>& impedances) {
  terms_per_entry_ = kFirstImpedance + impedances.size();
  basis_.clear();
  for (size_t f = 0; f < frequencies.size(); ++f) {
    const Complex j_omega = kJ * (kTwoPi * frequencies[f]);
    basis_.insert(basis_.end(), {j_omega, j_omega * dispersion(options, frequencies[f]), j_omega});
    for (const std::vector<Complex>& impedance : impedances) basis_.push_back(impedance[f]);
  }
}

void SectionExpansion::evaluate(std::span<const Tile> coefficients, size_t frequency,
                                PerMetreTile& line) const {
  const Complex* basis = &basis_[frequency * terms_per_entry_];
  for (int entry = 0; entry < kModalEntries; ++entry) {
    const auto terms = coefficients.subspan(entry * terms_per_entry_, terms_per_entry_);
    weighted_sum(terms.first(kInductance), basis, line.y[entry]);
    weighted_sum(terms.subspan(kInductance), basis + kInductance, line.z[entry]);
  }
}

}  // namespace twinyield
