#pragma once

#include "analyses/fitting/reel_fit.h"
#include "results/fit_table.h"

namespace twinyield {

/// Returns the names of the S-parameters whose curves a reel keeps.
std::vector<std::string> shown_parameters(size_t ports);

/// Returns true if a fit leaves no more than a good calibration would, so that no better one need be sought.
bool is_close(const ReelData& data, const ReelFit& fit, std::optional<double> noise);

/// Decides whether the model explains a reel, and fills in all that `reel` says of its residuals. `noise` is
/// the one that the user stated, and `delay_ratio` is the measured delay over the nominal link's.
void judge_residuals(const Unknowns& unknowns, const ReelData& data, const ReelFit& fit,
                     std::optional<double> noise, double delay_ratio, FitTable::Reel& reel);

}  // namespace twinyield
