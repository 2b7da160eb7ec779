#include "jobs/forecast.h"

namespace twinyield {

std::optional<double> Forecast::update(double now, uint64_t done, uint64_t total) {
  constexpr double kLongWait = 60;
  // Blocks end in bursts, so a shorter time would misjudge the pace.
  constexpr double kSecondsToJudge = 4;
  if (has_spoken_ || done == 0 || done >= total) return std::nullopt;
  if (!start_ || done < done_at_start_) {
    start_ = now;
    done_at_start_ = done;
  }
  const double spent = now - *start_;
  if (spent < kSecondsToJudge || done == done_at_start_) return std::nullopt;
  const double left = spent * static_cast<double>(total - done) / static_cast<double>(done - done_at_start_);
  has_spoken_ = spent + left > kLongWait && left > kLongWait / 4;
  return has_spoken_ ? std::optional(left) : std::nullopt;
}

}  // namespace twinyield
