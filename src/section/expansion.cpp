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
  frequencies_.assign(frequencies.begin(), frequencies.end());
  basis_.clear();
  for (size_t f = 0; f < frequencies.size(); ++f) {
    const Complex j_omega = kJ * (kTwoPi * frequencies[f]);
    const Complex lossy = j_omega * dispersion(options, frequencies[f]);
    for (const Impedances& impedances : by_part) {
      basis_.insert(basis_.end(), {j_omega, lossy, j_omega});
      for (const std::vector<Complex>& impedance : impedances) basis_.push_back(impedance[f]);
    }
  }
  basis_tiles_.resize(2 * coefficient_count() * tiles_for(frequencies.size()));
  for (size_t f = 0; f < tiles_for(frequencies.size()) * kTileSize; ++f) {
    Tile* parts = &basis_tiles_[f / kTileSize * 2 * coefficient_count()];
    for (const Complex value : basis_at(std::min(f, frequencies.size() - 1))) {
      (*parts++)[f % kTileSize] = value.real();
      (*parts++)[f % kTileSize] = value.imag();
    }
  }
}

void SectionExpansion::sum_parts(const Tile* terms, const Complex* weights, size_t each,
                                 PerMetreTile& line) const {
  const auto sum_of = [&](size_t first, size_t end) {
    return WeightedSum{terms + each * first, weights + each * first, each * (end - first)};
  };
  std::array<WeightedSum, kModalEntries> shunt{};
  std::array<WeightedSum, kModalEntries> series{};
  for (size_t part = 0; part < kModalEntries; ++part) {
    shunt[part] = sum_of(starts_[part], starts_[part] + kShuntTerms);
    series[part] = sum_of(starts_[part] + kShuntTerms, starts_[part + 1]);
  }
  sum_into_modes(shunt, line.y);
  sum_into_modes(series, line.z);
}

void SectionExpansion::evaluate(std::span<const Tile> coefficients, size_t frequency,
                                PerMetreTile& line) const {
  sum_parts(coefficients.data(), basis_at(frequency).data(), 1, line);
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

void SectionExpansion::line_over(std::span<const double> coefficients, size_t tile,
                                 PerMetreTile& line) const {
  thread_local std::vector<Complex> weights;
  weights.resize(2 * coefficients.size());
  for (size_t k = 0; k < coefficients.size(); ++k) {
    weights[2 * k] = coefficients[k];
    weights[2 * k + 1] = {0, coefficients[k]};
  }
  sum_parts(&basis_tiles_[tile * weights.size()], weights.data(), 2, line);
}

}  // namespace twinyield
