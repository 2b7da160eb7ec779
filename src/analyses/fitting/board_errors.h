// The boards that a reel was measured through are never just those that were taken out, or that a fixture
// describes. These are the ways in which they may differ and yet pass for the cable.
#pragma once

#include <Eigen/Core>

#include <functional>
#include "network/boards/boards.h"
#include "network/boards/trace_drift.h"

namespace twinyield {

/// An end's error reflects outwards and inwards, and multiplies what passes by the exponential of `passing`.
struct EndError {
  Eigen::Matrix2cd outward, inward, passing;
  Complex more_trace = 0;  ///< The part of `passing` that a further piece of the board's traces makes.
};

class BoardErrors {
 public:
  /// For a link with no boards, which has no such errors.
  BoardErrors() = default;
  /// The boards have their end 1 at the instrument, and any that were taken out come first. `doubt` is the
  /// `board_doubt` of the reel's line, or nothing if the boards are still in it.
  BoardErrors(std::span<const Response> boards, std::optional<double> doubt);

  [[nodiscard]] Eigen::Index size() const { return size_; }
  /// Returns what the errors add to a link, to first order. `scores` count in their standard deviations.
  [[nodiscard]] Response effect_on(const Response& link, const Eigen::VectorXd& scores) const;
  /// Returns the link without such errors, however large their delays.
  [[nodiscard]] Response taken_from(const Response& link, const Eigen::VectorXd& scores) const;
  /// Returns the delays alone, as far as the echoes of the cable's two ends come earlier or later than in
  /// `model`. They can turn those echoes too far for a linear step to find.
  [[nodiscard]] Eigen::VectorXd first_scores(const Response& measured, const Response& model) const;
  /// Calls `use` with the effect of each of some errors of no known form, which are smooth over frequency.
  /// They are too faint for one reel to show, but do not average away.
  void for_each_smooth_error(const Response& link,
                             const std::function<void(const Eigen::MatrixXcd&)>& use) const;
  /// Returns the white noise at so many points that would hide as much as those errors do.
  [[nodiscard]] double as_noise(Eigen::Index points) const {
    return smooth_ * std::sqrt(static_cast<double>(points) / 2);
  }
  /// A delay only turns the phases, which would pass for a stray wave.
  [[nodiscard]] static Eigen::VectorXd without_delays(Eigen::VectorXd scores);
  /// Returns a sentence on any skew among these scores that is too large to overlook, or an empty text.
  [[nodiscard]] static std::string unknown_skew(const Eigen::VectorXd& scores);

 private:
  [[nodiscard]] EndError error_at(double frequency, int end, const Eigen::VectorXd& scores) const;

  Eigen::Index size_ = 0;
  double metal_ = 0, dielectric_ = 0;  ///< The mean loss of a board in nepers, at 1 Hz.
  double delay_ = 0;
  Eigen::Matrix2cd traces_ =
      Eigen::Matrix2cd::Zero();  ///< Their reflection: a board that is longer has more of them.
  double step_ = 0;              ///< The standard deviation of a reflection at the cable's ends.
  double smooth_ = 0;
  bool are_taken_out_ = false;
  bool has_modes_ = false;
};

}  // namespace twinyield
