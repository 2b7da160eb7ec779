// A measured cable's verdict on each limit. Where the file's uncertainty spans the limit, there is none.
#pragma once

#include <cstdint>

#include "analyses/comparison/measured_metrics.h"

namespace twinyield {

/// From best to worst.
enum class Verdict : uint8_t { passes, passes_where_measured, not_judged, fails };

std::string_view name_of(Verdict verdict);
/// Any other name is `not_judged`.
Verdict verdict_named(std::string_view name);

/// A limit is judged at every measured frequency, and not only at the study's.
struct LimitComparison {
  std::string name;
  std::string unit;
  Verdict verdict = Verdict::not_judged;
  std::optional<double> margin = {};  ///< None if the limit was not judged.
  double position = 0;                ///< The margin's frequency, or for a TDR its time.
  std::string reason = {};            ///< Why it is not judged.
};

/// If the sample's length is known, from a sheet or else from a fit, the values are taken to the study's
/// length. `length_ratio` is the fitted one over that.
std::vector<LimitComparison> judge_limits(const StudyDefinition& study, const MeasuredMetrics& cable,
                                          std::optional<double> length_ratio = {});

/// With no limits, nothing fails.
Verdict worst_verdict(std::span<const LimitComparison> limits);

/// What the margin of a sample would be at the study's length.
struct MarginRange {
  ValueRange range{-HUGE_VAL, HUGE_VAL};  ///< Every uncertainty counts here, however small.
  bool is_whole = false;                  ///< The file shows all that the limit binds.
};

std::vector<MarginRange> margin_ranges(const StudyDefinition& study, const MeasuredMetrics& cable,
                                       std::optional<double> length_ratio);

}  // namespace twinyield
