#include "analyses/allocation/tolerance_groups.h"

#include <algorithm>
#include <cmath>

#include "math/constants.h"
#include "study/edits.h"
#include "study/spreads.h"

namespace twinyield {
namespace {

/// An angle that may be anything is no tolerance that a plant could hold, and nor is the seed of a random
/// profile.
bool is_tolerance(const VariedInput& varied) {
  const double deviation = varied.distribution.standard_deviation();
  const bool any_angle = varied.input->dimension == Dimension::angle && deviation > kPi / 2;
  return deviation > 0 && !any_angle && !varied.as_written.children.empty();
}

}  // namespace

const VariedInput& varied_by(const StudyDefinition& study, const std::string& source) {
  return *std::ranges::find(study.varied, source, &VariedInput::source);
}

ToleranceGroups::ToleranceGroups(Study study) : study_(std::move(study)) {
  constexpr double kWidestFactor = 1000;
  // One input may use up this share of the allowed failures on values that no cable can have.
  constexpr double kImpossibleShare = 0.02;
  const StudyDefinition& definition = study_.definition();
  const AllocationOptions& options = definition.allocation;
  for (const VariedInput& varied : definition.varied) {
    if (&varied != &varied_by(definition, varied.source) || varied.as_written.children.empty()) continue;
    const auto weight = options.weights.find(varied.source);
    Group group{&varied, weight != options.weights.end() ? weight->second : 1, 0, 0, true, false};
    if (is_tolerance(varied) && std::ranges::find(options.fixed, varied.source) == options.fixed.end()) {
      const auto floor = options.floors.find(varied.source);
      group.fixed = false;
      group.floored = floor != options.floors.end() && floor->second > 0;
      group.narrowest = group.floored ? std::log(factor_for_deviation(varied, floor->second)) : kNarrowest;
      const double widest =
          std::min(widest_factor(varied, kImpossibleShare * (1 - options.yield)), kWidestFactor);
      group.widest = std::max(std::log(widest), group.narrowest);
    }
    groups_.push_back(group);
  }
  if (std::ranges::all_of(groups_, &Group::fixed))
    throw InputError(
        "there is no spread to allocate; give an input a distribution, and leave it out of allocate.fixed");
}

LogFactors ToleranceGroups::shifted(LogFactors log_factors, double shift) const {
  for (size_t i = 0; i < log_factors.size(); ++i)
    log_factors[i] = std::clamp(log_factors[i] + shift, groups_[i].narrowest, groups_[i].widest);
  return log_factors;
}

double ToleranceGroups::cost(const LogFactors& log_factors) const {
  double sum = 0;
  for (size_t i = 0; i < log_factors.size(); ++i)
    sum += groups_[i].fixed ? 0 : groups_[i].weight * std::exp(-log_factors[i]);
  return sum;
}

Study ToleranceGroups::study_at(const LogFactors& log_factors) const {
  std::vector<Edit> edits;
  for (size_t i = 0; i < log_factors.size(); ++i) {
    if (log_factors[i] == 0) continue;
    const Group& group = groups_[i];
    // Four digits suit a drawing, but rounding must not take a spread below its floor.
    const int digits = group.floored && log_factors[i] < group.narrowest + 1e-3 ? 12 : 4;
    edits.push_back(
        set_spread(*group.varied, scaled_distribution(*group.varied, std::exp(log_factors[i])), digits));
  }
  return edited(study_, edits);
}

}  // namespace twinyield
