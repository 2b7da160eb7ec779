#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "metrics/cable_rows.h"
#include "study/definition.h"
#include "twinyield/result.h"

// A yield from a gauge's readings is uncertain by more than its sampling error, as the process itself is.

namespace twinyield {

/// What the gauges contributed to one block of cables. Empty for a study without any.
struct GaugeDraws {
  GaugeDraws(const StudyDefinition& study, const CableRows& rows);

  /// Each assembly's `GaugeError`s, in fixed point, so that their sums do not depend on their order.
  std::vector<std::vector<int64_t>> errors;
  std::vector<bool> is_in_tail;  ///< By pair: an input lies beyond all its readings.
};

/// How the failures of a run go with the errors of the gauges' processes.
class GaugeSums {
 public:
  /// Adds one assembly. `failed` and `failed_within_readings` count its failures.
  void add(std::span<const int64_t> errors, uint64_t failed, uint64_t failed_within_readings);
  void merge(const GaugeSums& other);

  /// Widens a yield's interval. Each assembly counts `units` times. The upper end allows that there are no
  /// tails.
  [[nodiscard]] Share widened(Share yield, uint64_t assemblies, uint64_t units) const;

  void serialize(auto& archive) { archive(of_all_, of_failures_, failed_, failed_within_readings_); }

 private:
  std::vector<int64_t> of_all_;
  std::vector<int64_t> of_failures_;
  uint64_t failed_ = 0;
  uint64_t failed_within_readings_ = 0;
};

}  // namespace twinyield
