#include "section/expansion.h"

#include <algorithm>

#include "section/surrogate/tile_algebra.h"

namespace twinyield {

/// The coefficients of Y come before those of Z, which start with the inductance.
constexpr size_t kShuntTerms = kInductance;

void SectionExpansion::set_basis(const SectionOptions& options, std::span<const double> frequencies,
                                 const std::array<Impedances, kModalEntries>& by_part) {
  for (size_t part = 0; part < kModalEntries; ++part)
    starts_[part + 1] = starts_[part] + kLeadingCoefficients + by_part[part].size();
  basis_.clear();
  for (size_t f = 0; f < frequencies.size(); ++f) {
    const Complex j_omega = kJ * (kTwoPi * frequencies[f]);
    const Complex lossy = j_omega * dispersion(options, frequencies[f]);
    for (const Impedances& impedances : by_part) {
      basis_.insert(basis_.end(), {j_omega, lossy, j_omega});
      for (const std::vector<Complex>& impedance : impedances) basis_.push_back(impedance[f]);
    }
  }
}

void SectionExpansion::evaluate(std::span<const Tile> coefficients, size_t frequency,
                                PerMetreTile& line) const {
  const Complex* basis = &basis_[frequency * coefficient_count()];
  std::array<WeightedSum, kModalEntries> shunt{};
  std::array<WeightedSum, kModalEntries> series{};
  for (size_t part = 0; part < kModalEntries; ++part) {
    const size_t middle = starts_[part] + kShuntTerms;
    shunt[part] = {&coefficients[starts_[part]], basis + starts_[part], kShuntTerms};
    series[part] = {&coefficients[middle], basis + middle, starts_[part + 1] - middle};
  }
  sum_into_modes(shunt, line.y);
  sum_into_modes(series, line.z);
}

std::vector<double> SectionExpansion::coefficients_of(const Cable& cable) const {
  thread_local std::vector<Tile> scratch;
  thread_local std::vector<Tile> tiles;
  tiles.resize(coefficient_count());
  find_coefficients(std::span(&cable, 1), scratch, tiles);
  std::vector<double> coefficients(tiles.size());
  std::ranges::transform(tiles, coefficients.begin(), [](const Tile& tile) { return tile[0]; });
  return coefficients;
}

PerMetre SectionExpansion::line_at(std::span<const double> coefficients, size_t frequency) const {
  const std::span<const Complex> basis = basis_at(frequency);
  const auto sum = [&](size_t first, size_t end) {
    Complex total = 0;
    for (size_t k = first; k < end; ++k) total += coefficients[k] * basis[k];
    return total;
  };
  const auto series = [&](size_t part) { return sum(starts_[part] + kShuntTerms, starts_[part + 1]); };
  const auto shunt = [&](size_t part) { return sum(starts_[part], starts_[part] + kShuntTerms); };
  return {from_parts(series(0), series(1), series(2)), from_parts(shunt(0), shunt(1), shunt(2))};
}

}  // namespace twinyield
