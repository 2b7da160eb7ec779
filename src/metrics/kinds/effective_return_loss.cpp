// The effective return loss (ERL) is the echo of a stream of symbols that is exceeded at the signal's error
// ratio. docs/channel-metrics.md gives its definition, which samples the echo of one symbol at 32 phases. The
// echo has nothing above the baud rate, so four samples to a unit interval hold it, and the rest are
// interpolated.
#include <algorithm>
#include <limits>

#include "metrics/catalogue.h"
#include "metrics/step/symbol_sum.h"

namespace twinyield {
namespace {

constexpr size_t kPhases = 32;
constexpr size_t kPhasesPerSample = kPhases / kEchoSamplesPerSymbol;
constexpr size_t kTaps = 10;
constexpr size_t kTapsBefore = kTaps / 2 - 1;

/// Returns the weights of a sinc in Kaiser's window, which are good to 1e-4 here.
const std::array<double, kTaps>& taps_for(size_t phase) {
  static const auto all = [] {
    constexpr double kShape = 8;
    std::array<std::array<double, kTaps>, kPhasesPerSample> taps{};
    for (size_t own = 0; own < kPhasesPerSample; ++own) {
      for (size_t i = 0; i < kTaps; ++i) {
        const double x = static_cast<double>(i) - kTapsBefore - static_cast<double>(own) / kPhasesPerSample;
        taps[own][i] = (x == 0 ? 1 : std::sin(kPi * x) / (kPi * x)) *
                       std::cyl_bessel_i(0.0, kShape * std::sqrt(1 - square(2 * x / kTaps))) /
                       std::cyl_bessel_i(0.0, kShape);
      }
    }
    return taps;
  }();
  return all[phase % kPhasesPerSample];
}

/// A tile of cables' echoes of one symbol, behind the gate. Symbols count from the start of the trace.
class GatedEcho {
 public:
  GatedEcho(const StepTile& tile, std::span<const Tile> trace)
      : trace_(trace),
        times_(tile.times),
        signal_(*tile.signal),
        end_symbol_((trace.size() - kTaps) / kEchoSamplesPerSymbol),
        end_(std::min(signal_.end_of_span(), time_of(end_symbol_, 0))) {}

  /// Returns each cable's phase whose samples have the most power.
  [[nodiscard]] std::array<size_t, kTileSize> strongest_phases() const {
    std::array<Tile, kPhases> powers = powers_of_middle();
    for (size_t symbol = kFirstSymbol; symbol < end_symbol_; ++symbol) {
      if (share_of_middle(time_of(symbol, 0)) == 1 && share_of_middle(time_of(symbol + 1, 0)) == 1) continue;
      for (size_t phase = 0; phase < kPhases; ++phase) {
        const double time = time_of(symbol, phase);
        const double weight = square(gate(time)) * (1 - share_of_middle(time));
        Tile sample{};
        for (size_t i = 0; i < kTaps && weight > 0; ++i) {
          const Tile& row = trace_[first_row(symbol) + phase / kPhasesPerSample + i];
          const double tap = taps_for(phase)[i];
          for (size_t lane = 0; lane < kTileSize; ++lane) sample[lane] += tap * row[lane];
        }
        for (size_t lane = 0; lane < kTileSize; ++lane) powers[phase][lane] += weight * square(sample[lane]);
      }
    }
    std::array<size_t, kTileSize> phases{};
    for (size_t lane = 0; lane < kTileSize; ++lane)
      phases[lane] =
          std::ranges::max_element(powers, {}, [&](const Tile& own) { return own[lane]; }) - powers.begin();
    return phases;
  }

  /// Writes a row for each symbol, with each cable at its own phase.
  void sample_at(const std::array<size_t, kTileSize>& phases, std::vector<Tile>& samples) const {
    std::array<Tile, kTaps + kEchoSamplesPerSymbol - 1> taps{};
    for (size_t lane = 0; lane < kTileSize; ++lane) {
      for (size_t i = 0; i < kTaps; ++i)
        taps[phases[lane] / kPhasesPerSample + i][lane] = taps_for(phases[lane])[i];
    }
    samples.clear();
    for (size_t symbol = kFirstSymbol; symbol < end_symbol_; ++symbol) {
      Tile sample;
      const Tile* rows = &trace_[first_row(symbol)];
      for (size_t lane = 0; lane < kTileSize; ++lane) {
        double sum = 0;
        for (size_t i = 0; i < taps.size(); ++i) sum += taps[i][lane] * rows[i][lane];
        sample[lane] = sum;
      }
      const bool is_open =
          share_of_middle(time_of(symbol, 0)) > 0 && share_of_middle(time_of(symbol + 1, 0)) > 0;
      for (size_t lane = 0; lane < kTileSize && !is_open; ++lane)
        sample[lane] *= gate(time_of(symbol, phases[lane]));
      samples.push_back(sample);
    }
  }

 private:
  static constexpr size_t kFirstSymbol = 1;

  static size_t first_row(size_t symbol) { return symbol * kEchoSamplesPerSymbol - kTapsBefore; }
  [[nodiscard]] double time_of(size_t symbol, size_t phase) const {
    return times_.at(static_cast<double>(symbol * kPhases + phase) / kPhasesPerSample);
  }

