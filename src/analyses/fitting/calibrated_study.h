// What a calibration found, as tables and as a study.
#pragma once

#include "analyses/fitting/calibration.h"

namespace twinyield {

FitTable table_of(const Calibration& calibration);

/// Throws an InputError if the fitted values make no valid study.
Study calibrated_study(const Study& study, const Calibration& calibration, const FitTable& table);

}  // namespace twinyield
