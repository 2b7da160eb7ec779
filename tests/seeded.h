#pragma once

#include <cmath>
#include <cstdint>
#include <random>

#include "simd/instruction_sets.h"

namespace twinyield {

/// This generator gives property tests the same numbers on every machine.
class Seeded {
 public:
  explicit Seeded(uint64_t seed) : engine_(seed) {}

  double uniform(double low, double high) {
    return low + (high - low) * static_cast<double>(engine_() >> 11) * 0x1p-53;
  }
  double log_uniform(double low, double high) { return std::exp(uniform(std::log(low), std::log(high))); }

 private:
  std::mt19937_64 engine_;
};

/// The sanitizers slow a loop tenfold, and learn nothing from more of the same. Other builds take the full
/// count.
constexpr size_t fewer_if_sanitized(size_t count) {
#ifdef __SANITIZE_ADDRESS__
  return (count + 7) / 8;
#else
  return count;
#endif
}

template <class Test>
void on_every_instruction_set(Test test) {
  for (const std::string& name : instruction_sets()) {
    use_instruction_set(name);
    test(name);
  }
  use_instruction_set(instruction_sets().front());
}

}  // namespace twinyield
