#pragma once

#include <map>
#include <optional>

#include "analyses/comparison/file_checks.h"
#include "analyses/comparison/measured_curve.h"

namespace twinyield {

/// Returns the metric at each frequency of a network with the ports d1, d2, c1, c2, or 1 and 2. The metric
/// must follow from one frequency alone.
std::vector<double> values_of(const Network& mixed_mode, const CurveMetric& metric);

/// A study's metrics for a measured cable, each with its uncertainty or with the reason why it has no value.
class MeasuredMetrics {
 public:
  /// The study and the line must outlive this. `predicted_delay` is the nominal cable's. Throws an InputError
  /// if the bands do not meet.
  MeasuredMetrics(const StudyDefinition& study, const MeasuredLine& line, double predicted_delay);

  /// Returns a curve at the measurement's own points. Only an `ild` needs `fit_band`.
  [[nodiscard]] MeasuredCurve curve(const CurveMetric& metric, Band fit_band) const;
  /// Returns a curve that has values, at those of the study's points that the measurement reaches.
  [[nodiscard]] MeasuredCurve on_grid(const CurveMetric& metric) const;
  [[nodiscard]] MeasuredCurve scalar(const ScalarMetric& metric, double frequency) const;

  [[nodiscard]] const FileChecks& checks() const { return file_; }
  [[nodiscard]] size_t frequencies_reached() const { return on_grid_.frequencies.size(); }

 private:
  using Element = std::array<size_t, 2>;

  [[nodiscard]] std::string why_unmeasured(std::initializer_list<Element> elements) const;
  [[nodiscard]] double noise_in(size_t f, Element element) const;
  [[nodiscard]] MeasuredCurve loss_of(const CurveMetric& metric) const;
  [[nodiscard]] MeasuredCurve deviation_of(const Network& network, Band fit_band) const;
  /// The differential delay, or the skew under drive from one end.
  [[nodiscard]] MeasuredCurve phase_delay(std::optional<size_t> end_of_skew) const;
  [[nodiscard]] MeasuredCurve impedance_of(size_t mode, double frequency) const;

  const StudyDefinition& study_;
  const MeasuredLine& line_;
  FileChecks file_;
  Network on_grid_;
  mutable std::map<Curve, MeasuredCurve> traces_;  ///< Each TDR is transformed once.
};

}  // namespace twinyield
