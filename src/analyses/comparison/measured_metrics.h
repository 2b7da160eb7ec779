#pragma once

#include <map>

#include "analyses/comparison/file_checks.h"

namespace twinyield {

/// Any metric of a measured cable, with its uncertainty or with the reason why it has no value. The metric's
/// own definition gives the values. This class only prepares what that reads, and follows the noise through
/// it.
class MeasuredMetrics {
 public:
  /// The study and the line must outlive this. `predicted_delay` is the nominal cable's. Throws an InputError
  /// if the bands do not meet.
  MeasuredMetrics(const StudyDefinition& study, const MeasuredLine& line, double predicted_delay);

  /// Returns a curve at the measurement's own points, or a scalar. Only a metric of the line needs
  /// `frequency`, and only one of a band needs `band`.
  [[nodiscard]] MeasuredCurve of(const Metric& metric, double frequency, Band band) const;
  /// Returns a curve that has values, at those of the study's points that the measurement reaches.
  [[nodiscard]] MeasuredCurve on_grid(const Metric& curve) const;

  [[nodiscard]] const MeasuredLine& line() const { return line_; }
  [[nodiscard]] const FileChecks& checks() const { return file_; }
  [[nodiscard]] double predicted_delay() const { return predicted_delay_; }
  [[nodiscard]] size_t frequencies_reached() const { return on_grid_.frequencies.size(); }

 private:
  [[nodiscard]] MeasuredCurve of_file(const Metric& metric, double frequency, Band band,
                                      const Measurement& file) const;
  /// Returns how far each value would move if the link were one of `others`.
  [[nodiscard]] Uncertainty from_others(std::span<const Response> others, const MeasuredCurve& curve,
                                        const Metric& metric, double frequency, Band band) const;
  [[nodiscard]] MeasuredCurve of_loss(const Metric& metric, Loss loss) const;
  /// A curve is given at the frequencies of `wanted`, which is the link or an interpolation of it.
  [[nodiscard]] MeasuredCurve of_band(const Metric& metric, Band band, const Measurement& file,
                                      const Response& wanted) const;

  const StudyDefinition& study_;
  const MeasuredLine& line_;
  double predicted_delay_;
  FileChecks file_;
  Response on_grid_;
  std::optional<Response> with_other_boards_;
  mutable std::map<const Metric*, MeasuredCurve> of_steps_;  ///< Each is transformed once.
};

/// Returns a metric of steps. A curve is sampled more finely than the study's.
MeasuredCurve from_measured_steps(const Metric& metric, const StudyDefinition& study,
                                  const Measurement& file);

/// Says what that takes for granted.
std::string step_assumption(const Response& network);

MeasuredCurve from_measured_pulses(const Metric& metric, const StudyDefinition& study,
                                   const Measurement& file);

/// Returns the widest step between a file's frequencies up to `highest`. Its inverse is the time after which
/// a response repeats.
double widest_step(const Response& network, double highest);
/// Returns the trapezoidal rule on those frequencies. They go on towards 0 Hz in their first step, and a step
/// wider than `widest` is divided.
Quadrature rule_of(const Response& network, double highest, double widest);

}  // namespace twinyield
