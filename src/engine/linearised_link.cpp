#include "engine/linearised_link.h"

#include <algorithm>

#include "engine/cable_solution.h"
#include "section/surrogate/tile_algebra.h"

namespace twinyield {
namespace {

StudyDefinition uniform_at(StudyDefinition study, const std::vector<double>& frequencies) {
  study.frequencies = study.evaluated_frequencies = frequencies;
  study.scalar_frequencies.clear();
  study.limits.clear();
  study.output.metrics.clear();
  study.output.scalars.clear();
  study.along.clear();
  return study;
}

/// Spare lanes repeat the last frequency.
void fill_tile(std::span<const PerMetre> line, size_t tile, PerMetreTile& filled) {
  for (size_t lane = 0; lane < kTileSize; ++lane)
    filled.set(lane, line[std::min(tile * kTileSize + lane, line.size() - 1)]);
}

std::vector<double> weights_of(std::span<const double> counts) {
  std::vector<double> weights{1};
  weights.insert(weights.end(), counts.begin(), counts.end());
  return weights;
}

}  // namespace

LinearisedLink::LinearisedLink(const StudyDefinition& study, const std::vector<double>& frequencies)
    : study_(uniform_at(study, frequencies)),
      model_(study_),
      fixtures_(!study_.has_fixtures() ? 1 : tiles_for(frequencies.size())),
      terms_(tiles_for(frequencies.size())),
      scattering_(empty_solution(study_).scattering) {
  for (size_t tile = 0; tile < fixtures_.size(); ++tile)
    model_.fixtures_from(tile * kTileSize, fixtures_[tile]);
}

void LinearisedLink::linearise_at(const Cable& cable, std::span<const Cable> steps) {
  const std::vector<PerMetre> own = model_.section.solve(cable);
  std::vector<std::vector<PerMetre>> lines{own};
  for (const Cable& moved : steps) {
    std::vector<PerMetre>& change = lines.emplace_back(model_.section.solve(moved));
    for (size_t f = 0; f < own.size(); ++f)
      change[f] = {change[f].z + -1.0 * own[f].z, change[f].y + -1.0 * own[f].y};
  }
  for (size_t tile = 0; tile < terms_.size(); ++tile) {
    terms_[tile].resize(lines.size());
    for (size_t k = 0; k < lines.size(); ++k) fill_tile(lines[k], tile, terms_[tile][k]);
  }
}

std::vector<PerMetreTile> LinearisedLink::error_at(const Cable& cable, std::span<const double> counts) const {
  const std::vector<PerMetre> solved = model_.section.solve(cable);
  std::vector<PerMetreTile> error(terms_.size());
  std::array<PerMetreTile, 2> both;
  for (size_t tile = 0; tile < terms_.size(); ++tile) {
    fill_tile(solved, tile, both[0]);
    combine(terms_[tile], weights_of(counts), both[1]);
    combine(both, std::array{1.0, -1.0}, error[tile]);
  }
  return error;
}

const MatrixSeries<Complex>& LinearisedLink::scattering_at(double length, double impedance_factor,
                                                           std::span<const double> counts,
                                                           std::span<const PerMetreTile> error,
                                                           double share) {
  const std::vector<double> weights = weights_of(counts);
  Tile lengths;
  lengths.fill(length);
  PerMetreTile line;
  ScatteringTile bare{};
  scattering_.values.clear();
  for (size_t tile = 0; tile < terms_.size(); ++tile) {
    combine(terms_[tile], weights, line);
    if (!error.empty()) combine(std::array{line, error[tile]}, std::array{1.0, share}, line);
    for (size_t lane = 0; lane < kTileSize && impedance_factor != 1; ++lane)
      line.set(lane, {impedance_factor * line.get(lane).z, 1 / impedance_factor * line.get(lane).y});
    model_.solve_line(line, lengths, bare);
    const TwoPortTile two_port = TwoPortTile::of_uniform(bare);
    const auto& [near, far] = fixtures_[tile % fixtures_.size()];
    const ScatteringTile from_end1 = link_of(near, two_port, far);
    const std::array driven{from_end1, !study_.has_fixtures() ? from_end1 : link_of(far, two_port, near)};
    for (size_t lane = 0; lane < std::min(kTileSize, study_.frequencies.size() - tile * kTileSize); ++lane)
      append_scattering(driven, lane, scattering_);
  }
  return scattering_;
}

}  // namespace twinyield
