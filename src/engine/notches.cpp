#include "engine/notches.h"

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "engine/batch.h"

namespace twinyield {
namespace {

/// Makes a study judge its one limit's one mask at even steps over a band, and nowhere else.
void narrow_to(Band band, size_t points, StudyDefinition& study) {
  Limit& limit = study.limits.front();
  Mask& mask = limit.masks.front();
  std::tie(mask.from, mask.to) = std::pair(band.from, band.to);
  study.frequencies.resize(points);
  limit.low.assign(points, -HUGE_VAL);
  limit.high.resize(points);
  for (size_t f = 0; f < points; ++f) {
    study.frequencies[f] =
        std::lerp(band.from, band.to, static_cast<double>(f) / static_cast<double>(points - 1));
    limit.high[f] = mask.at(study.frequencies[f]).value_or(HUGE_VAL);
  }
  study.evaluated_frequencies = study.frequencies;
}

}  // namespace

bool Notch::needs_solving() const {
  constexpr double kSharpestInPower = 3;
  return margins[0] + margins[2] - 2 * margins[1] > kSharpestInPower;
}

Notch::Bottom Notch::from_power(double doubt) const {
  const double before = std::pow(10, (margins[0] - margins[1]) / 10);
  const double after = std::pow(10, (margins[2] - margins[1]) / 10);
  const double slope = (after - before) / 2;
  const double curvature = before + after - 2;
  const double place = std::clamp(-slope / curvature, -1.0, 1.0);
  const double power = 1 + place * (slope + place * curvature / 2) - doubt * curvature;
  return {power > 0 ? margins[1] + 10 * std::log10(power) : -HUGE_VAL,
          std::lerp(frequencies[1], frequencies[place < 0 ? 0 : 2], std::abs(place))};
}

Notch::Bottom Notch::solve(const StudyDefinition& study, const Cable& solved) const {
  constexpr int kMostRounds = 4;
  constexpr double kSettled = 0.01;
  // With the frequency of the scalars, these fill one tile.
  constexpr size_t kPoints = kTileSize - 1;
  StudyDefinition local = study;
  local.limits = {study.limits[limit]};
  local.limits.front().masks = {study.limits[limit].masks[mask]};
  local.judges_band = false;
  local.output = {};
  local.scalar_frequencies = {frequencies[1]};
  local.times = local.evaluated_times = {};

  Bottom found{margins[1], frequencies[1]};
  Band band{frequencies[0], frequencies[2]};
  for (int round = 0; round < kMostRounds; ++round) {
    narrow_to(band, kPoints, local);
    const LinkModel model(local);
    const auto batch = std::make_unique<Batch>(model);
    std::vector<Cable> cables{solved};
    const Outcomes& outcomes = batch->solve_the_solvable(cables);
    if (cables.empty()) break;
    const Bottom before = std::exchange(found, {outcomes.margins[0][0], outcomes.margin_positions[0][0]});
    if (round > 0 && before.margin - found.margin < kSettled) break;
    const double step = (band.to - band.from) / (kPoints - 1);
    band = {std::max(found.frequency - step, band.from), std::min(found.frequency + step, band.to)};
  }
  return found;
}

}  // namespace twinyield
