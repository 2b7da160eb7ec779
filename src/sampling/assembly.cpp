#include "sampling/assembly.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "sampling/distribution.h"

namespace twinyield {
namespace {

using Coefficients = std::map<std::pair<size_t, size_t>, double>;

/// A study gives only the total correlation of two inputs. It is shared between the lots and the pairs' own
/// scores so that both have the same coefficient, which is possible whenever any sharing is.
Coefficients correlations_of_lots(const Coefficients& total, std::span<const LotShare> shares) {
  Coefficients sums;
  Coefficients counts;
  for (const LotShare& a : shares) {
    for (const LotShare& b : shares) {
      if (a.lot >= b.lot) continue;
      const auto found = total.find(std::minmax(a.dimension, b.dimension));
      const double most = std::sqrt(a.between_pairs * b.between_pairs) +
                          std::sqrt((1 - a.between_pairs) * (1 - b.between_pairs));
      sums[{a.lot, b.lot}] += found == total.end() ? 0 : found->second / most;
      counts[{a.lot, b.lot}] += 1;
    }
  }
  for (auto& [lots, sum] : sums) sum /= counts[lots];
  return sums;
}

std::optional<Copula> copula_of(const Coefficients& coefficients) {
  std::vector<Correlation> list;
  for (const auto& [places, coefficient] : coefficients) {
    if (coefficient != 0) list.push_back({places.first, places.second, coefficient});
  }
  return Copula::from(list);
}

}  // namespace

std::optional<AssemblySampler> AssemblySampler::from(size_t pairs, std::span<const Correlation> correlations,
                                                     std::span<const LotShare> shares) {
  Coefficients own;
  for (const Correlation& pair : correlations) own[std::minmax(pair.first, pair.second)] = pair.coefficient;
  const Coefficients of_lots = correlations_of_lots(own, shares);
  AssemblySampler sampler;
  std::map<size_t, double> between_pairs;
  for (const LotShare& a : shares) {
    sampler.lots_ = std::max(sampler.lots_, a.lot + 1);
    between_pairs[a.dimension] = a.between_pairs;
    for (const LotShare& b : shares) {
      if (a.dimension >= b.dimension) continue;
      own[{a.dimension, b.dimension}] -= std::sqrt(a.between_pairs * b.between_pairs) *
                                         (a.lot == b.lot ? 1 : of_lots.at(std::minmax(a.lot, b.lot)));
    }
  }
  for (auto& [dimensions, coefficient] : own) {
    const double scale =
        std::sqrt((1 - between_pairs[dimensions.first]) * (1 - between_pairs[dimensions.second]));
    if (std::abs(coefficient) > scale + 1e-10) return std::nullopt;
    coefficient = scale > 0 ? std::clamp(coefficient / scale, -1.0, 1.0) : 0;
  }
  const std::optional<Copula> lots = copula_of(of_lots);
  const std::optional<Copula> pair = copula_of(own);
  if (!lots || !pair) return std::nullopt;
  sampler.pairs_ = pairs;
  sampler.shares_.assign(shares.begin(), shares.end());
  sampler.of_lots_ = *lots;
  sampler.of_pair_ = *pair;
  return sampler;
}

void AssemblySampler::draw(const SamplingPlan& plan, size_t dimensions, uint64_t first,
                           std::span<double> points) const {
  if (points.empty() || dimensions == 0) return;
  const uint64_t end = first + points.size() / dimensions;
  const uint64_t first_assembly = first / pairs_;
  const size_t assemblies = (end - 1) / pairs_ + 1 - first_assembly;
  // Successive Sobol points avoid each other, so each place in the assembly has a sequence of its own, in an
  // order of its own. That is Latin supercube sampling (Owen 1998, ACM Trans. Model. Comput. Simul. 8, 71).
  const auto draw_sequence = [&](size_t place, size_t columns, const Copula& copula) {
    std::vector<double> drawn(assemblies * columns);
    draw_unit_points(
        {plan.method, (plan.samples + pairs_ - 1) / pairs_, derive_key(plan.seed, ~uint64_t{place}), true},
        columns, first_assembly, drawn);
    copula.apply(columns, drawn);
    return drawn;
  };
  std::vector<double> lots = draw_sequence(pairs_, lots_, of_lots_);
  std::ranges::transform(lots, lots.begin(), normal_quantile);
  for (uint64_t start = first; start < std::min(end, first + pairs_); ++start) {
    const std::vector<double> own = draw_sequence(start % pairs_, dimensions, of_pair_);
    for (uint64_t k = start; k < end; k += pairs_) {
      const size_t assembly = k / pairs_ - first_assembly;
      double* point = &points[(k - first) * dimensions];
      std::copy_n(&own[assembly * dimensions], dimensions, point);
      for (const auto& [dimension, lot, share] : shares_) {
        const double score = std::sqrt(share) * lots[assembly * lots_ + lot] +
                             std::sqrt(1 - share) * normal_quantile(point[dimension]);
        point[dimension] = std::clamp(normal_cdf(score), 0x1p-53, 1 - 0x1p-53);
      }
    }
  }
}

}  // namespace twinyield
