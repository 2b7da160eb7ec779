// A comparison sets a measured cable beside what a yield study predicted.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "analyses/comparison/verdicts.h"
#include "results/result_format.h"
#include "study/definition.h"

namespace twinyield {

/// The comparison covers those of the result's frequencies that the measurement reaches.
struct MetricComparison {
  std::string name;
  std::string unit;
  double worst;
  /// The share of the predicted cables whose worst value is better. Absent unless every frequency is reached.
  std::optional<double> worse_than;
  /// The share of the frequencies where it lies between the outermost stored quantiles.
  double inside;
  /// How far it lies above the predicted median, as a median over frequency. Absent unless the result stores
  /// the quantile 0.5.
  std::optional<double> from_median;
};

struct Comparison {
  size_t frequencies = 0;
  std::vector<MetricComparison> metrics;
  /// A study with fixtures has none of the scalars of the line, as they hide it.
  std::map<const Metric*, double> scalars;
  std::vector<LimitComparison> limits;
  std::vector<std::string> warnings;
  std::vector<std::string> assumptions = {};
  /// Each stored curve that the measurement gives, at the measurement's own points.
  std::map<std::string, MeasuredCurve> curves = {};

  [[nodiscard]] Verdict verdict() const { return worst_verdict(limits); }
};

/// `study` is the result's own, and `line` is referred to its ports. Throws an InputError if the bands
/// do not meet.
Comparison compare(const StoredResult& result, const StudyDefinition& study, const MeasuredLine& line);

}  // namespace twinyield
