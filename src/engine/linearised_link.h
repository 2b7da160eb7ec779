#pragma once

#include "engine/link_model.h"
#include "twinyield/solve.h"

namespace twinyield {

/// This gives the S-parameters of a study's link at any frequencies, for cables near a chosen one, hundreds
/// of times as fast as direct solves. Z and Y are taken as linear in the inputs, which they nearly are. The
/// line and the fixtures stay exact, since the phase makes S far from linear. The cable is uniform, whatever
/// the study's
/// [[along]]. Threads may not share this.
class LinearisedLink {
 public:
  /// The frequencies must be positive, and within the study's band.
  LinearisedLink(const StudyDefinition& study, const std::vector<double>& frequencies);
  LinearisedLink(const LinearisedLink&) = delete;
  LinearisedLink& operator=(const LinearisedLink&) = delete;

  /// Solves `cable`, which must be able to exist, and once more for each of `inputs`, moved by a small share
  /// of its spread. Throws UnsolvedSection.
  void linearise_at(const Cable& cable, std::span<const VariedInput* const> inputs);
  /// Solves a cable that can exist directly, and returns what the linearisation misses of its Z and Y, by
  /// tiles of
  /// frequencies. Throws UnsolvedSection.
  [[nodiscard]] std::vector<PerMetreTile> error_at(const Cable& cable) const;
  /// The cable may differ from the linearised one only in those inputs, and need not be able to exist. A
  /// `share` of such an `error` may be added to its Z and Y. What is returned lasts until the next call.
  const MatrixSeries<Complex>& scattering_near(const Cable& cable, std::span<const PerMetreTile> error = {},
                                               double share = 0);

 private:
  struct Slope {
    const Input* input;
    double from;
    double step;
  };

  [[nodiscard]] std::vector<double> weights_at(const Cable& cable) const;

  StudyDefinition study_;
  LinkModel model_;
  std::vector<std::array<FixtureTile, 2>> fixtures_;
  std::vector<Slope> slopes_;
  /// Each tile of frequencies has Z and Y, and then their change over each slope's step.
  std::vector<std::vector<PerMetreTile>> terms_;
  MatrixSeries<Complex> scattering_;
};

}  // namespace twinyield
