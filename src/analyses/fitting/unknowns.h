// The fit counts each sampled input in its assumed standard deviations, from its assumed mean. A vector of
// such scores describes one reel. An offset or an ovality that may point anywhere is fitted by its two
// components, in which a cable is smooth and their distribution is near to a normal one.
#pragma once

#include <Eigen/Core>
#include <deque>

#include <optional>
#include <span>
#include <vector>
#include "analyses/fitting/stated_values.h"
#include "study/definition.h"

namespace twinyield {

/// A normal distribution of the scores.
struct Gaussian {
  Eigen::VectorXd mean;
  Eigen::MatrixXd covariance;
};

/// A reel's data say that `directions` times its scores are `values`, but for a normal error with the
/// covariance `noise`. They say nothing about any other direction.
struct Observation {
  Eigen::MatrixXd directions;
  Eigen::VectorXd values;
  Eigen::MatrixXd noise;
  /// The part of `noise` that is smooth over frequency. A calibration or a fixture puts the same into every
  /// reel.
  Eigen::MatrixXd shared_noise = {};
  /// What each of the boards' errors adds to `values`, at one standard deviation. All reels have the same
  /// ones.
  Eigen::MatrixXd by_boards = {};
  /// For each symmetric input, what a move of kMoveOfSquare to either side of its centre adds to `values`.
  /// The columns of other scores are zero.
  Eigen::MatrixXd by_squares = {};
};

/// In assumed standard deviations.
inline constexpr double kMoveOfSquare = 4;

/// Returns what is believed after the observation, with the boards' errors unknown.
Gaussian updated(const Gaussian& prior, const Observation& observation);

/// The logarithm of a spread that is as good as none, in assumed standard deviations.
inline constexpr double kLeastLogSpread = -6;

/// One input of both wires, whose correlation may be learnt. The places are those of their scores.
struct Twins {
  Eigen::Index first;
  Eigen::Index second;
};

class Unknowns {
 public:
  /// The study must outlive this. Throws an InputError if it samples nothing that can be fitted.
  /// `gauged` are the inputs that a gauge has read on nearly every reel, so that their side is known.
  Unknowns(const StudyDefinition& study, std::span<const Input* const> gauged, bool lengths_are_listed);
  Unknowns(const Unknowns&) = delete;
  Unknowns& operator=(const Unknowns&) = delete;

  [[nodiscard]] const StudyDefinition& study() const { return study_; }
  /// The study's own inputs, of which a reel's values are reported.
  [[nodiscard]] const std::vector<const VariedInput*>& sampled() const { return sampled_; }
  /// The inputs that have scores: those above, or their components under the source of their size, and last
  /// the leaders of `stated`.
  [[nodiscard]] const std::vector<const VariedInput*>& inputs() const { return inputs_; }
  [[nodiscard]] const std::vector<StatedValue>& stated() const { return stated_; }
  [[nodiscard]] const std::vector<Twins>& twins() const { return twins_; }
  [[nodiscard]] Eigen::Index size() const { return std::ssize(inputs_); }
  [[nodiscard]] Eigen::Index first_stated() const { return size() - std::ssize(stated_); }
  /// Returns `size()` for an input that has no score.
  [[nodiscard]] Eigen::Index place_of(const Input* input) const;
  /// The two wires share a distribution if the study gives them one. This has the first input of each.
  [[nodiscard]] const std::vector<const VariedInput*>& distributions() const { return distributions_; }
  [[nodiscard]] size_t distribution_of(const std::string& source) const;
  [[nodiscard]] bool is_of_components(size_t distribution) const;
  /// Components have a mean of zero, and an angle that may be anything has no mean or spread to learn. Nor
  /// is a mean learnt from symmetric inputs alone.
  [[nodiscard]] bool has_mean_to_learn(size_t distribution) const;
  [[nodiscard]] bool has_spread_to_learn(size_t distribution) const;
  /// A row for each input, with a 1 in the column of its distribution.
  [[nodiscard]] const Eigen::MatrixXd& membership() const { return membership_; }
  /// Each reel's fit puts a symmetric input on either side of its centre of symmetry by chance, so only its
  /// distance from there says anything. This is `membership` with zeros in the rows of those inputs.
  [[nodiscard]] const Eigen::MatrixXd& membership_for_means() const { return membership_for_means_; }
  /// The scores of those centres, and zero for every other input.
  [[nodiscard]] const Eigen::VectorXd& centres_of_symmetry() const { return centres_of_symmetry_; }
  /// The study's distributions are taken as normal ones with the same moments, so that a reel may lie beyond
  /// the ends of one that is bounded.
  [[nodiscard]] const Gaussian& assumed() const { return assumed_; }