  [[nodiscard]] double gate(double time) const {
    const double u = (time - signal_.fixture_time) * signal_.baud_rate;
    if (u < -1e-9 || time >= end_) return 0;
    return u > 1 + 1e-9
               ? 1
               : signal_.reflection_factor * (1 + signal_.reflection_factor) * std::exp(-square(u - 1));
  }

  /// Rises smoothly from 0 where the gate has opened, and falls likewise to where it shuts.
  [[nodiscard]] double share_of_middle(double time) const {
    constexpr double kRampInSymbols = 6;
    const double x = std::clamp(
        (std::min(time - signal_.fixture_time, end_ - time) * signal_.baud_rate - 1) / kRampInSymbols, 0.0,
        1.0);
    return x * x * (3 - 2 * x);
  }

  /// The power of a smooth stretch is a constant and one sine over the phases, which four of them fix.
  [[nodiscard]] std::array<Tile, kPhases> powers_of_middle() const {
    static_assert(kEchoSamplesPerSymbol == 4);
    std::array<Tile, kEchoSamplesPerSymbol> sums{};
    for (size_t row = 0; row < trace_.size(); ++row) {
      const double share = share_of_middle(times_.at(static_cast<double>(row)));
      for (size_t lane = 0; lane < kTileSize; ++lane)
        sums[row % 4][lane] += share * square(trace_[row][lane]);
    }
    std::array<Tile, kPhases> powers;
    for (size_t phase = 0; phase < kPhases; ++phase) {
      const Complex turn = std::polar(0.5, kTwoPi * static_cast<double>(phase) / kPhases);
      for (size_t lane = 0; lane < kTileSize; ++lane)
        powers[phase][lane] = (sums[0][lane] + sums[1][lane] + sums[2][lane] + sums[3][lane]) / 4 +
                              turn.real() * (sums[0][lane] - sums[2][lane]) +
                              turn.imag() * (sums[1][lane] - sums[3][lane]);
    }
    return powers;
  }

  std::span<const Tile> trace_;
  TimeGrid times_;
  const Signal& signal_;
  size_t end_symbol_;
  double end_;
};

/// The samples that are so small, or so many, that their sum is as good as Gaussian.
struct SmallSamples {
  Tile largest_power;
  Tile total_power;
};

SmallSamples small_among(std::span<const Tile> samples) {
  // A sample is small beside the whole, and beside the other small ones. The error is then under 0.01 dB.
  constexpr double kShareOfAll = 1e-3;
  constexpr double kShareOfSmall = 1e-2;
  constexpr double kNegligibleShare = 1e-7;
  constexpr int kRounds = 3;
  const auto power_up_to = [&](const Tile& largest) {
    Tile sum{};
    for (const Tile& row : samples) {
      for (size_t lane = 0; lane < kTileSize; ++lane)
        sum[lane] += square(row[lane]) > largest[lane] ? 0 : square(row[lane]);
    }
    return sum;
  };
  SmallSamples small{};
  small.largest_power.fill(std::numeric_limits<double>::infinity());
  const Tile all = small.total_power = power_up_to(small.largest_power);
  for (int round = 0; round < kRounds; ++round) {
    for (size_t lane = 0; lane < kTileSize; ++lane)
      small.largest_power[lane] = std::clamp(kShareOfSmall * small.total_power[lane],
                                             kNegligibleShare * all[lane], kShareOfAll * all[lane]);
    small.total_power = power_up_to(small.largest_power);
  }
  return small;
}

void effective_return_loss(const StepTile& tile, std::span<Tile> decibels) {
  thread_local std::vector<Tile> samples;
  thread_local std::array<std::vector<double>, kTileSize> large;
  decibels[0].fill(kLossCap);
  for (const std::span<const Tile> trace : tile.steps) {
    const GatedEcho echo(tile, trace);
    echo.sample_at(echo.strongest_phases(), samples);
    const SmallSamples small = small_among(samples);
    for (std::vector<double>& own : large) own.clear();
    for (const Tile& row : samples) {
      for (size_t lane = 0; lane < tile.lanes; ++lane) {
        if (square(row[lane]) > small.largest_power[lane]) large[lane].push_back(row[lane]);
      }
    }
    for (size_t lane = 0; lane < tile.lanes; ++lane) {
      if (!std::isfinite(small.total_power[lane])) throw NotFinite();
      const double exceeded = exceeded_by_symbol_sum(large[lane], small.total_power[lane],
                                                     tile.signal->levels, tile.signal->error_ratio);
      decibels[0][lane] = std::min(decibels[0][lane], -20 * std::log10(exceeded));
    }
  }
}

}  // namespace

std::vector<Metric> effective_return_loss_metrics() {
  return {{.name = "erl",
           .label = "effective return loss, ERL",
           .meaning = "the smaller of the two ends'",
           .worst = Worst::smallest,
           .allowed_error = {0.1},
           .source = Source::pulses,
           .waves = {kSdd11, kSdd11.from_end(1)},
           .needs_signal = true,
           .of_steps = effective_return_loss}};
}

}  // namespace twinyield
