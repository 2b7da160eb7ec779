#pragma once

#include <optional>

#include "analyses/fitting/reel_data.h"
#include "analyses/fitting/unknowns.h"

namespace twinyield {

struct ReelFit {
  Eigen::VectorXd scores;        ///< The mean of the posterior.
  Eigen::MatrixXcd fitted;       ///< In the layout of ReelData::measured.
  Eigen::MatrixXcd of_boards;    ///< The part of `fitted` that errors in the boards add.
  Eigen::VectorXd board_scores;  ///< Those errors, as far as this reel shows them.
  double noise = 0;              ///< The RMS error of an S-parameter that the uncertainties rest on.
  double length = 0;             ///< That of the cable whose S-parameters are `fitted`.
  bool has_settled = false;
  Observation observation;
};

/// Finds one reel's inputs by weighted least squares under a prior. The search starts at `start`, which is
/// the prior unless more is known. `noise` is the RMS error of a complex S-parameter, and is else estimated
/// from the residuals.
ReelFit fit_reel(const Unknowns& unknowns, const ReelData& data, const Gaussian& prior, const Gaussian& start,
                 std::optional<double> noise);

}  // namespace twinyield