  /// Returns that prior with some stated values as good as exact. There is a flag for each distribution.
  [[nodiscard]] Gaussian holding(const std::vector<bool>& is_held) const;

  [[nodiscard]] Cable cable_at(const Eigen::VectorXd& scores) const;
  /// Returns the factor on the cable's impedance that has the effect of the fixtures' error.
  [[nodiscard]] double impedance_factor(const Eigen::VectorXd& scores) const;
  [[nodiscard]] bool can_exist(const Cable& cable) const;
  /// Returns the scores of a cable that was drawn from this study or from one with other numbers. Those of
  /// the stated values are 0.
  [[nodiscard]] Eigen::VectorXd scores_of(const Cable& cable) const;
  /// Gives such a cable these scores, but for those of the stated values.
  void set_scores(Cable& cable, const Eigen::VectorXd& scores) const;
  /// Returns the mean and the standard deviation, in SI units, of one of `sampled`.
  [[nodiscard]] std::pair<double, double> moments_of(const Input& input, const Gaussian& estimate,
                                                     bool side_is_known = false) const;
  /// Returns scores on the way from `from` to `to`, as near to `to` as a cable can exist. It must at `from`.
  [[nodiscard]] Eigen::VectorXd possible_towards(const Eigen::VectorXd& from, Eigen::VectorXd to) const;

 private:
  void split_into_components(const TurningPart& part);
  void find_twins();

  const StudyDefinition& study_;
  Cable base_;
  std::vector<TurningPart> turning_;
  std::deque<VariedInput> components_;
  std::vector<StatedValue> stated_;
  std::vector<Twins> twins_;
  std::vector<const VariedInput*> sampled_, inputs_, distributions_;
  Eigen::MatrixXd membership_, membership_for_means_;
  Eigen::VectorXd centres_of_symmetry_;
  Gaussian assumed_;
};

/// Returns the next of a fixed sequence of standard normal numbers.
double next_normal(uint64_t& position);

/// Returns one of `count` places for each k, so that any run of k takes them all about equally often.
inline size_t evenly_chosen(uint64_t k, size_t count) {
  return static_cast<size_t>(std::fmod((static_cast<double>(k) + 0.5) * std::numbers::phi, 1) *
                             static_cast<double>(count));
}

/// The data determine what they leave less than this share of its prior standard deviation.
inline constexpr double kDeterminedShare = 0.5;

/// Returns short sums of inputs that an observation determines though it does not determine their terms, such
/// as "wire1.offset_x + wire2.offset_x". Each input counts in its standard deviations under `prior`.
std::vector<std::string> determined_sums(const Unknowns& unknowns, const Gaussian& prior,
                                         const Observation& observation);

/// Returns each input's centre of symmetry, if it has one near `cable`: a step to either side of that gives
/// nearly the same S-parameters. So it is with a wire's height if the cable is nearly its own mirror image,
/// and a fit then cannot tell up from down. A centre is counted from `cable`, in standard deviations.
std::vector<std::optional<double>> find_centres_of_symmetry(const StudyDefinition& study, const Cable& cable,
                                                            std::span<const VariedInput* const> inputs);

}  // namespace twinyield
