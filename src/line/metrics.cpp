#include "line/metrics.h"

#include <algorithm>
#include <array>

namespace twinyield {
namespace {

// clang-format off
constexpr std::array<CurveMetric, 9> kCurves{{
    {"lcl",    Loss::near_conversion_from_common, false, "longitudinal conversion loss, from Sdc11"},
    {"tcl",    Loss::near_conversion,             false, "transverse conversion loss, from Scd11"},
    {"lctl",   Loss::far_conversion_from_common,  false, "longitudinal conversion transfer loss, from Sdc21"},
    {"tctl",   Loss::far_conversion,              false, "transverse conversion transfer loss, from Scd21"},
    {"eltctl", Loss::relative_far_conversion,     false, "equal-level TCTL, from Scd21 / Sdd21"},
    {"il",     Loss::insertion,                   true,  "insertion loss, from Sdd21"},
    {"rl",     Loss::reflection,                  true,  "return loss, from Sdd11"},
    {"il_cm",  Loss::common_insertion,            false, "common-mode insertion loss, from Scc21"},
    {"rl_cm",  Loss::common_reflection,           false, "common-mode return loss, from Scc11"},
}};

constexpr std::array<ScalarMetric, kScalarCount> kScalars{{
    {"impedance",    Scalar::impedance,        true,  "ohm", "differential impedance"},
    {"impedance_cm", Scalar::common_impedance, false, "ohm", "common-mode impedance"},
    {"delay",        Scalar::delay,            true,  "s",   "differential phase delay"},
    {"skew",         Scalar::skew,             false, "s",   "phase delay of wire 1 less that of wire 2"},
}};
// clang-format on

constexpr auto kCurvesOfBareCable = [] {
  auto curves = kCurves;
  for (CurveMetric& metric : curves) {
    if (metric.loss == Loss::near_conversion_from_common) metric.loss = Loss::near_conversion;
    if (metric.loss == Loss::far_conversion_from_common) metric.loss = Loss::far_conversion;
  }
  return curves;
}();

template <class Metric>
const Metric* find_by_name(std::span<const Metric> table, std::string_view name) {
  const auto found = std::ranges::find(table, name, &Metric::name);
  return found == table.end() ? nullptr : &*found;
}

}  // namespace

std::span<const CurveMetric> curve_metrics(Link link) {
  return link == Link::any ? kCurves : kCurvesOfBareCable;
}
std::span<const ScalarMetric> scalar_metrics() { return kScalars; }

const CurveMetric* find_curve_metric(std::string_view name, Link link) {
  return find_by_name(curve_metrics(link), name);
}
const ScalarMetric* find_scalar_metric(std::string_view name) { return find_by_name(scalar_metrics(), name); }

size_t place_of_worst(std::span<const double> curve, Loss loss) {
  return (worst_is_largest(loss) ? std::ranges::max_element(curve) : std::ranges::min_element(curve)) -
         curve.begin();
}

}  // namespace twinyield
