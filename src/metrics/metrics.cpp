#include "metrics/metrics.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "text/text.h"

namespace twinyield {
namespace {

// clang-format off
constexpr auto kCurveMetrics = std::to_array<CurveMetric>({
    {"lcl",    Curve::near_conversion_from_common, false, "longitudinal conversion loss, from Sdc11", "lcl_end2"},
    {"tcl",    Curve::near_conversion,             false, "transverse conversion loss, from Scd11", "tcl_end2"},
    {"lctl",   Curve::far_conversion_from_common,  false, "longitudinal conversion transfer loss, from Sdc21", "lctl_end2"},
    {"tctl",   Curve::far_conversion,              false, "transverse conversion transfer loss, from Scd21", "tctl_end2"},
    {"eltctl", Curve::relative_far_conversion,     false, "equal-level TCTL, from Scd21 / Sdd21", "eltctl_end2"},
    {"il",     Curve::insertion,                   true,  "insertion loss, from Sdd21", "il_end2"},
    {"rl",     Curve::reflection,                  true,  "return loss, from Sdd11", "rl_end2"},
    {"il_cm",  Curve::common_insertion,            false, "common-mode insertion loss, from Scc21", "il_cm_end2"},
    {"rl_cm",  Curve::common_reflection,           false, "common-mode return loss, from Scc11", "rl_cm_end2"},
    {"lcl_end2",    from_end2(Curve::near_conversion_from_common), false, "LCL at end 2, from Sdc22", {}, true},
    {"tcl_end2",    from_end2(Curve::near_conversion),             false, "TCL at end 2, from Scd22", {}, true},
    {"lctl_end2",   from_end2(Curve::far_conversion_from_common),  false, "LCTL driven from end 2, from Sdc12", {}, true},
    {"tctl_end2",   from_end2(Curve::far_conversion),              false, "TCTL driven from end 2, from Scd12", {}, true},
    {"eltctl_end2", from_end2(Curve::relative_far_conversion),     false, "ELTCTL driven from end 2, from Scd12 / Sdd12", {}, true},
    {"il_end2",     from_end2(Curve::insertion),                   true,  "insertion loss from end 2, from Sdd12", {}, true},
    {"rl_end2",     from_end2(Curve::reflection),                  true,  "return loss at end 2, from Sdd22", {}, true},
    {"il_cm_end2",  from_end2(Curve::common_insertion),            false, "common-mode insertion loss from end 2, from Scc12", {}, true},
    {"rl_cm_end2",  from_end2(Curve::common_reflection),           false, "common-mode return loss at end 2, from Scc22", {}, true},
    {"skew_curve",  Curve::skew,                                   false, "intra-pair skew over frequency, the phase delay of wire 1 less that of wire 2", "skew_curve_end2"},
    {"skew_curve_end2", from_end2(Curve::skew),                    false, "intra-pair skew over frequency, driven from end 2", {}, true},
    {"ild",         Curve::insertion_deviation,                    true,  "insertion loss deviation, from its fit over frequency"},
    {"tdr_impedance",         Curve::tdr_impedance,                   true,  "differential impedance by TDR, from Sdd11", "tdr_impedance_end2"},
    {"tdr_impedance_cm",      Curve::common_tdr_impedance,            false, "common-mode impedance by TDR, from Scc11", "tdr_impedance_cm_end2"},
    {"tdr_impedance_end2",    from_end2(Curve::tdr_impedance),        true,  "differential impedance by TDR at end 2, from Sdd22", {}, true},
    {"tdr_impedance_cm_end2", from_end2(Curve::common_tdr_impedance), false, "common-mode impedance by TDR at end 2, from Scc22", {}, true},
});

constexpr std::array<ScalarMetric, kScalarCount> kScalarMetrics{{
    {"impedance",    Scalar::impedance,        true,  Dimension::impedance, "differential impedance", false, true},
    {"impedance_cm", Scalar::common_impedance, false, Dimension::impedance, "common-mode impedance"},
    {"delay",        Scalar::delay,            true,  Dimension::time,      "differential phase delay"},
    {"skew",         Scalar::skew,             false, Dimension::time,      "intra-pair skew, the phase delay of wire 1 less that of wire 2", true, true, ScalarSource::line, "skew_end2"},
    {"tdt_delay",    Scalar::tdt_delay,        true,  Dimension::time,      "delay by TDT, of a differential step to half of its height", false, true, ScalarSource::step_response},
    {"tdt_skew",     Scalar::tdt_skew,         false, Dimension::time,      "intra-pair skew by TDT, the delay of wire 1's step less that of wire 2's", true, true, ScalarSource::step_response, "tdt_skew_end2"},
    {"pair_to_pair_skew", Scalar::pair_to_pair_skew, true, Dimension::time, "pair-to-pair skew, the largest delay in the assembly less its smallest", false, true, ScalarSource::assembly},
    {"skew_end2",     Scalar::skew_end2,     false, Dimension::time, "intra-pair skew at one frequency, driven from end 2", true, true, ScalarSource::line, {}, true},
    {"tdt_skew_end2", Scalar::tdt_skew_end2, false, Dimension::time, "intra-pair skew by TDT, driven from end 2", true, true, ScalarSource::step_response, {}, true},
}};
// clang-format on

/// Returns the curve that reciprocity makes equal to this one. Every bare cable is reciprocal.
constexpr Curve of_reciprocal_link(Curve curve) {
  using enum Curve;
  if (curve == near_conversion_from_common) return near_conversion;
  if (curve == from_end2(near_conversion_from_common)) return from_end2(near_conversion);
  if (curve == from_end2(far_conversion_from_common)) return far_conversion;
  if (curve == from_end2(far_conversion)) return far_conversion_from_common;
  // The curves whose largest value is worst are the insertion losses, which are the same in both directions.
  return worst_of(curve) == Worst::largest ? from_end1(curve) : curve;
}

constexpr Curve of_uniform_cable(Curve curve) {
  const Curve reciprocal = of_reciprocal_link(from_end1(curve));
  return reciprocal == Curve::far_conversion_from_common ? Curve::far_conversion : reciprocal;
}

constexpr auto with_curves(Curve (*equal_to)(Curve)) {
  auto metrics = kCurveMetrics;
  for (CurveMetric& metric : metrics) metric.curve = equal_to(metric.curve);
  return metrics;
}

/// There is one table for each LinkSymmetry.
constexpr std::array kMetricsBySymmetry{with_curves(of_uniform_cable), with_curves(of_reciprocal_link),
                                        kCurveMetrics};

template <class Metric>
const Metric* find_by_name(std::span<const Metric> table, std::string_view name) {
  const auto found = std::ranges::find(table, name, &Metric::name);
  return found == table.end() ? nullptr : &*found;
}

}  // namespace

std::span<const CurveMetric> curve_metrics(LinkSymmetry link) {
  return kMetricsBySymmetry[static_cast<size_t>(link)];
}
std::span<const ScalarMetric> scalar_metrics() { return kScalarMetrics; }

const CurveMetric* find_curve_metric(std::string_view name, LinkSymmetry link) {
  return find_by_name(curve_metrics(link), name);
}
const ScalarMetric* find_scalar_metric(std::string_view name) { return find_by_name(scalar_metrics(), name); }

const CurveMetric* find_loss_of(std::string_view s_parameter, bool coax) {
  std::string wanted = lower_case(s_parameter);
  for (const std::string_view sign : {"/", "\u2212", "\u2013"}) replace_all(wanted, sign, "-");
  std::erase_if(wanted, [](char c) { return c == ' ' || c == '_'; });
  if (coax && wanted.size() == 3) wanted.insert(1, "dd");
  for (const CurveMetric& metric : kCurveMetrics) {
    if (is_loss(metric.curve) && (!coax || metric.in_coax) &&
        lower_case(s_parameter_of(metric.curve)) == wanted)
      return &metric;
  }
  return nullptr;
}

std::string s_parameter_of(Curve curve) {
  constexpr std::array<std::string_view, 4> kModes{"dd", "cc", "cd", "dc"};
  const size_t driven = driven_end(curve) + 1;
  const std::string ports = fmt::format("{}{}", is_transmitted(curve) ? 3 - driven : driven, driven);
  return fmt::format("S{}{}{}", kModes.at(static_cast<size_t>(definition_of(curve).modes)), ports,
                     is_over_sdd21(curve) ? "-Sdd" + ports : "");
}

bool is_balanced_loss(std::string_view metric, double value) {
  const CurveMetric* found = find_curve_metric(metric);
  return found != nullptr && is_conversion(found->curve) && value > kBalancedLoss;
}

size_t place_of_worst(std::span<const double> values, Curve curve, double matched) {
  const auto badness = [&, worst = worst_of(curve)](double value) {
    return badness_of(value, worst, matched);
  };
  return std::ranges::max_element(values, {}, badness) - values.begin();
}

}  // namespace twinyield
