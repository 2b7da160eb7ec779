#include "engine/along/step_check.h"

#include <algorithm>
#include <cmath>

#include "engine/along/slicing.h"
#include "engine/population.h"

namespace twinyield {
namespace {

constexpr size_t kCheckedCables = 16;
/// This leaves room below 1 % for the cables that are not checked.
constexpr double kAllowedError = 0.006;

/// From each end, these are Sdd21, and then the reflections and the other transmissions.
constexpr size_t kWavesOfEnd = 6;
using Waves = std::array<Complex, 2 * kWavesOfEnd>;

/// Returns the waves at each frequency, lowest first, or none if the cable cannot be solved. Sdd21 is given
/// by its logarithm, and the other transmissions relative to it, so that the loss of the cable hides no
/// error.
std::vector<Waves> waves_of(const LinkModel& model, const Cable& cable) {
  std::vector<std::pair<double, Waves>> found;
  const auto take = [&](const SlicedTile& tile) {
    for (size_t lane = 0; lane < tile.lanes; ++lane) {
      Complex* wave =
          found.emplace_back(model.section.frequencies()[tile.first + lane], Waves()).second.data();
      for (const ScatteringTile& s : tile.driven) {
        const Complex through = s.through.dd.get(lane);
        wave =
            std::ranges::copy(std::array{std::log(through) - s.through_nepers[lane], s.reflected.dd.get(lane),
                                         s.reflected.cc.get(lane), s.reflected.dc.get(lane),
                                         s.through.cc.get(lane) / through, s.through.dc.get(lane) / through},
                              wave)
                .out;
      }
    }
  };
  try {
    solve_by_slices(model, cable, take);
  } catch (const UnsolvedSection&) {
    return {};
  }
  std::ranges::stable_sort(found, {}, [](const auto& point) { return point.first; });
  std::vector<Waves> waves;
  waves.reserve(found.size());
  for (const auto& point : found) waves.push_back(point.second);
  return waves;
}

/// Returns the size below which a wave is judged no more finely: -80 dB, or 20 dB under the strictest limit
/// on it.
double weakest_that_counts(const StudyDefinition& study, size_t wave) {
  constexpr std::array<std::pair<bool, ModePair>, kWavesOfEnd> kWaves{{{true, ModePair::dd},
                                                                       {false, ModePair::dd},
                                                                       {false, ModePair::cc},
                                                                       {false, ModePair::cd},
                                                                       {true, ModePair::cc},
                                                                       {true, ModePair::cd}}};
  constexpr double kWeakestInDecibels = 80;
  std::optional<double> strictest;
  for (const Limit& limit : study.limits) {
    if (limit.curve_metric == nullptr) continue;
    const Curve curve = limit.curve_metric->curve;
    const ModePair modes = measures_imbalance(curve) ? ModePair::cd : definition_of(curve).modes;
    if (std::pair(is_transmitted(curve), modes) != kWaves[wave % kWavesOfEnd]) continue;
    const bool is_floor_on_loss =
        is_reflection_or_conversion(curve) && std::ranges::none_of(limit.masks, &Mask::is_upper);
    strictest = std::max(strictest.value_or(0),
                         is_floor_on_loss ? std::ranges::max(limit.low) + 20 : kWeakestInDecibels);
  }
  return std::pow(10, -std::min(strictest.value_or(kWeakestInDecibels), kWeakestInDecibels) / 20);
}

/// A wave's error is taken relative to its peak, since its nulls would make any error large. That is its peak
/// up to the same frequency, or up to a tenth of the way through the list.
double largest_error(const StudyDefinition& study, std::span<const Waves> found,
                     std::span<const Waves> exact) {
  double largest = 0;
  for (size_t w = 0; w < Waves().size() && !exact.empty(); ++w) {
    double peak = weakest_that_counts(study, w);
    for (size_t f = 0; f <= exact.size() / 10; ++f) peak = std::max(peak, std::abs(exact[f][w]));
    for (size_t f = 0; f < exact.size(); ++f) {
      peak = std::max(peak, std::abs(exact[f][w]));
      const Complex difference = found[f][w] - exact[f][w];
      const double error =
          w % kWavesOfEnd == 0 ? std::abs(std::exp(difference) - 1.0) : std::abs(difference) / peak;
      largest = std::isnan(error) ? 1 : std::max(largest, error);
    }
  }
  return largest;
}

}  // namespace

CheckedSteps check_long_steps(const LinkModel& model, uint64_t cables, const ForEach& for_each) {
  CheckedSteps outcome;
  // Without an expansion, a cable's time goes into its field solves and not into its slices.
  if (!model.expansion || cables < 4 * kCheckedCables) return outcome;
  // Sobol points reach both ends of each tolerance, even with so few cables.
  constexpr SamplingPlan kPlan{SamplingMethod::sobol, 4 * kCheckedCables, 0x57e9'5c4e};
  std::vector<Cable> checked = first_possible_cables(model.study, kPlan, kPlan.samples);
  checked.resize(std::min(checked.size(), kCheckedCables));
  LinkModel trial = model;
  trial.long_step_tolerance = 0;
  // Long steps see the whole detail of a random profile. Slices at a low frequency would leave out enough of
  // it to err by more than they do.
  trial.least_detail = 0.5;
  std::vector<std::vector<Waves>> exact(checked.size());
  for_each(checked.size(), [&](size_t k) { exact[k] = waves_of(trial, checked[k]); });
  outcome.check.checked = checked.size();

  for (const double departure : {0.08, 0.056, 0.04, 0.028, 0.02, 0.01, 0.005}) {
    if (checked.empty()) break;
    trial.long_step_tolerance = departure;
    std::vector<double> errors(checked.size());
    for_each(checked.size(), [&](size_t k) {
      errors[k] = largest_error(model.study, waves_of(trial, checked[k]), exact[k]);
    });
    outcome.check.error = std::ranges::max(errors);
    if (outcome.check.error > kAllowedError) continue;
    // There is no difference at all if each cable was cut into slices anyway, and then nothing has been
    // checked.
    outcome.check.used = outcome.check.error > 0;
    outcome.departure = outcome.check.used ? departure : 0;
    break;
  }
  return outcome;
}

}  // namespace twinyield
