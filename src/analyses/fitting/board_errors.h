// The boards that a reel was measured through are never just those that were taken out, or that a fixture
// describes. These are the ways in which they may differ and yet pass for the cable.
#pragma once

#include <Eigen/Core>

#include <functional>
#include "network/boards/boards.h"
#include "network/boards/trace_drift.h"

namespace twinyield {

class BoardErrors {
 public:
  /// For a link with no boards, which has no such errors.
  BoardErrors() = default;
  /// `doubt` is the `board_doubt` of the reel's line, or nothing if the boards are still in it.
  BoardErrors(std::span<const Response* const> boards, std::optional<double> doubt);

  [[nodiscard]] Eigen::Index size() const { return size_; }
  /// Returns what the errors add to a link, to first order. `scores` count in their standard deviations.
  [[nodiscard]] Response effect_on(const Response& link, const Eigen::VectorXd& scores) const;
  /// Calls `use` with the effect of each of some errors of no known form, which are smooth over frequency.
  /// They are too faint for one reel to show, but do not average away.
  void for_each_smooth_error(const Response& link,
                             const std::function<void(const Eigen::MatrixXcd&)>& use) const;
  /// Returns a sentence on any skew among these scores that is too large to overlook, or an empty text.
  [[nodiscard]] static std::string unknown_skew(const Eigen::VectorXd& scores);

 private:
  Eigen::Index size_ = 0;
  double metal_ = 0, dielectric_ = 0;  ///< The mean loss of a board in nepers, at 1 Hz.
  double delay_ = 0;
  double step_ = 0;  ///< The standard deviation of a reflection at the cable's ends.
  double pad_ = 0;
  double smooth_ = 0;
};

}  // namespace twinyield
