// This kernel crosses a line that varies along its length in steps of many wavelengths.
//
// The local modes of `local_modes.h` couple to each other slowly, and are reflected weakly. So the forward
// waves take each step by a Magnus method in the interaction picture (Iserles 2002, BIT 42, 561), and the
// reflections are summed as the first two terms of the Bremmer series (Bremmer 1951, Comm. Pure Appl. Math.
// 4, 105). Both need integrals of the profile times exp(s z). With the profile as Legendre moments these are
// sums of spherical Bessel functions, as in Filon's method (Bakhvalov and Vasil'eva 1968). Runs of a few
// steps are joined by their S-parameters, which restores the multiple reflections between them.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "line/local_modes.h"

namespace twinyield {

/// A step may span so many radians of a wave's phase.
inline constexpr double kMaxStepPhase = 24;
inline constexpr size_t kMaxMoments = 36;
inline constexpr size_t kMaxRank = 8;

/// Returns how many Legendre moments give the integral of a profile times exp(j `phase` t), for t from -1 to
/// 1, to 0.2 % of its usual size.
size_t moments_for(double phase);

/// One entry of Gamma or of rho, less its first term, is a short sum of functions of position times functions
/// of frequency. Each of those is a mixture of the polynomial's terms.
struct SeparatedEntry {
  std::vector<std::vector<double>> mixtures;  ///< There are at most kMaxRank, with a share for each term.
  size_t moments = 0;                         ///< Each function of position has so many in each step.
  size_t offset = 0;                          ///< They start here among a step's moments.
};

/// A line is cut into equal steps.
struct SteppedLine {
  double step;
  size_t steps;
  std::array<SeparatedEntry, kModalEntries> propagation;
  /// The moments of rho are those of its derivative.
  std::array<SeparatedEntry, kModalEntries> reflection;
  /// Step after step, this holds the integral of each function times each Legendre polynomial over the step.
  std::vector<double> moments;
};

/// Joins the line to end 2 of `line`, with the waves at both its ends in the local modes there. Returns
/// false, and leaves `line` spoilt, if it reflects too strongly for this method. Only the first `lanes`
/// points count.
bool append_weakly_reflecting(const SteppedLine& stepped, std::span<const LocalModesTile> modes, size_t lanes,
                              TwoPortTile& line);

}  // namespace twinyield
