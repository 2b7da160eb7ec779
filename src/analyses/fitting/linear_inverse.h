#pragma once

#include <Eigen/Core>

namespace twinyield {

/// What a reel's residuals say of its scores, to first order. The residuals count in their
/// errors. The scores have no prior here, and each error of the boards has a standard normal one.
struct LinearInverse {
  /// Each matrix has the derivatives of the residuals in its columns.
  LinearInverse(const Eigen::MatrixXd& by_scores, const Eigen::MatrixXd& of_boards);

  Eigen::MatrixXd directions;  ///< Orthonormal rows: the sums of scores that the residuals show.
  Eigen::MatrixXd to_values;   ///< From the residuals to those sums.
  Eigen::MatrixXd noise;       ///< The covariance of the sums.
  Eigen::MatrixXd by_boards;   ///< What the sums still have of each error, as it looks just like the cable.
};

}  // namespace twinyield
