// A lossy trace's impedance depends on the frequency, so its TDR drifts: up by the skin effect, and down by
// the dielectric's dispersion. The level at the middle of a 2x-thru is then some per cent off the impedance
// that a fast wave meets there.
#pragma once

#include <array>
#include <functional>

#include "network/response.h"

namespace twinyield {

/// One mode's loss in nepers, at the highest frequency of its sweep.
struct TraceLoss {
  /// Fits the two parts to a link's transmission, without what the link reflects.
  TraceLoss(const Response& link, size_t mode);

  /// Returns what each part adds to the reflection of a long trace, with this delay for that loss. It is half
  /// the relative change of the impedance, which follows from the propagation constant (Marks and Williams
  /// 1991, IEEE Microw. Guided Wave Lett. 1, 141).
  [[nodiscard]] std::array<Complex, 2> reflections_at(double frequency, double delay) const;

  double highest;
  double metal = 0;       ///< Grows as the root of the frequency.
  double dielectric = 0;  ///< Grows in proportion to it.
};

/// How much of each of those two reflections a thru really has.
using DriftShares = std::array<double, 2>;

struct Drift {
  DriftShares likeliest;
  DriftShares furthest;  ///< Of those that the thru allows, the one whose impedance differs most from that.
};

/// At one time: the thru's TDR as the mean of both ends, and then those of the two parts.
using DriftTraces = std::function<std::array<double, 3>(double time)>;

/// `middle` is the time of the echo from the thru's middle, and `resolution` the inverse of its bandwidth.
Drift find_drift(const DriftTraces& traces, double middle, double resolution);

}  // namespace twinyield
