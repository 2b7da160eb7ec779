// The S-parameters of one reel's cable as a function of its scores, with the cross-section linearised.
#pragma once

#include <functional>

#include "analyses/fitting/reel_data.h"
#include "analyses/fitting/unknowns.h"
#include "engine/linearised_link.h"

namespace twinyield {

/// Turns a model's S-parameters into residuals, each in units of its expected error.
struct Misfit {
  std::function<Eigen::VectorXd(const Eigen::MatrixXcd& model)> of;
  std::function<Eigen::VectorXd(const Eigen::MatrixXcd& change)> of_change =
      {};  ///< Given if `of` is linear.

  Eigen::VectorXd operator()(const Eigen::MatrixXcd& model) const { return of(model); }
};

class ReelModel {
 public:
  /// Both must outlive this.
  ReelModel(const Unknowns& unknowns, const ReelData& data)
      : unknowns_(unknowns), data_(data), link_(unknowns.study(), data.frequencies) {}

  void linearise_at(const Eigen::VectorXd& scores);
  [[nodiscard]] double length_at(const Eigen::VectorXd& scores) const;
  /// Returns the layout of ReelData::measured. A `share` of an `error` of the linearisation may be added.
  Eigen::MatrixXcd at(const Eigen::VectorXd& scores, std::span<const PerMetreTile> error = {},
                      double share = 0);
  Eigen::MatrixXd jacobian_of(const Misfit& misfit, const Eigen::VectorXd& scores);
  /// Returns a column for each of some cables drawn from `around`, with what the linearisation's error there
  /// would add to the misfit at `scores`.
  Eigen::MatrixXd bending(const Misfit& misfit, const Eigen::VectorXd& scores, const Gaussian& around);
  /// Returns a column for each score, with what the square of a symmetric one would add to the misfit.
  Eigen::MatrixXd squares(const Misfit& misfit, const Eigen::VectorXd& scores);

 private:
  [[nodiscard]] std::vector<double> steps_to(const Eigen::VectorXd& scores) const;
  /// Returns what the linearisation's error at `moved` would add to the misfit at `scores`, which is `plain`.
  Eigen::VectorXd bend_at(const Eigen::VectorXd& moved, const Misfit& misfit, const Eigen::VectorXd& scores,
                          const Eigen::VectorXd& plain);

  const Unknowns& unknowns_;
  const ReelData& data_;
  LinearisedLink link_;
  Eigen::VectorXd slopes_at_;  ///< The scores at which `slopes_` are the model's.
  std::vector<Eigen::MatrixXcd> slopes_;
  Eigen::VectorXd origin_;                              ///< The scores at which the link is linearised.
  std::vector<std::pair<Eigen::Index, double>> steps_;  ///< The score and the size of each of its steps.
};

}  // namespace twinyield
