// A run's summary lives in the attributes of its result, each beside the data that it sums up.
#pragma once

#include "results/hdf5.h"
#include "twinyield/result.h"

namespace twinyield {

/// The file must already hold the summary's limits and metrics.
void write_yield_summary(const Hdf5Node& file, const YieldSummary& summary);
YieldSummary read_yield_summary(const Hdf5Node& file);

}  // namespace twinyield
