#pragma once

#include <array>
#include <cstdint>
#include <span>

namespace twinyield {

/// Returns the 95 % interval of the failure rate of one process, from trials that each came from another of
/// the processes that are likely. `covariances` are those of a trial's failure with each of the independent
/// standard normal numbers that chose its process.
///
/// The rate is taken to be a probit of those numbers, and so has Vasicek's distribution (Risk 15, 160, 2002).
std::array<double, 2> rates_of_likely_processes(double failures, uint64_t trials,
                                                std::span<const double> covariances);

}  // namespace twinyield
