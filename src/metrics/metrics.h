// The table of metrics drives the kernels, the limits, the outputs and the names in a result.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "text/dimension.h"

namespace twinyield {

/// A curve has a value at each frequency or, for a TDR, at each time. Most are losses in positive decibels.
/// Two metrics that are always equal, as LCL and TCL are in a bare cable, share one curve.
enum class Curve : uint8_t {
  near_conversion,
  far_conversion,
  relative_far_conversion,
  insertion,
  reflection,
  common_insertion,
  common_reflection,
  near_conversion_from_common,
  far_conversion_from_common,
  skew,  ///< This curve is in seconds, and comes from the phase.
  insertion_deviation,
  tdr_impedance,
  common_tdr_impedance,
};

/// `most_mismatched` is the impedance that lies furthest from the port's.
enum class Worst : uint8_t { smallest, largest, largest_magnitude, most_mismatched };

/// An element of a 2x2 block of mixed-mode S-parameters is named by its response and then its stimulus.
enum class ModePair : uint8_t { dd, cc, cd, dc };

/// This says which S-parameter a curve is taken from. All three kernels follow it.
struct CurveDefinition {
  /// The first three follow from one frequency alone, and the others from the cable's whole response.
  enum class Form : uint8_t { absolute, over_sdd21, phase_delay, less_fit, tdr };

  bool is_transmitted;  ///< The wave comes out at the other end, as S21 does, and is not reflected.
  ModePair modes;
  Form form;
  Worst worst;
};

// clang-format off
/// There is one row for each Curve, in that order.
inline constexpr auto kCurveDefinitions = std::to_array<CurveDefinition>({
    {false, ModePair::cd, CurveDefinition::Form::absolute,    Worst::smallest},
    {true,  ModePair::cd, CurveDefinition::Form::absolute,    Worst::smallest},
    {true,  ModePair::cd, CurveDefinition::Form::over_sdd21,  Worst::smallest},
    {true,  ModePair::dd, CurveDefinition::Form::absolute,    Worst::largest},
    {false, ModePair::dd, CurveDefinition::Form::absolute,    Worst::smallest},
    {true,  ModePair::cc, CurveDefinition::Form::absolute,    Worst::largest},
    {false, ModePair::cc, CurveDefinition::Form::absolute,    Worst::smallest},
    {false, ModePair::dc, CurveDefinition::Form::absolute,    Worst::smallest},
    {true,  ModePair::dc, CurveDefinition::Form::absolute,    Worst::smallest},
    {true,  ModePair::cd, CurveDefinition::Form::phase_delay, Worst::largest_magnitude},
    {true,  ModePair::dd, CurveDefinition::Form::less_fit,    Worst::largest_magnitude},
    {false, ModePair::dd, CurveDefinition::Form::tdr,         Worst::most_mismatched},
    {false, ModePair::cc, CurveDefinition::Form::tdr,         Worst::most_mismatched},
});
// clang-format on

/// The named values of Curve are driven from end 1. As many unnamed ones follow them, driven from end 2.
inline constexpr size_t kCurvesPerEnd = kCurveDefinitions.size();
inline constexpr size_t kCurveCount = 2 * kCurvesPerEnd;

constexpr size_t driven_end(Curve curve) { return static_cast<size_t>(curve) / kCurvesPerEnd; }
constexpr Curve from_end1(Curve curve) {
  return static_cast<Curve>(static_cast<size_t>(curve) % kCurvesPerEnd);
}
constexpr Curve from_end2(Curve curve) {
  return static_cast<Curve>(static_cast<size_t>(from_end1(curve)) + kCurvesPerEnd);
}

constexpr const CurveDefinition& definition_of(Curve curve) {
  return kCurveDefinitions[static_cast<size_t>(from_end1(curve))];
}
/// A loss is -20 log10 of an S-parameter, or of a ratio of two.
constexpr bool is_loss(Curve curve) { return definition_of(curve).form <= CurveDefinition::Form::over_sdd21; }
constexpr bool needs_whole_response(Curve curve) {
  return definition_of(curve).form >= CurveDefinition::Form::less_fit;
}
constexpr bool is_skew(Curve curve) { return from_end1(curve) == Curve::skew; }
constexpr bool is_over_time(Curve curve) { return definition_of(curve).form == CurveDefinition::Form::tdr; }
constexpr Dimension dimension_of(Curve curve) {
  if (is_over_time(curve)) return Dimension::impedance;
  return definition_of(curve).form == CurveDefinition::Form::phase_delay ? Dimension::time : Dimension::loss;
}
constexpr bool is_over_sdd21(Curve curve) {
  return definition_of(curve).form == CurveDefinition::Form::over_sdd21;
}

/// A link's symmetry decides which of its metrics are equal. A uniform cable is reciprocal and the same from
/// both ends, a varying one is only reciprocal, and a link with fixtures need be neither.
enum class LinkSymmetry : uint8_t { uniform_cable, varying_cable, any };

/// Each of these metrics is one number for a whole cable.
enum class Scalar : uint8_t {
  impedance,
  common_impedance,
  delay,
  skew,
  tdt_delay,
  tdt_skew,
  pair_to_pair_skew,
  skew_end2,
  tdt_skew_end2
};

inline constexpr size_t kScalarCount = 9;

/// A scalar comes from the bare line at one frequency, from the link's step response, or from all the pairs
/// of an assembly. Only those of the line are computed without being named.
enum class ScalarSource : uint8_t { line, step_response, assembly };

/// A curve metric is a name by which a study asks for a curve.
struct CurveMetric {
  std::string_view name;
  Curve curve;
  bool in_coax;
  std::string_view meaning;
  /// This names the same metric at end 2. It is empty if there is none.
  std::string_view name_at_end2 = {};
  /// A symmetric link computes a metric of end 2 from end 1, so `curve` does not show this.
  bool is_of_end2 = false;

