#pragma once

#include <cstdint>
#include <optional>

namespace twinyield {

/// A forecast watches the pace of some work, and speaks once if it will take over a minute.
class Forecast {
 public:
  /// Takes how much is `done` at a time in seconds. Returns the seconds that are left, the first time that
  /// they are known to be many.
  std::optional<double> update(double now, uint64_t done, uint64_t total);

 private:
  std::optional<double> start_;
  uint64_t done_at_start_ = 0;  ///< Work that resumes does not start from 0.
  bool has_spoken_ = false;
};

}  // namespace twinyield
