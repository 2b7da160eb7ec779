#include "engine/along/ranges.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "cable/status.h"

namespace twinyield {
namespace {

/// Returns the least and the greatest value that a variation adds with a factor of 1.
std::pair<double, double> unit_range(const Variation& variation, double sigmas) {
  if (variation.kind == Variation::Kind::periodic) return {-1.01, 1.01};
  if (variation.kind == Variation::Kind::random) return {-sigmas, sigmas};
  const auto [least, greatest] = std::ranges::minmax(variation.trace, {}, &TracePoint::value);
  return {least.value, greatest.value};
}

}  // namespace

void widen_for_variations(const StudyDefinition& study, std::vector<InputRange>& ranges) {
  // A Gaussian profile has no bound, so it is covered to a level that one value in 5e8 exceeds.
  constexpr double kSigmas = 6;
  for (size_t i = 0; i < study.along.size(); ++i) {
    const Variation& variation = study.along[i];
    const InputRange factor =
        range_of(*std::ranges::find(*study.along_inputs, offset_of_variation(i), &Input::offset),
                 study.nominal, ranges);
    const auto [least, greatest] = unit_range(variation, kSigmas);
    const auto [low, high] =
        std::minmax({factor.low * least, factor.low * greatest, factor.high * least, factor.high * greatest});
    InputRange range = range_of(*variation.input, study.nominal, ranges);
    range.low = std::max(range.low + low, range.input->low);
    range.high = std::min(range.high + high, range.input->high);
    range.centre = std::clamp(range.centre + factor.centre * (least + greatest) / 2, range.low,
                              std::max(range.low, range.high));
    const double unit_spread = variation.kind == Variation::Kind::random ? 2 : (greatest - least) / 3;
    range.spread = std::hypot(range.spread, std::hypot(factor.centre, factor.spread) * unit_spread,
                              factor.spread * (least + greatest) / 2);
    if (range.high > range.low) {
      std::erase_if(ranges, [&](const InputRange& other) { return other.input == range.input; });
      ranges.push_back(range);
    }
  }
}

std::vector<InputRange> outer_ranges(const StudyDefinition& study, const Cable& cable) {
  constexpr double kSigmas = 7.5;
  std::vector<InputRange> ranges;
  for (size_t i = 0; i < study.along.size(); ++i) {
    const Input* input = study.along[i].input;
    auto range = std::ranges::find(ranges, input, &InputRange::input);
    if (range == ranges.end())
      range = ranges.insert(range, {input, input->get(cable), input->get(cable), 0, 0});
    const auto [least, greatest] = unit_range(study.along[i], kSigmas);
    const auto [low, high] =
        std::minmax({cable.along[i].factor() * least, cable.along[i].factor() * greatest});
    range->low += low;
    range->high += high;
  }
  return ranges;
}

size_t sections_per_cable(const StudyDefinition& study) {
  std::set<const Input*> inputs;
  for (const Variation& variation : study.along) inputs.insert(variation.input);
  // A quadratic in these inputs has so many terms.
  return (inputs.size() + 1) * (inputs.size() + 2) / 2;
}

Cable somewhere_along(const StudyDefinition& study, const Cable& cable, uint64_t number) {
  constexpr double kSigmas = 4.5;
  Cable moved = cable;
  moved.along = {};
  for (size_t i = 0; i < study.along.size(); ++i) {
    const Input& input = *study.along[i].input;
    const auto [least, greatest] = unit_range(study.along[i], kSigmas);
    // Half of the points lie at the very ends of the range, as the surrogate must cover all of a cable and
    // not most of it.
    const double share = to_unit_interval(derive_key(number, i));
    const double added =
        cable.along[i].factor() * std::lerp(least, greatest, number % 2 == 0 ? share : std::round(share));
    input.set(moved,
              furthest_possible(moved, input, std::clamp(input.get(moved) + added, input.low, input.high)));
  }
  return moved;
}

}  // namespace twinyield
