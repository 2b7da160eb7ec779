#include "analyses/allocation/tolerance_groups.h"

#include <algorithm>
#include <cmath>

#include "math/constants.h"
#include "study/load.h"
#include "study/spreads.h"

namespace twinyield {
namespace {

/// No plant holds an angle that may be anything, or the draw of a random profile.
bool is_tolerance(const VariedInput& varied) {
  const double deviation = varied.distribution.standard_deviation();
  const bool any_angle = varied.input->dimension == Dimension::angle && deviation > kPi / 2;
  return deviation > 0 && !any_angle && !varied.stated.children.empty();
}

}  // namespace

const VariedInput& varied_by(const StudyDefinition& study, const std::string& source) {
  return *std::ranges::find(study.varied, source, &VariedInput::source);
}

Levers::Levers(Study study) : study_(std::move(study)) {
  constexpr double kWidestFactor = 1000;
  // Of the cables that may fail, the share that one input may spend on values that cannot exist.
  constexpr double kImpossibleShare = 0.02;
  const StudyDefinition& definition = study_.definition();
  const AllocationOptions& options = definition.allocation;
  for (const VariedInput& varied : definition.varied) {
    if (&varied != &varied_by(definition, varied.source) || varied.stated.children.empty()) continue;
    const auto weight = options.weights.find(varied.source);
    Lever lever{&varied, weight != options.weights.end() ? weight->second : 1, 0, 0, true, false};
    if (is_tolerance(varied) && std::ranges::find(options.fixed, varied.source) == options.fixed.end()) {
      const auto floor = options.floors.find(varied.source);
      lever.fixed = false;
      lever.floored = floor != options.floors.end() && floor->second > 0;
      lever.narrowest = lever.floored ? width_at_floor(varied, floor->second) : kNarrowest;
      const double widest =
          std::min(widest_factor(varied, kImpossibleShare * (1 - options.yield)), kWidestFactor);
      lever.widest = std::max(std::log(widest), lever.narrowest);
    }
    levers_.push_back(lever);
  }
  if (std::ranges::all_of(levers_, &Lever::fixed))
    throw InputError(
        "there is no spread to allocate; give an input a distribution, and leave it out of allocate.fixed");
}

double Levers::width_at_floor(const VariedInput& varied, double floor) const {
  // A cut, and the rounding of what is written, keep the standard deviation from following the factor
  // exactly.
  constexpr int kMostAttempts = 50;
  double factor = floor / varied.distribution.standard_deviation();
  for (int step = 0; step < kMostAttempts; ++step) {
    const Study scaled = changed_study(study_, {scaled_spread(varied, factor)});
    const double deviation = varied_by(scaled.definition(), varied.source).distribution.standard_deviation();
    if (deviation >= floor * (1 - 1e-12)) break;
    factor *= std::clamp(floor / deviation, 1.0002, 2.0);
  }
  return std::log(factor);
}

Widths Levers::shifted(Widths widths, double shift) const {
  for (size_t i = 0; i < widths.size(); ++i)
    widths[i] = std::clamp(widths[i] + shift, levers_[i].narrowest, levers_[i].widest);
  return widths;
}

double Levers::cost(const Widths& widths) const {
  double sum = 0;
  for (size_t i = 0; i < widths.size(); ++i)
    sum += levers_[i].fixed ? 0 : levers_[i].weight * std::exp(-widths[i]);
  return sum;
}

std::vector<std::string> Levers::overrides(const Widths& widths) const {
  std::vector<std::string> assignments;
  for (size_t i = 0; i < widths.size(); ++i) {
    if (widths[i] != 0) assignments.push_back(scaled_spread(*levers_[i].varied, std::exp(widths[i])));
  }
  return assignments;
}

}  // namespace twinyield
