#include "section/surrogate/local_section.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <utility>

#include "cable/status.h"

namespace twinyield {
namespace {

using Values = SparsePolynomial::Values;
constexpr size_t kNumbers = sizeof(PerMetre) / sizeof(double);

/// The axis runs from -1 to 1, and its large spread makes the Leja points practically unweighted. A
/// polynomial converges slowly at a kink, as where a drain lifts the foil. The highest degree, 30, leaves an
/// error of about 1 % of the change that the kink makes.
SparsePolynomial::Axis unit_axis() {
  static const std::vector<double> nodes = SparsePolynomial::leja_points({-1, 1, 0, 0, 100}, 31);
  return {-1, 1, 0, 0, 100, static_cast<int>(nodes.size()) - 1, nodes};
}

/// Returns the size of a term relative to the constant term, whose first and last tiles are `whole`. It is
/// the largest element of the term's Z or Y over the differential element there, at some frequencies of each.
double share_of(const std::array<PerMetreTile, 2>& change, const std::array<PerMetreTile, 2>& whole) {
  double largest = 0;
  for (size_t tile = 0; tile < 2; ++tile) {
    for (const size_t lane : {0, 7, 31, 63}) {
      const PerMetre own = change[tile].get(lane);
      const PerMetre first = whole[tile].get(lane);
      for (int entry = 0; entry < kModalEntries; ++entry)
        largest = std::max({largest, std::norm(own.z[entry]) / std::norm(first.z.dd),
                            std::norm(own.y[entry]) / std::norm(first.y.dd)});
    }
  }
  return std::sqrt(largest);
}

/// Trims each range to where the cable can exist, with the other inputs at their midpoints. A range is
/// padded, and so may end at an impossible geometry, where no interpolation node could be solved.
std::vector<InputRange> kept_possible(Cable cable, std::vector<InputRange> ranges) {
  for (const InputRange& range : ranges) range.input->set(cable, (range.low + range.high) / 2);
  for (InputRange& range : ranges) {
    for (double* end : {&range.low, &range.high}) *end = furthest_possible(cable, *range.input, *end);
  }
  return ranges;
}

}  // namespace

LocalSection::Source LocalSection::source_of(const SectionSolver& solver) {
  return {[&solver](const Cable& cable) {
            const std::vector<PerMetre> line = solver.solve(cable);
            Values numbers(line.size() * kNumbers);
            std::memcpy(numbers.data(), line.data(), numbers.size() * sizeof(double));
            return numbers;
          },
          [](const Values& numbers, size_t tile, PerMetreTile& line) {
            for (size_t lane = 0; lane < kTileSize; ++lane) {
              std::array<double, kNumbers> own{};
              std::copy_n(&numbers[std::min((tile * kTileSize + lane) * kNumbers, numbers.size() - kNumbers)],
                          kNumbers, own.begin());
              line.set(lane, std::bit_cast<PerMetre>(own));
            }
          },
          solver.frequencies().size()};
}

LocalSection::Source LocalSection::source_of(const SectionExpansion& expansion, const SectionSolver& solver) {
  // The gains of any dispersion follow the expansion's coefficients.
  return {[&](const Cable& cable) {
            Values numbers = expansion.coefficients_of(cable);
            if (const LinearDispersion* dispersion = solver.dispersion())
              std::ranges::copy(dispersion->gains_of(cable), std::back_inserter(numbers));
            return numbers;
          },
          [&](const Values& numbers, size_t tile, PerMetreTile& line) {
            expansion.line_over(std::span(numbers).first(expansion.coefficient_count()), tile, line);
            const std::span<const double> gains = std::span(numbers).subspan(expansion.coefficient_count());
            for (size_t lane = 0; lane < kTileSize && !gains.empty(); ++lane) {
              const size_t f = std::min(tile * kTileSize + lane, solver.frequencies().size() - 1);
              line.set(lane, with_dispersion(line.get(lane), gains, solver.dispersion_weights(f)));
            }
          },
          solver.frequencies().size()};
}

LocalSection::LocalSection(const Cable& cable, std::vector<InputRange> ranges, const Source& source,
                           double tolerance)
    : ranges_(kept_possible(cable, std::move(ranges))),
      polynomial_(std::vector(ranges_.size(), unit_axis())),
      source_(source) {
  // A cable that needs more is reported as unsolved.
  constexpr size_t kMaxSolves = 3000;
  const auto at_point = [&](std::span<const double> point) -> std::optional<Values> {
    Cable moved = cable;
    for (size_t i = 0; i < point.size(); ++i)
      ranges_[i].input->set(moved, std::lerp(ranges_[i].low, ranges_[i].high, (1 + point[i]) / 2));
    if (check_geometry(moved) != Status::ok) return std::nullopt;
    return source.section_coefficients(moved);
  };
  const std::vector<Values>& surpluses = polynomial_.surpluses();
  std::array<PerMetreTile, 2> whole;
  std::array<PerMetreTile, 2> change;
  const auto importance = [&](const Values& surplus) {
    std::array<PerMetreTile, 2>& own = surpluses.empty() ? whole : change;
    source.line_over(surplus, 0, own[0]);
    source.line_over(surplus, tiles_for(source.frequencies) - 1, own[1]);
    const double share = surpluses.empty() ? 1 : share_of(change, whole);
    // Each term costs time in every slice, so only those that matter are added to `kept_`. But the first
    // terms, as many as a full quadratic has, are kept however small, because in a nearly balanced cable one
    // of them may cause all of the mode conversion.
    const bool is_of_low_degree = surpluses.size() < (ranges_.size() + 1) * (ranges_.size() + 2) / 2;
    if (is_of_low_degree || share > tolerance / 10) kept_.push_back(surpluses.size());
    return share;
  };
  if (!polynomial_.refine(at_point, importance, tolerance, kMaxSolves, for_each_in_turn))
    throw UnsolvedSection(Status::variation_too_strong);

  terms_.resize(kept_.size());
}

std::span<const PerMetreTile> LocalSection::terms(size_t tile) const {
  if (std::exchange(tile_of_terms_, tile) != tile) {
    for (size_t term = 0; term < kept_.size(); ++term)
      source_.line_over(polynomial_.surpluses()[kept_[term]], tile, terms_[term]);
  }
  return terms_;
}

void LocalSection::find_weights(std::span<Tile> values, std::vector<Tile>& weights) const {
  for (size_t i = 0; i < ranges_.size(); ++i) {
    const InputRange& range = ranges_[i];
    const double scale = range.high > range.low ? 2 / (range.high - range.low) : 0;
    for (double& value : values[i]) value = std::clamp((value - range.low) * scale - 1, -1.0, 1.0);
  }
  weights_at(values, weights);
}

std::vector<std::vector<double>> LocalSection::weights_at_nodes() const {
  std::vector<std::vector<double>> at_nodes(kept_.size());
  std::vector<Tile> coordinates(ranges_.size());
  std::vector<Tile> weights;
  for (size_t first = 0; first < kept_.size(); first += kTileSize) {
    const size_t count = std::min(kTileSize, kept_.size() - first);
    for (size_t i = 0; i < ranges_.size(); ++i) {
      for (size_t node = 0; node < count; ++node)
        coordinates[i][node] = polynomial_.point_of(kept_[first + node])[i];
    }
    weights_at(coordinates, weights);
    for (size_t term = 0; term < kept_.size(); ++term) {
      // Most of these vanish but for rounding, and a zero saves its user some work.
      for (size_t node = 0; node < count; ++node)
        at_nodes[term].push_back(std::abs(weights[term][node]) < 1e-13 ? 0 : weights[term][node]);
    }
  }
  return at_nodes;
}

void LocalSection::weights_at(std::span<const Tile> coordinates, std::vector<Tile>& weights) const {
  weights.resize(polynomial_.surpluses().size());
  polynomial_.evaluate_basis(coordinates, weights);
  for (size_t term = 0; term < kept_.size(); ++term) {
    if (kept_[term] != term) weights[term] = weights[kept_[term]];
  }
}

}  // namespace twinyield
