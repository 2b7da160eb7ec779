#pragma once

#include <chrono>
#include <cstdint>
#include <stdexcept>

namespace twinyield::cli {

class Interrupted : public std::runtime_error {
 public:
  explicit Interrupted(int signal)
      : std::runtime_error("interrupted; no result was written"), signal_(signal) {}
  [[nodiscard]] int signal() const { return signal_; }

 private:
  int signal_;
};

/// A bar with the time left, on standard error if that is a terminal. It leaves no trace.
/// While it lives, SIGINT and SIGTERM make `update` throw Interrupted, so that a run can clean up.
class Progress {
 public:
  explicit Progress(bool quiet);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  void update(uint64_t done, uint64_t total);
  /// A line above the bar.
  void say(const std::string& line) const;

 private:
  using Clock = std::chrono::steady_clock;
  bool visible_;
  Clock::time_point solving_since_ = Clock::now();
  Clock::time_point drawn_at_;
};

}  // namespace twinyield::cli
