#include "metrics/metrics.h"

#include <algorithm>
#include <array>

namespace twinyield {
namespace {

// clang-format off
constexpr auto kCurves = std::to_array<CurveMetric>({
    {"lcl",    Loss::near_conversion_from_common, false, "longitudinal conversion loss, from Sdc11"},
    {"tcl",    Loss::near_conversion,             false, "transverse conversion loss, from Scd11"},
    {"lctl",   Loss::far_conversion_from_common,  false, "longitudinal conversion transfer loss, from Sdc21"},
    {"tctl",   Loss::far_conversion,              false, "transverse conversion transfer loss, from Scd21"},
    {"eltctl", Loss::relative_far_conversion,     false, "equal-level TCTL, from Scd21 / Sdd21"},
    {"il",     Loss::insertion,                   true,  "insertion loss, from Sdd21"},
    {"rl",     Loss::reflection,                  true,  "return loss, from Sdd11"},
    {"il_cm",  Loss::common_insertion,            false, "common-mode insertion loss, from Scc21"},
    {"rl_cm",  Loss::common_reflection,           false, "common-mode return loss, from Scc11"},
    {"lcl_end2",    from_end2(Loss::near_conversion_from_common), false, "LCL at end 2, from Sdc22"},
    {"tcl_end2",    from_end2(Loss::near_conversion),             false, "TCL at end 2, from Scd22"},
    {"lctl_end2",   from_end2(Loss::far_conversion_from_common),  false, "LCTL driven from end 2, from Sdc12"},
    {"tctl_end2",   from_end2(Loss::far_conversion),              false, "TCTL driven from end 2, from Scd12"},
    {"eltctl_end2", from_end2(Loss::relative_far_conversion),     false, "ELTCTL driven from end 2, from Scd12 / Sdd12"},
    {"il_end2",     from_end2(Loss::insertion),                   true,  "insertion loss from end 2, from Sdd12"},
    {"rl_end2",     from_end2(Loss::reflection),                  true,  "return loss at end 2, from Sdd22"},
    {"il_cm_end2",  from_end2(Loss::common_insertion),            false, "common-mode insertion loss from end 2, from Scc12"},
    {"rl_cm_end2",  from_end2(Loss::common_reflection),           false, "common-mode return loss at end 2, from Scc22"},
    {"skew_curve",  Loss::skew,                                   false, "phase delay of wire 1 less that of wire 2, over frequency"},
});

constexpr std::array<ScalarMetric, kScalarCount> kScalars{{
    {"impedance",    Scalar::impedance,        true,  "ohm", "differential impedance"},
    {"impedance_cm", Scalar::common_impedance, false, "ohm", "common-mode impedance"},
    {"delay",        Scalar::delay,            true,  "s",   "differential phase delay"},
    {"skew",         Scalar::skew,             false, "s",   "phase delay of wire 1 less that of wire 2"},
}};
// clang-format on

/// Returns the curve that reciprocity makes equal to this one. Every bare cable is reciprocal.
constexpr Loss of_reciprocal_link(Loss loss) {
  using enum Loss;
  if (loss == near_conversion_from_common) return near_conversion;
  if (loss == from_end2(near_conversion_from_common)) return from_end2(near_conversion);
  if (loss == from_end2(far_conversion_from_common)) return far_conversion;
  if (loss == from_end2(far_conversion)) return far_conversion_from_common;
  return worst_of(loss) == Worst::largest ? from_end1(loss) : loss;
}

constexpr Loss of_uniform_cable(Loss loss) {
  const Loss reciprocal = of_reciprocal_link(from_end1(loss));
  return reciprocal == Loss::far_conversion_from_common ? Loss::far_conversion : reciprocal;
}

constexpr auto with_losses(Loss (*equal_to)(Loss)) {
  auto curves = kCurves;
  for (CurveMetric& metric : curves) metric.loss = equal_to(metric.loss);
  return curves;
}

/// There is one table for each Link.
constexpr std::array kCurvesOfLink{with_losses(of_uniform_cable), with_losses(of_reciprocal_link), kCurves};

template <class Metric>
const Metric* find_by_name(std::span<const Metric> table, std::string_view name) {
  const auto found = std::ranges::find(table, name, &Metric::name);
  return found == table.end() ? nullptr : &*found;
}

}  // namespace

bool CurveMetric::is_usual() const { return loss != Loss::skew && !name.ends_with(kEnd2); }

std::span<const CurveMetric> curve_metrics(Link link) { return kCurvesOfLink[static_cast<size_t>(link)]; }
std::span<const ScalarMetric> scalar_metrics() { return kScalars; }

const CurveMetric* find_curve_metric(std::string_view name, Link link) {
  return find_by_name(curve_metrics(link), name);
}
const ScalarMetric* find_scalar_metric(std::string_view name) { return find_by_name(scalar_metrics(), name); }

size_t place_of_worst(std::span<const double> curve, Loss loss) {
  const auto badness = [worst = worst_of(loss)](double value) {
    return worst == Worst::smallest ? -value : as_worst(value, worst);
  };
  return std::ranges::max_element(curve, {}, badness) - curve.begin();
}

}  // namespace twinyield
