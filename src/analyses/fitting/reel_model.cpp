#include "analyses/fitting/reel_model.h"

#include <Eigen/Cholesky>
#include <bit>

namespace twinyield {

using Eigen::Index;
using Eigen::MatrixXcd;
using Eigen::MatrixXd;
using Eigen::VectorXd;

void ReelModel::linearise_at(const VectorXd& scores) {
  // Over a longer step, an input that has only a second-order effect would seem to have a slope.
  constexpr double kStep = 0.001;
  origin_ = scores;
  slopes_at_.resize(0);
  steps_.clear();
  std::vector<Cable> moved;
  for (Index i = 0; i < scores.size(); ++i) {
    for (const double step : {kStep, -kStep}) {
      const Cable cable = unknowns_.cable_at(scores + step * VectorXd::Unit(scores.size(), i));
      if (!unknowns_.inputs()[i]->input->shapes_section() || !unknowns_.can_exist(cable)) continue;
      moved.push_back(cable);
      steps_.emplace_back(i, step);
      break;
    }
  }
  link_.linearise_at(unknowns_.cable_at(scores), moved);
}

double ReelModel::length_at(const VectorXd& scores) const {
  return data_.length_ratio * unknowns_.cable_at(scores).length;
}

MatrixXcd ReelModel::at(const VectorXd& scores, std::span<const PerMetreTile> error, double share) {
  return columns_of(
      link_.response_at(length_at(scores), unknowns_.impedance_factor(scores), steps_to(scores), error, share)
          .s,
      data_.ports);
}

MatrixXd ReelModel::jacobian_of(const Misfit& misfit, const VectorXd& scores) {
  // The data fix some directions to a millionth of a spread, and others not at all. Only central
  // differences are accurate enough to keep the first kind from leaking into the second.
  constexpr double kStep = 2e-5;
  if (slopes_at_.size() == 0 || slopes_at_ != scores) {
    slopes_at_ = scores;
    slopes_.resize(scores.size());
    for (Index i = 0; i < scores.size(); ++i) {
      const VectorXd step = kStep * VectorXd::Unit(scores.size(), i);
      slopes_[i] = (at(scores + step) - at(scores - step)) * (0.5 / kStep);
    }
  }
  const MatrixXcd model = misfit.of_change ? MatrixXcd() : at(scores);
  MatrixXd jacobian;
  for (Index i = 0; i < scores.size(); ++i) {
    const VectorXd slope =
        misfit.of_change
            ? misfit.of_change(slopes_[i])
            : (misfit(model + kStep * slopes_[i]) - misfit(model - kStep * slopes_[i])) / (2 * kStep);
    jacobian.resize(slope.size(), scores.size());
    jacobian.col(i) = slope;
  }
  return jacobian;
}

MatrixXd ReelModel::bending(const Misfit& misfit, const VectorXd& scores, const Gaussian& around) {
  constexpr Index kDraws = 20;
  const MatrixXd spread = around.covariance.llt().matrixL();
  const VectorXd plain = misfit(at(scores));
  // Each reel has random numbers of its own, so that their error averages away over the reels.
  auto position = std::bit_cast<uint64_t>(data_.measured.cwiseAbs2().sum()) << 12;
  MatrixXd changes(plain.size(), kDraws);
  for (Index draw = 0; draw < kDraws; ++draw) {
    const VectorXd normal = VectorXd::NullaryExpr(scores.size(), [&] { return next_normal(position); });
    const VectorXd drawn = unknowns_.possible_towards(around.mean, around.mean + spread * normal);
    changes.col(draw) = bend_at(drawn, misfit, scores, plain);
  }
  return changes;
}

MatrixXd ReelModel::squares(const Misfit& misfit, const VectorXd& scores) {
  const VectorXd plain = misfit(at(scores));
  MatrixXd changes = MatrixXd::Zero(plain.size(), scores.size());
  for (Index i = 0; i < scores.size(); ++i) {
    const VectorXd moved = origin_ + kMoveOfSquare * VectorXd::Unit(scores.size(), i);
    if (unknowns_.membership_for_means().row(i).isZero() && unknowns_.can_exist(unknowns_.cable_at(moved)))
      changes.col(i) = bend_at(moved, misfit, scores, plain);
  }
  return changes;
}

std::vector<double> ReelModel::steps_to(const VectorXd& scores) const {
  std::vector<double> counts;
  counts.reserve(steps_.size());
  for (const auto& [i, step] : steps_) counts.push_back((scores[i] - origin_[i]) / step);
  return counts;
}

VectorXd ReelModel::bend_at(const VectorXd& moved, const Misfit& misfit, const VectorXd& scores,
                            const VectorXd& plain) {
  // Only a small share of the error is added, and its effect scaled up, so that the phase cannot wrap.
  constexpr double kShare = 1e-3;
  const std::vector<PerMetreTile> error = link_.error_at(unknowns_.cable_at(moved), steps_to(moved));
  return (misfit(at(scores, error, kShare)) - plain) / kShare;
}

}  // namespace twinyield
