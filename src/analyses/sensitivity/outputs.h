#pragma once

#include "engine/batch.h"

namespace twinyield {

/// This is one number for each cable, whose Sobol indices are wanted.
struct RankedOutput {
  std::string name;
  std::string meaning;
  Dimension dimension;
  std::function<const Outcomes::Row&(const Outcomes&)> row;
  bool is_rounding = false;  ///< The output measures the imbalance of cables that have none.
  /// (value - offset) / step has the size that SobolSums needs.
  double offset = 0;
  double step = 1;
};

/// Returns each limit's margin or, with no limits, each metric's worst value and each scalar. The model must
/// have no expansion.
std::vector<RankedOutput> outputs_to_rank(const LinkModel& model);

/// Returns the conversion metrics of the output and of the limits.
std::vector<const CurveMetric*> conversions_of(const StudyDefinition& study);

}  // namespace twinyield
