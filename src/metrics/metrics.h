// The table of metrics. It drives the limits, the outputs and the names in a result.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

namespace twinyield {

/// A curve that the kernel can compute. Two metrics that are always equal share one.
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
  skew,  ///< In seconds, and so the one that is no loss.
};

/// Those are driven from end 1. As many more follow them, driven from end 2.
inline constexpr size_t kLossesPerEnd = 10;
inline constexpr size_t kLossCount = 2 * kLossesPerEnd;
inline constexpr std::string_view kEnd2 = "_end2";

constexpr size_t driven_end(Loss loss) { return static_cast<size_t>(loss) / kLossesPerEnd; }
constexpr Loss from_end1(Loss loss) { return static_cast<Loss>(static_cast<size_t>(loss) % kLossesPerEnd); }
constexpr Loss from_end2(Loss loss) {
  return static_cast<Loss>(static_cast<size_t>(from_end1(loss)) + kLossesPerEnd);
}

/// The more a link is like the first, the more of its metrics are equal. A fixture need not be reciprocal.
enum class Link : uint8_t { uniform_cable, varying_cable, any };

/// One number a cable.
enum class Scalar : uint8_t { impedance, common_impedance, delay, skew };

inline constexpr size_t kScalarCount = 4;

struct CurveMetric {
  std::string_view name;
  Loss loss;
  bool in_coax;
  std::string_view meaning;

  [[nodiscard]] std::string_view unit() const { return loss == Loss::skew ? "s" : "dB"; }
  /// The others are kept by default only for a cable that varies along its length.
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

/// Null if there is none of that name.
const CurveMetric* find_curve_metric(std::string_view name, Link link = Link::any);
const ScalarMetric* find_scalar_metric(std::string_view name);

enum class Worst : uint8_t { smallest, largest, largest_magnitude };

constexpr Worst worst_of(Loss loss) {
  loss = from_end1(loss);
  if (loss == Loss::skew) return Worst::largest_magnitude;
  return loss == Loss::insertion || loss == Loss::common_insertion ? Worst::largest : Worst::smallest;
}

constexpr bool worst_is_largest(Loss loss) { return worst_of(loss) != Worst::smallest; }
/// A value as a cable's worst value states it.
constexpr double as_worst(double value, Worst worst) {
  return worst == Worst::largest_magnitude && value < 0 ? -value : value;
}

constexpr bool is_conversion(Loss loss) {
  return !worst_is_largest(loss) && from_end1(loss) != Loss::reflection &&
         from_end1(loss) != Loss::common_reflection;
}

constexpr bool measures_imbalance(Loss loss) { return is_conversion(loss) || loss == Loss::skew; }

/// Whether its wave comes out at the other end.
constexpr bool is_far(Loss loss) {
  using enum Loss;
  loss = from_end1(loss);
  return loss != near_conversion && loss != near_conversion_from_common && loss != reflection &&
         loss != common_reflection;
}

/// The first frequency at which a curve is at its worst.
size_t place_of_worst(std::span<const double> curve, Loss loss);

}  // namespace twinyield
