// The plant's process is a hierarchical normal model (Gelman et al. 2013, Bayesian Data Analysis, chapter 5).
// Each reel's scores are drawn with a mean and a spread for each distribution of the study, and with the
// study's correlations, but for those between the wires that the reels contradict. A reel's data show only
// some directions of its scores, and those with an error. Both are in the likelihood, so the measurement's
// scatter does not count as the plant's.
#pragma once

#include <Eigen/Cholesky>

#include "analyses/fitting/unknowns.h"

namespace twinyield {

/// Before any reel, a mean is known to three assumed standard deviations, and a spread to a factor of three.
inline constexpr double kPriorSigmaOfMean = 3;
inline constexpr double kPriorSigmaOfLogSpread = 1.1;
/// A correlation counts in Fisher's z, its inverse hyperbolic tangent.
inline constexpr double kPriorSigmaOfZ = 1.5;
/// With fewer reels than this, the spreads are left as they were assumed.
inline constexpr size_t kFewestForSpreads = 3;

/// Some reels' scores lie further along a direction than the rest. How far is to be learnt.
struct Shift {
  Eigen::VectorXd direction;
  Eigen::VectorXd weights;  ///< How much of it each reel has, from 0 to 1.
};

/// Its point, the `shape`, has the logarithm of each spread, and then how far each pair of twins' z lies from
/// the assumed one.
class Posterior {
 public:
  using Index = Eigen::Index;
  using VectorXd = Eigen::VectorXd;

  /// The coefficients are the means, the errors of the boards and the sizes of the shifts, in that order.
  /// They are normal once the spreads are given, and so are integrated out exactly.
  struct Given {
    double log_density;
    VectorXd coefficients;
    Eigen::LLT<Eigen::MatrixXd> precision;
  };

  /// The first two must outlive this.
  Posterior(const Unknowns& unknowns, std::span<const Observation> reels, std::vector<Shift> shifts);

  [[nodiscard]] Index size() const { return std::ssize(unknowns_.distributions()); }
  [[nodiscard]] Index board_errors() const { return reels_.empty() ? 0 : reels_[0].by_boards.cols(); }
  [[nodiscard]] Index coefficients() const { return size() + board_errors() + std::ssize(shifts_); }
  [[nodiscard]] Index shape_size() const { return size() + std::ssize(unknowns_.twins()); }
  [[nodiscard]] const std::vector<bool>& held() const { return is_held_; }
  [[nodiscard]] bool is_free(Index i) const { return is_free_[i]; }

  [[nodiscard]] double correlation(Index twin, double shift) const;
  [[nodiscard]] Gaussian plant_at(const VectorXd& shape, const VectorXd& coefficients) const;
  /// A symmetric input is taken to scatter about its centre of symmetry, with the same mean square about that
  /// as it really has. Reels that were put on the wrong side do not change that mean square.
  [[nodiscard]] Gaussian process_at(const VectorXd& shape, const VectorXd& coefficients) const;
  [[nodiscard]] Given given(const VectorXd& shape) const;

  /// A row for each reel, and a column for each of some directions.
  struct Leftovers {
    Eigen::MatrixXd scores;  ///< How far the reel still lies along it, in standard deviations of that.
    VectorXd units;          ///< The size of such a standard deviation, for a usual reel.
  };
  [[nodiscard]] Leftovers leftovers(const VectorXd& shape, const Eigen::MatrixXd& directions) const;

  /// Starts with the correlations and the stated values as the study has them, and frees those that the reels
  /// contradict, by stepwise selection.
  [[nodiscard]] VectorXd find_mode();
  /// Returns the nearest mode in all that is free.
  [[nodiscard]] VectorXd climb(const VectorXd& start) const { return climb(start, is_free_); }
  /// A reel or two show no process, and are held against the assumed one.
  [[nodiscard]] Gaussian prior_of_reels(const VectorXd& mode) const;
  /// Frees every stated value, as the intervals must allow for them all, and returns the new mode.
  [[nodiscard]] VectorXd release(VectorXd mode);
  /// Fills each column of `draws` with the coefficients and then the shape, by the Metropolis algorithm on
  /// one part of the shape after another. Each step is tuned at first, until about half of its proposals are
  /// taken.
  void sample(VectorXd shape, uint64_t position, Eigen::Ref<Eigen::MatrixXd> draws) const;

 private:
  [[nodiscard]] Index first_stated() const { return size() - std::ssize(unknowns_.stated()); }
  void hold(Index i, bool is_held, VectorXd& shape);
  void select_stated(Index i, VectorXd& mode);
  void select_correlations(VectorXd& mode);
  [[nodiscard]] VectorXd climb(const VectorXd& start, const std::vector<bool>& moves) const;

  const Unknowns& unknowns_;
  std::span<const Observation> reels_;
  std::vector<Shift> shifts_;
  /// For each reel, what each coefficient adds to its values, and in a last column those values.
  std::vector<Eigen::MatrixXd> designs_;
  /// Only for the covariance of a symmetric input whose mean is learnt from the other wire.
  VectorXd rough_means_;
  std::vector<bool> is_held_;  ///< For each distribution: it is a stated value, and is taken as exact.
  std::vector<bool> is_free_;  ///< For each part of the shape.
};

}  // namespace twinyield
