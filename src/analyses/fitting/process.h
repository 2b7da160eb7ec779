// What the reels show of the plant, with its uncertainty.
#pragma once

#include <array>

#include "analyses/fitting/posterior.h"
#include "math/for_each.h"

namespace twinyield {

/// In assumed standard deviations.
struct Estimate {
  double value;
  std::array<double, 2> interval;  ///< 95 % of the posterior.
  bool is_determined;              ///< The reels have more than halved the prior's interval.
};

/// One point of the posterior.
struct PlantState {
  Gaussian plant;     ///< Of the scores of reels that have none of the shifts.
  Gaussian of_reels;  ///< The prior of those scores. It differs from the plant in the symmetric inputs.
  Eigen::VectorXd board_errors;
  Eigen::VectorXd shifts;  ///< Their sizes.
};

struct Process {
  /// One of each for every distribution, at the posterior's mode.
  std::vector<Estimate> means = {}, spreads = {};
  std::vector<bool> is_held;  ///< A stated value that the reels do not contradict, whose mode is so exact.
  /// The correlation of each of `Unknowns::twins`. One that is not determined is as it was assumed.
  std::vector<Estimate> between_wires = {};
  std::vector<Estimate> shifts = {};
  PlantState likeliest;
  std::vector<PlantState> likely = {};  ///< Drawn from the posterior.
};

/// Returns the likeliest process alone, with no intervals.
Gaussian likeliest_process(const Unknowns& unknowns, std::span<const Observation> reels);
Process estimate_process(const Unknowns& unknowns, std::span<const Observation> reels,
                         const std::vector<Shift>& shifts, const ForEach& for_each);

}  // namespace twinyield
