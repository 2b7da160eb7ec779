#include "analyses/fitting/linear_inverse.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

namespace twinyield {

LinearInverse::LinearInverse(const Eigen::MatrixXd& by_scores, const Eigen::MatrixXd& of_boards) {
  using Eigen::MatrixXd;
  const Eigen::SelfAdjointEigenSolver<MatrixXd> information(by_scores.transpose() * by_scores);
  const Eigen::VectorXd& all = information.eigenvalues();
  // A direction that is known only to ten spreads says nothing, and may be round-off error.
  const Eigen::Index count = (all.array() > std::max(0.01, 1e-13 * all.maxCoeff())).count();
  directions = information.eigenvectors().rightCols(count).transpose();
  noise = all.tail(count).cwiseInverse().asDiagonal();
  const MatrixXd seen = directions * by_scores.transpose();
  to_values = noise * seen;
  by_boards = to_values * of_boards;
  if (of_boards.cols() == 0) return;

  // An error shows by the part of its effect that no cable could have.
  const MatrixXd unlike = of_boards.transpose() - by_boards.transpose() * seen;
  const MatrixXd one = MatrixXd::Identity(unlike.rows(), unlike.rows());
  const MatrixXd left = MatrixXd(unlike * unlike.transpose() + one).llt().solve(one);
  to_values -= MatrixXd(by_boards * left) * unlike;
  noise += by_boards * MatrixXd(left - left * left) * by_boards.transpose();
  by_boards *= left;
}

}  // namespace twinyield
