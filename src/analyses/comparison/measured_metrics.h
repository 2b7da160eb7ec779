#pragma once

#include <optional>

#include "analyses/comparison/measured_steps.h"
#include "network/measured_line.h"

namespace twinyield {

/// Returns the metric at each frequency of a network with the ports d1, d2, c1, c2, or 1 and 2. The metric
/// must follow from one frequency alone.
std::vector<double> values_of(const Network& mixed_mode, const CurveMetric& metric);

/// This gives a study's metrics for a measured cable. Each function returns nothing for one that the
/// measurement does not give.
class MeasuredMetrics {
 public:
  /// The study and the line must outlive this, and their bands must meet. `predicted_delay` is the nominal
  /// cable's.
  MeasuredMetrics(const StudyDefinition& study, const MeasuredLine& line, double predicted_delay);

  /// Returns a curve at the measurement's own points. Only an `ild` needs `fit_band`.
  [[nodiscard]] std::optional<MeasuredCurve> curve(const CurveMetric& metric, Band fit_band) const;
  /// Returns it at those of the study's points that the measurement reaches.
  [[nodiscard]] std::optional<MeasuredCurve> on_grid(const CurveMetric& metric) const;
  [[nodiscard]] std::optional<double> scalar(Scalar scalar, double frequency) const;
  /// Returns the time at which a TDR's link ends, if the measurement gives that TDR.
  [[nodiscard]] double end_of_link(const CurveMetric& metric) const;

  /// Says whether a metric needs end 2 to be driven, and it was not.
  [[nodiscard]] bool lacks_end_of(const CurveMetric& metric) const;
  [[nodiscard]] const MeasuredSteps& steps() const { return steps_; }
  [[nodiscard]] size_t frequencies_reached() const { return on_grid_.frequencies.size(); }

 private:
  [[nodiscard]] std::optional<MeasuredCurve> deviation_of(const Network& network, Band fit_band) const;

  const StudyDefinition& study_;
  const Network& mixed_mode_;
  bool drives_end2_;
  double predicted_delay_;
  Network on_grid_;
  MeasuredSteps steps_;
};

}  // namespace twinyield
