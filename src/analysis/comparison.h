// A measured cable beside what a yield study predicted.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "io/network.h"
#include "line/metrics.h"
#include "study/definition.h"

namespace twinyield {

/// In dB at each frequency of a network with the ports d1, d2, c1, c2, or 1 and 2.
std::vector<double> losses_of(const Network& mixed, const CurveMetric& metric);

/// Over those of the result's frequencies that the measurement reaches.
struct MetricComparison {
  std::string name;
  std::string unit;
  double worst;
  /// The share of the predicted cables whose worst value is better. Only if every frequency is reached.
  std::optional<double> worse_than;
  double inside;       ///< The share of the frequencies where it lies between the outermost stored quantiles.
  double from_median;  ///< The median over frequency of its distance above the middle stored quantile, in dB.
};

/// At every measured frequency, and not only at the study's.
struct LimitComparison {
  std::string name;
  std::string unit;
  std::optional<double> margin;  ///< Nothing for a limit on a scalar, or on a band that was not measured.
  double frequency = 0;
  bool whole_band = false;  ///< The measurement reaches every frequency at which the study checked the limit.
};

struct Comparison {
  size_t frequencies;
  std::vector<MetricComparison> metrics;
  std::vector<LimitComparison> limits;
};

/// `study` is the result's own, and `mixed` is referred to its ports. Throws an InputError if the bands do
/// not meet.
Comparison compare(const std::filesystem::path& result, const StudyDefinition& study, const Network& mixed);

}  // namespace twinyield
