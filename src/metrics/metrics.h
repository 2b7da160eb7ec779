// The table of metrics. It drives the limits, the outputs and the names in a result.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string_view>

namespace twinyield {

/// These are the curves that the kernels can compute. Two metrics that are always equal share one.
enum class Loss : uint8_t {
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
};

enum class Worst : uint8_t { smallest, largest, largest_magnitude };

/// An element of a 2x2 block of mixed-mode S-parameters is named by its response and then its stimulus.
enum class ModePair : uint8_t { dd, cc, cd, dc };

/// This says which S-parameter a curve is taken from. All three kernels follow it.
struct LossDefinition {
  enum class Form : uint8_t { absolute, over_sdd21, phase_delay };

  bool is_transmitted;  ///< The wave comes out at the other end, as S21 does, and is not reflected.
  ModePair modes;
  Form form;
  Worst worst;
};

// clang-format off
/// There is one row for each Loss, in that order.
inline constexpr auto kLossDefinitions = std::to_array<LossDefinition>({
    {false, ModePair::cd, LossDefinition::Form::absolute,    Worst::smallest},
    {true,  ModePair::cd, LossDefinition::Form::absolute,    Worst::smallest},
    {true,  ModePair::cd, LossDefinition::Form::over_sdd21,  Worst::smallest},
    {true,  ModePair::dd, LossDefinition::Form::absolute,    Worst::largest},
    {false, ModePair::dd, LossDefinition::Form::absolute,    Worst::smallest},
    {true,  ModePair::cc, LossDefinition::Form::absolute,    Worst::largest},
    {false, ModePair::cc, LossDefinition::Form::absolute,    Worst::smallest},
    {false, ModePair::dc, LossDefinition::Form::absolute,    Worst::smallest},
    {true,  ModePair::dc, LossDefinition::Form::absolute,    Worst::smallest},
    {true,  ModePair::cd, LossDefinition::Form::phase_delay, Worst::largest_magnitude},
});
// clang-format on

/// The named values of Loss are driven from end 1. As many unnamed ones follow them, driven from end 2.
inline constexpr size_t kLossesPerEnd = kLossDefinitions.size();
inline constexpr size_t kLossCount = 2 * kLossesPerEnd;
inline constexpr std::string_view kEnd2 = "_end2";

constexpr size_t driven_end(Loss loss) { return static_cast<size_t>(loss) / kLossesPerEnd; }
constexpr Loss from_end1(Loss loss) { return static_cast<Loss>(static_cast<size_t>(loss) % kLossesPerEnd); }
constexpr Loss from_end2(Loss loss) {
  return static_cast<Loss>(static_cast<size_t>(from_end1(loss)) + kLossesPerEnd);
}

constexpr const LossDefinition& definition_of(Loss loss) {
  return kLossDefinitions[static_cast<size_t>(from_end1(loss))];
}
constexpr bool is_in_decibels(Loss loss) {
  return definition_of(loss).form != LossDefinition::Form::phase_delay;
}
constexpr bool is_over_sdd21(Loss loss) {
  return definition_of(loss).form == LossDefinition::Form::over_sdd21;
}

/// A link's symmetry decides which of its metrics are equal. A uniform cable is reciprocal and the same from
/// both ends, a varying one is only reciprocal, and a link with fixtures need be neither.
enum class Link : uint8_t { uniform_cable, varying_cable, any };

/// Each of these metrics is one number for a whole cable.
enum class Scalar : uint8_t { impedance, common_impedance, delay, skew };

inline constexpr size_t kScalarCount = 4;

struct CurveMetric {
  std::string_view name;
  Loss loss;
  bool in_coax;
  std::string_view meaning;

  [[nodiscard]] std::string_view unit() const { return is_in_decibels(loss) ? "dB" : "s"; }
  /// A metric that is not usual is stored by default only for a cable that varies along its length.
  [[nodiscard]] bool is_usual() const;
};

struct ScalarMetric {
  std::string_view name;
  Scalar scalar;
  bool in_coax;
  std::string_view unit;
  std::string_view meaning;
};

std::span<const CurveMetric> curve_metrics(Link link = Link::any);
std::span<const ScalarMetric> scalar_metrics();

/// These return null if there is no metric of that name.
const CurveMetric* find_curve_metric(std::string_view name, Link link = Link::any);
const ScalarMetric* find_scalar_metric(std::string_view name);

constexpr Worst worst_of(Loss loss) { return definition_of(loss).worst; }
constexpr bool worst_is_largest(Loss loss) { return worst_of(loss) != Worst::smallest; }
/// Returns a value as it is stored among the cables' worst values, which for the skew is its magnitude.
constexpr double as_worst(double value, Worst worst) {
  return worst == Worst::largest_magnitude && value < 0 ? -value : value;
}

constexpr bool measures_imbalance(Loss loss) {
  return definition_of(loss).modes == ModePair::cd || definition_of(loss).modes == ModePair::dc;
}
constexpr bool is_conversion(Loss loss) { return measures_imbalance(loss) && is_in_decibels(loss); }
constexpr bool is_transmitted(Loss loss) { return definition_of(loss).is_transmitted; }

/// Returns the index of the first frequency at which a curve is at its worst.
size_t place_of_worst(std::span<const double> curve, Loss loss);

}  // namespace twinyield
