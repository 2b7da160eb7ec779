// A sample is seldom just as long as the cable that the limits are for.
#pragma once

#include "analyses/comparison/measured_metrics.h"

namespace twinyield {

class SampleLength {
 public:
  /// `fitted_ratio` is a fitted length over the study's. A length from the sheet of reels comes first.
  SampleLength(const StudyDefinition& study, const MeasuredMetrics& cable,
               std::optional<double> fitted_ratio);

  /// Returns the length that the file's delay would suit over that which the sample is taken to have, if the
  /// two differ by more than its dielectric could explain.
  [[nodiscard]] std::optional<double> doubted_ratio(Growth growth, bool is_per_metre) const;
  /// True if it is too far from the study's length for a value to follow the length closely.
  [[nodiscard]] bool is_scaled_far() const { return is_listed_ && std::abs(ratio - 1) > kLengthSlack; }
  /// True if its TDR ends well before the study's would.
  [[nodiscard]] bool is_short() const { return !is_fitted_ && suited_ < 0.9 * range_[0]; }

  double judged;     ///< The study's length, or of those that it allows the nearest to the sample's.
  double ratio = 1;  ///< The sample's over that.
  std::string of_delay, of_other_length;  ///< Each completes "is not judged, as".

 private:
  bool is_listed_, is_fitted_;
  double suited_;
  std::array<double, 2> range_;
};

}  // namespace twinyield
