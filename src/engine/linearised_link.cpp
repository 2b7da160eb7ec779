#include "engine/linearised_link.h"

#include <algorithm>

#include "network/cascade.h"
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
      terms_(tiles_for(frequencies.size())),
      response_(blank_link(2 * static_cast<size_t>(study.nominal.wire_count()), frequencies,
                           study.port_impedance)) {
  for (size_t end = 0; end < 2; ++end) {
    if (const auto& fixture = study.fixture_networks[end])
      fixtures_[end] = seen_from(end, interpolate_from_dc(*fixture, frequencies));
  }
}

void LinearisedLink::linearise_at(const Cable& cable, std::span<const Cable> steps) {
  const std::vector<PerMetre> own = model_.section.solve(cable);
  std::vector<std::vector<PerMetre>> lines{own};
  for (const Cable& moved : steps) {
    std::vector<PerMetre>& change = lines.emplace_back(model_.section.solve(moved));
    for (size_t f = 0; f < own.size(); ++f) change[f] = change[f] + -1.0 * own[f];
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

const Response& LinearisedLink::response_at(double length, double impedance_factor,
                                            std::span<const double> counts,
                                            std::span<const PerMetreTile> error, double share) {
  const std::vector<double> weights = weights_of(counts);
  Tile lengths;
  lengths.fill(length);
  PerMetreTile line;
  DrivenTiles bare{};
  for (size_t tile = 0; tile < terms_.size(); ++tile) {
    combine(terms_[tile], weights, line);
    if (!error.empty()) combine(std::array{line, error[tile]}, std::array{1.0, share}, line);
    for (size_t lane = 0; lane < kTileSize && impedance_factor != 1; ++lane)
      line.set(lane, {impedance_factor * line.get(lane).z, 1 / impedance_factor * line.get(lane).y});
    model_.solve_line(line, lengths, bare[0]);
    // A uniform cable is reciprocal, and the same from both ends.
    bare[0].reflected_from_common = bare[0].reflected.dc;
    bare[0].through_from_common = bare[0].through.dc;
    bare[1] = bare[0];
    copy_to_response(bare, std::min(kTileSize, study_.frequencies.size() - tile * kTileSize),
                     tile * kTileSize, response_);
  }
  if (const auto& near = fixtures_[0]) response_ = cascade(*near, response_);
  if (const auto& far = fixtures_[1]) response_ = cascade(response_, *far);
  return response_;
}

}  // namespace twinyield
