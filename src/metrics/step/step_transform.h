// The step response of an S-parameter S is an integral over frequency:
//
//   s(t) = S(0) / 2 + 1/pi times the integral of Im(S G exp(j 2 pi f t)) / f df,
//
// where G is the spectrum of the edge. Nothing has arrived at the start of a trace, so subtracting the value
// there removes S(0), and no frequency need be zero. The frequencies need not be evenly spaced either, so the
// sum is a non-uniform FFT (Dutt and Rokhlin 1993, SIAM J. Sci. Comput. 14, 1368), with the Kaiser-Bessel
// window of Beatty, Nishimura and Pauly (2005, IEEE Trans. Med. Imaging 24, 799).
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "metrics/signal.h"
#include "metrics/step/gaussian_edge.h"
#include "simd/tile.h"

namespace twinyield {

/// A rule for integrals over frequency. Each frequency stands for a band of its weight, in hertz.
struct Quadrature {
  std::vector<double> frequencies;  ///< Positive and ascending.
  std::vector<double> weights;
};

struct TimeGrid {
  double start;
  double step;
  size_t count;

  [[nodiscard]] double at(double place) const { return start + place * step; }
};

inline constexpr size_t kEchoSamplesPerSymbol = 4;

/// Returns the times at which the echo of a symbol is wanted, from before the gate opens to after `end`.
TimeGrid echo_times(const Signal& signal, double end);

/// Threads may share it.
class StepTransform {
 public:
  static constexpr size_t kWindowWidth = 8;

  /// A frequency adds its value, times `factor`, to the neighbouring `bins` of the FFT.
  struct Spreading {
    Complex factor;
    std::array<uint32_t, kWindowWidth> bins;  ///< Their bits are reversed, as the FFT takes them.
    std::array<double, kWindowWidth> window;
  };
  struct Tables {
    std::vector<Spreading> spreadings;
    std::vector<Complex> twiddles;    ///< The first half of the FFT's roots of unity.
    std::vector<double> corrections;  ///< What undoes the window, at each time.
    bool starts_at_zero = false;
  };

  /// The frequencies above Nyquist's limit for `times` are left out.
  StepTransform(const Quadrature& rule, GaussianEdge edge, TimeGrid times);
  /// Gives the response to one symbol in place of a step.
  StepTransform(const Quadrature& rule, const Signal& signal, TimeGrid times);

  [[nodiscard]] const TimeGrid& times() const { return times_; }
  /// Takes a tile of cables at each frequency, and writes one at each time. Only the first `lanes` count.
  void apply(std::span<const ComplexTile> spectrum, size_t lanes, std::vector<Tile>& scratch,
             std::span<Tile> response) const;

 private:
  /// The response is the imaginary part of the integral of S times `stimulus` times exp(j 2 pi f t).
  StepTransform(const Quadrature& rule, const std::function<Complex(double)>& stimulus, TimeGrid times);

  TimeGrid times_;
  Tables tables_;
};

}  // namespace twinyield
