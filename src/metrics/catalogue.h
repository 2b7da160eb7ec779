#pragma once

#include "metrics/metric.h"

/// The functions in kinds/ that define metrics, in the order that a result lists them.
// clang-format off
#define TWINYIELD_METRIC_KINDS(KIND) \
  KIND(loss_metrics)                 \
  KIND(impedance_metrics)            \
  KIND(phase_delay_metrics)          \
  KIND(loss_deviation_metrics)       \
  KIND(tdr_metrics)                  \
  KIND(tdt_metrics)                  \
  KIND(effective_return_loss_metrics) \
  KIND(common_mode_ratio_metrics)    \
  KIND(assembly_metrics)
// clang-format on

namespace twinyield {

#define TWINYIELD_DECLARE_METRICS(define) std::vector<Metric> define();
TWINYIELD_METRIC_KINDS(TWINYIELD_DECLARE_METRICS)

/// Each has its own `index` here, and lasts as long as the program.
std::span<const Metric> metrics();

/// Returns null if there is none of that name.
const Metric* find_metric(std::string_view name);
/// Throws an InputError if there is none, as for the result of a later release.
const Metric& metric_named(std::string_view name);

/// Returns the metric that is the negative of an S-parameter in dB, as "tcl" for "Scd11" and "eltctl" for
/// "Scd21 - Sdd21". A coax has "S21" and the like too. Returns null for any other text.
const Metric* find_loss_of(std::string_view s_parameter, bool coax);
const Metric& loss_of(Wave wave);

/// A uniform cable is reciprocal and the same from both ends, a varying one is only reciprocal, and a link
/// with fixtures need be neither.
enum class LinkSymmetry : uint8_t { uniform_cable, varying_cable, any };

/// Of the metrics that a symmetry makes equal, as LCL and TCL are in a bare cable, returns the one that is
/// computed for them all.
const Metric& computed_for(const Metric& metric, LinkSymmetry link);

}  // namespace twinyield
