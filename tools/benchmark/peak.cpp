// Prints the most multiply-adds of floats that one core does in a second.
#include <chrono>
#include <cstdio>

#include "simd/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "peak.cpp"
#include <hwy/foreach_target.h>

#include "simd/single-inl.h"

HWY_BEFORE_NAMESPACE();
namespace twinyield::HWY_NAMESPACE {

double multiply_add(int rounds) {
  // Enough chains to hide the latency.
  std::array<Single, 12> chains;
  for (size_t i = 0; i < chains.size(); ++i) chains[i] = single(static_cast<double>(i));
  for (int round = 0; round < rounds; ++round) {
    for (Single& chain : chains) chain = hn::MulAdd(chain, single(0.999), single(0.001));
  }
  [[maybe_unused]] volatile float kept = 0;
  for (const Single& chain : chains) kept = hn::GetLane(chain);
  return static_cast<double>(chains.size() * kSingleLanes) * rounds;
}

}  // namespace twinyield::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace twinyield {

HWY_EXPORT(multiply_add);

double peak_rate() {
  const auto start = std::chrono::steady_clock::now();
  const double operations = HWY_DYNAMIC_DISPATCH(multiply_add)(500'000'000);
  return operations / std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

}  // namespace twinyield

int main() { std::printf("%g\n", twinyield::peak_rate()); }
#endif
