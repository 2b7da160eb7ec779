#pragma once

#include "results/findings.h"

namespace twinyield {

/// The summary of a run. That of an analysis which ends in a run extends it.
struct RunSummary : Summary {
  void list_fields(Fields& fields) override;
  void present(Presentation& out) const override;
  [[nodiscard]] const YieldSummary* run() const override { return &yield; }

  /// Adds the yields with their intervals, and what costs most. `qualifier` follows the word "yield".
  /// Failures in ppm mean nothing if the process itself is uncertain.
  void present_verdict(Presentation& out, std::string_view qualifier, bool is_process_known = true) const;
  /// Adds the tables of the limits and, with `has_metrics`, of the metrics, and says how exact the run was.
  void present_details(Presentation& out, bool has_metrics) const;

  YieldSummary yield;
};

/// Returns what follows a heading that is of one condition, or else an empty text.
inline std::string in_its_condition(const YieldSummary& run) {
  return run.condition.empty() ? "" : ": " + run.condition;
}

/// Adds a headline such as "Yield 83.36 %", with its interval and then `counts`.
void present_share(Presentation& out, const std::string& heading, const Share& share,
                   const std::string& counts);

}  // namespace twinyield
