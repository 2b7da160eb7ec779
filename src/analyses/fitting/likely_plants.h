#pragma once

#include "analyses/fitting/calibration.h"
#include "analyses/trial_margins.h"

namespace twinyield {

/// Returns the margins of some cables from each of the processes that the reels leave likely. `calibrated`
/// gives the shapes of their distributions, and all that was not fitted.
std::vector<Margins> margins_of_likely_plants(const Calibration& calibration,
                                              const StudyDefinition& calibrated, JobControl& control);

}  // namespace twinyield
