// The signal to common-mode ratio (SCMR), in its form over frequency. docs/channel-metrics.md gives the
// formula.
#include "metrics/catalogue.h"
#include "metrics/step/symbol_sum.h"
#include "simd/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "metrics/kinds/common_mode_ratio.cpp"
#include <hwy/foreach_target.h>

#include "simd/elementary-inl.h"

HWY_BEFORE_NAMESPACE();
namespace twinyield::HWY_NAMESPACE {

void integrate_power(const BandTile& tile, size_t wave, Tile& power) {
  power.fill(0);
  for (const auto [f, width] : tile.band) {
    const Real weight = all(width * tile.signal->weight(tile.frequencies[f]));
    for (size_t at = 0; at < kTileSize; at += kLanes) {
      const Real loss = hn::Max(hn::LoadU(kDoubles, tile.loss(wave, f) + at), all(0));
      store(hn::MulAdd(weight, fading(loss * all(2 / kDecibelsPerNeper)), load(power, at)), power, at);
    }
  }
}

}  // namespace twinyield::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace twinyield {
namespace {

HWY_EXPORT(integrate_power);

void signal_over_common_mode(const BandTile& tile, std::span<Tile> decibels) {
  std::array<Tile, 2> powers;
  for (size_t wave = 0; wave < 2; ++wave) HWY_DYNAMIC_DISPATCH(integrate_power)(tile, wave, powers[wave]);
  const double peak_over_power = power_of_symbols(tile.signal->levels) * square(tile.signal->deviations);
  for (size_t lane = 0; lane < kTileSize; ++lane)
    decibels[0][lane] =
        std::min(10 * std::log10(powers[0][lane] / (peak_over_power * powers[1][lane])), kLossCap);
}

}  // namespace

std::vector<Metric> common_mode_ratio_metrics() {
  return {{.name = "scmr",
           .label = "signal to common-mode ratio, SCMR",
           .worst = Worst::smallest,
           .allowed_error = {0.1},
           .growth = Growth::in_amplitude,
           .source = Source::band,
           .waves = {kSdd21, kScd21},
           .differs_at_end2 = true,
           .needs_signal = true,
           .of_band = signal_over_common_mode}};
}

}  // namespace twinyield
#endif
