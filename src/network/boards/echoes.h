// Reflections as trains of real impulses in time. They are fitted to the sweep, and not transformed from it,
// so the sweep needs no even steps and no point at 0 Hz, and a gate leaves no ripple at the top of the band.
#pragma once

#include <Eigen/Core>
#include <span>

#include "network/response.h"

namespace twinyield {

/// The columns of a link's reflections are dd, cc and dc at end 1, and then at end 2.
inline constexpr Eigen::Index kReflections = 6;
/// Each has its place among an end's columns, and then its row and its column among the modes.
inline constexpr std::array<std::array<Eigen::Index, 3>, 3> kElementsOfEnd{{{0, 0, 0}, {1, 1, 1}, {2, 0, 1}}};

Eigen::MatrixXcd reflections_of(const Response& link);

struct Echoes {
  /// Fits impulses from the time `first` to `last` to each column of `spectra`. The first `measured` columns
  /// decide where echoes are expected, and the others only pass through the same filter.
  Echoes(std::span<const double> at, const Eigen::MatrixXcd& spectra, Eigen::Index measured, double first,
         double last);

  /// Returns how many impulses that takes for a sweep that ends at `highest`.
  static double count(double highest, double first, double last);

  /// Returns a weight for each impulse that falls from 1 to 0 at `time`, as a Gaussian edge whose standard
  /// deviation is `width`.
  [[nodiscard]] Eigen::VectorXd gate(double time, double width) const;
  /// Returns each column's step response at one time, as a TDR with that edge shows it.
  [[nodiscard]] Eigen::RowVectorXd steps_at(double time, double width) const;
  /// Returns the spectra of the impulses under a gate, with a row for each frequency.
  [[nodiscard]] Eigen::MatrixXcd spectra_under(const Eigen::VectorXd& gate) const;

  std::vector<double> frequencies;
  Eigen::VectorXd times;
  Eigen::MatrixXd impulses;  ///< A row for each time.
};

}  // namespace twinyield
