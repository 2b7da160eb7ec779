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
};

/// A uniform cable on its own converts each mode into the other alike. With a fixture, it need not.
enum class Link : uint8_t { bare_cable, any };

/// One number a cable.
enum class Scalar : uint8_t { impedance, common_impedance, delay, skew };

inline constexpr size_t kLossCount = 9;
inline constexpr size_t kScalarCount = 4;

struct CurveMetric {
  std::string_view name;
  Loss loss;
  bool in_coax;
  std::string_view meaning;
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

/// Insertion loss is worst where it is largest, and every other loss where it is smallest.
constexpr bool worst_is_largest(Loss loss) {
  return loss == Loss::insertion || loss == Loss::common_insertion;
}

constexpr bool is_conversion(Loss loss) {
  return !worst_is_largest(loss) && loss != Loss::reflection && loss != Loss::common_reflection;
}

/// The first frequency at which a curve is at its worst.
size_t place_of_worst(std::span<const double> curve, Loss loss);

}  // namespace twinyield