  [[nodiscard]] Dimension dimension() const { return dimension_of(curve); }
  [[nodiscard]] std::string_view unit() const { return si_unit(dimension()); }
  /// A metric that is not usual is stored by default only for a cable that varies along its length, and not
  /// even then if it needs the whole response.
  [[nodiscard]] bool is_usual() const { return is_loss(curve) && !is_of_end2; }
};

struct ScalarMetric {
  std::string_view name;
  Scalar scalar;
  bool in_coax;
  Dimension dimension;
  std::string_view meaning;
  bool measures_imbalance = false;  ///< The metric is zero in a balanced cable, but for rounding.
  bool always_charted = false;      ///< The report draws its histogram even if it has no limit.
  ScalarSource source = ScalarSource::line;
  std::string_view name_at_end2 = {};  ///< Empty if the metric is the same from both ends.
  bool is_of_end2 = false;

  [[nodiscard]] std::string_view unit() const { return si_unit(dimension); }
};

std::span<const CurveMetric> curve_metrics(LinkSymmetry link = LinkSymmetry::any);
std::span<const ScalarMetric> scalar_metrics();

/// These return null if there is no metric of that name.
const CurveMetric* find_curve_metric(std::string_view name, LinkSymmetry link = LinkSymmetry::any);
const ScalarMetric* find_scalar_metric(std::string_view name);

/// Returns the metric that is the negative of an S-parameter in dB, as "tcl" for "Scd11" and "eltctl" for
/// "Scd21 - Sdd21". A coax has "S21" and the like too. Returns null for any other text.
const CurveMetric* find_loss_of(std::string_view s_parameter, bool coax);
/// Returns the S-parameter that a loss is the negative of, as "Scd21-Sdd21".
std::string s_parameter_of(Curve curve);

constexpr Worst worst_of(Curve curve) { return definition_of(curve).worst; }
constexpr bool worst_is_largest(Curve curve) { return worst_of(curve) != Worst::smallest; }
/// Returns a value as it is stored among the cables' worst values, which for the skew is its magnitude.
constexpr double as_worst(double value, Worst worst) {
  return worst == Worst::largest_magnitude && value < 0 ? -value : value;
}

constexpr bool measures_imbalance(Curve curve) {
  return definition_of(curve).modes == ModePair::cd || definition_of(curve).modes == ModePair::dc;
}
/// A conversion or a reflection is a small difference of large waves, and has nulls of any depth.
constexpr bool is_reflection_or_conversion(Curve curve) { return is_loss(curve) && !worst_is_largest(curve); }
constexpr bool is_conversion(Curve curve) { return measures_imbalance(curve) && is_loss(curve); }
/// A conversion loss above this many decibels is beyond any analyzer, and people are told "balanced" instead.
/// In a symmetric cable it is only round-off error.
inline constexpr double kBalancedLoss = 140;
/// `value` may also be a margin, as a loss exceeds its margin by the limit.
bool is_balanced_loss(std::string_view metric, double value);

constexpr bool is_transmitted(Curve curve) { return definition_of(curve).is_transmitted; }

/// Returns a number that is larger for a worse value. Only a TDR needs `matched`, the impedance of its port.
inline double badness_of(double value, Worst worst, double matched) {
  if (worst == Worst::most_mismatched) return std::abs(value - matched);
  return worst == Worst::smallest ? -value : as_worst(value, worst);
}

/// Returns the index of the first point at which a curve is at its worst.
size_t place_of_worst(std::span<const double> values, Curve curve, double matched = 0);

}  // namespace twinyield
