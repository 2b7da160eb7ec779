#include "analyses/fitting/changes.h"

#include <algorithm>

#include "analyses/fitting/change_tests.h"
#include "analyses/fitting/fit_summary.h"

namespace twinyield {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr size_t kMostChanges = 8;
/// So many inputs are tried in full for each change.
constexpr size_t kFinalists = 4;
/// Another input is named too, unless it makes the reels some twenty times less likely.
constexpr double kAsLikely = 3;

/// Returns the other scores' least move that the reels cannot tell from the square of this one.
VectorXd likeness_of_square(const Unknowns& unknowns, std::span<const Observation> reels, Index score) {
  MatrixXd normal = 1e-3 * MatrixXd::Identity(unknowns.size(), unknowns.size());
  VectorXd matched = VectorXd::Zero(unknowns.size());
  const VectorXd has_slope = unknowns.membership_for_means().rowwise().sum();
  for (const Observation& reel : reels) {
    const MatrixXd seen = reel.directions * has_slope.asDiagonal();
    const MatrixXd weighted = reel.noise.llt().solve(seen);
    normal += weighted.transpose() * seen;
    matched += weighted.transpose() * reel.by_squares.col(score);
  }
  return normal.llt().solve(matched);
}

std::vector<Suspect> suspects_among(const Unknowns& unknowns, std::span<const Observation> reels) {
  std::vector<Suspect> suspects;
  const auto is_suspect = [&](Index i) {
    return !unknowns.membership_for_means().row(i).isZero() &&
           unknowns.has_spread_to_learn(unknowns.distribution_of(unknowns.inputs()[i]->source));
  };
  for (Index i = 0; i < unknowns.size(); ++i) {
    const VariedInput& own = *unknowns.inputs()[i];
    if (unknowns.membership_for_means().row(i).isZero())
      suspects.push_back({own.input->key, i, likeness_of_square(unknowns, reels, i), false, true});
    if (!is_suspect(i)) continue;
    const bool is_stated = i >= unknowns.first_stated();
    suspects.push_back({is_stated ? own.source : own.input->key, i, VectorXd::Unit(unknowns.size(), i)});
    const Index twin = is_stated ? i : unknowns.place_of(&on_wire(*own.input, 1));
    if (twin == i || twin >= unknowns.first_stated() || !is_suspect(twin)) continue;
    Suspect& both = suspects.emplace_back(
        Suspect{"wire." + std::string(own.input->name()), i, VectorXd::Unit(unknowns.size(), i), true});
    both.direction[twin] =
        own.distribution.standard_deviation() / unknowns.inputs()[twin]->distribution.standard_deviation();
  }
  return suspects;
}

class ChangeSearch {
 public:
  ChangeSearch(const Unknowns& unknowns, std::span<const Observation> reels,
               std::span<const ReelOrigin> origins, const ForEach& for_each)
      : unknowns_(unknowns),
        reels_(reels),
        for_each_(for_each),
        patterns_(origins),
        suspects_(suspects_among(unknowns, reels)),
        directions_(unknowns.size(), suspects_.size()) {
    for (Index d = 0; d < directions_.cols(); ++d) directions_.col(d) = suspects_[d].direction;
  }

  std::vector<Change> run() {
    const Posterior steady = posterior_with({});
    shape_ = steady.climb(VectorXd::Zero(steady.shape_size()));
    std::vector<Change> changes;
    for (size_t round = 0; round < kMostChanges; ++round) {
      const Signs signs = signs_left(changes);
      if (!signs.any()) break;
      const std::optional<Change> next = best_addition(changes, signs);
      if (!next) break;
      changes.push_back(*next);
      merge_last(changes);
      revisit(changes);
    }
    return changes;
  }

 private:
  /// The kinds of pattern that the tests allow.
  struct Signs {
    bool of_labels, of_groups, of_wires;
    [[nodiscard]] bool any() const { return of_labels || of_groups || of_wires; }
  };
  struct Trial {
    Change change;
    double evidence = -HUGE_VAL;
    VectorXd shape = {};
  };

  [[nodiscard]] Posterior posterior_with(std::span<const Change> changes,
                                         std::span<const Change> more = {}) const {
    std::vector<Shift> shifts = shifts_of(changes);
    std::ranges::copy(shifts_of(more), std::back_inserter(shifts));
    return {unknowns_, reels_, shifts};
  }

  [[nodiscard]] double evidence_for(std::span<const Change> changes) const {
    const Posterior posterior = posterior_with(changes);
    double evidence = posterior.given(posterior.climb(shape_)).log_density;
    for (const Change& change : changes) evidence -= change.pattern.penalty;
    return evidence;
  }

  static std::vector<Change> all_but(std::vector<Change> changes, size_t place) {
    changes.erase(changes.begin() + static_cast<ptrdiff_t>(place));
    return changes;
  }

  /// Two changes of one input may be the parts of one.
  void merge_last(std::vector<Change>& changes) {
    for (size_t i = 0; i + 1 < changes.size(); ++i) {
      if (changes[i].suspect.key != changes.back().suspect.key) continue;
      const VectorXd shape = shape_;
      const double apart = evidence_for(changes);
      std::vector<Change> merged = all_but(all_but(changes, changes.size() - 1), i);
      const bool has_groups = changes[i].pattern.kind == Pattern::Kind::population ||
                              changes.back().pattern.kind == Pattern::Kind::population;
      if (const std::optional<Change> one = best_addition(merged, {true, has_groups, true}))
        merged.push_back(*one);
      if (evidence_for(merged) > apart) {
        changes = merged;
        return;
      }
      shape_ = shape;
    }
  }

  /// An earlier change may only have stood in for the last one, or have been bent by it.
  void revisit(std::vector<Change>& changes) {
    for (size_t i = 0; i + 1 < changes.size();) {
      const Pattern::Kind kind = changes[i].pattern.kind;
      if (const auto better = best_addition(all_but(changes, i), {true, kind == Pattern::Kind::population,
                                                                  kind == Pattern::Kind::constant})) {
        changes[i++] = *better;
      } else {
        changes = all_but(changes, i);
      }
    }
  }

  /// A shift below this, in assumed spreads, could be the model's own error. The data fix a stated value
  /// finely.
  [[nodiscard]] double least_shift(const Suspect& suspect) const {
    return suspect.score < unknowns_.first_stated() && !suspect.is_squared ? 0.1 : 0.3;
  }

  /// True for one wire's input whose mean is otherwise the other's too, or is held at zero.
  [[nodiscard]] bool may_be_constant(const Suspect& suspect) const {
    const size_t distribution = unknowns_.distribution_of(unknowns_.inputs()[suspect.score]->source);
    return !suspect.is_of_both_wires && !suspect.is_squared &&
           unknowns_.membership().col(static_cast<Index>(distribution)).sum() > 1;
  }

  [[nodiscard]] Pattern all_reels() const {
    const VectorXd all = VectorXd::Ones(std::ssize(reels_));
    return {.kind = Pattern::Kind::constant, .weights = all, .weights_now = all};
  }

  /// What the reels leave over cannot show this, as an error of the boards may have taken its place.
  [[nodiscard]] bool is_constant(const Suspect& suspect, std::span<const Change> changes) const {
    const Posterior::Given given =
        posterior_with(changes, std::array{Change{suspect, all_reels()}}).given(shape_);
    const Index last = given.coefficients.size() - 1;
    return is_off_centre(given.coefficients[last] * given.precision.matrixLLT()(last, last), reels_.size(),
                         suspects_.size() / 2);
  }

  [[nodiscard]] Signs signs_left(std::span<const Change> changes) const {
    const auto [raw, units] = posterior_with(changes).leftovers(shape_, directions_);
    ReelScores scores;
    Signs signs{};
    for (Index d = 0; d < raw.cols(); ++d) {
      const Suspect& suspect = suspects_[d];
      const double spread = std::sqrt((raw.col(d).array() - raw.col(d).mean()).square().mean());
      const double scale = std::max(spread, least_shift(suspect) / 2 / units[d]);
      std::vector<double>& own = scores.emplace_back(raw.col(d).begin(), raw.col(d).end());
      for (double& score : own) score /= scale;
      signs.of_wires = signs.of_wires || (may_be_constant(suspect) && is_constant(suspect, changes));
      signs.of_groups =
          signs.of_groups ||
          (TwoGroups(own).distance * scale * units[d] > least_shift(suspect) &&
           has_two_groups(own, unknowns_.inputs()[suspect.score]->distribution, suspects_.size()));
    }
    signs.of_labels = !scores.empty() && follows_labels_or_dates(patterns_, scores);
    // A set of reels that is free to be any would always fit a little better than the label that explains it.
    signs.of_groups = signs.of_groups && !signs.of_labels;
    return signs;
  }

  /// Gives a trial its evidence, at `shape` or at the nearest mode.
  void weigh(Trial& trial, std::span<const Change> changes, const VectorXd& shape, bool climbs) const {
    const Posterior posterior = posterior_with(changes, {&trial.change, 1});
    trial.shape = climbs ? posterior.climb(shape) : shape;
    const Posterior::Given given = posterior.given(trial.shape);
    const double shift = given.coefficients[posterior.coefficients() - 1];
    const bool counts =
        (trial.change.suspect.is_squared ? shift : std::abs(shift)) >= least_shift(trial.change.suspect);
    trial.evidence = counts ? given.log_density - trial.change.pattern.penalty : -HUGE_VAL;
  }

  void rank(std::vector<Trial>& trials, std::span<const Change> changes, const VectorXd& shape,
            bool climbs) const {
    for_each_(trials.size(), [&](size_t i) { weigh(trials[i], changes, shape, climbs); });
    std::ranges::stable_sort(trials, std::greater(), &Trial::evidence);
  }

  [[nodiscard]] std::optional<Pattern> best_pattern(std::span<const Change> changes, const VectorXd& shape,
                                                    Signs signs) const {
    const MatrixXd scores = posterior_with(changes).leftovers(shape, directions_).scores;
    std::vector<Trial> trials;
    for (Index d = 0; d < scores.cols(); ++d) {
      const std::vector<double> own(scores.col(d).begin(), scores.col(d).end());
      for (const Pattern& pattern : patterns_.best_of_each_kind(own))
        trials.push_back({{suspects_[d], pattern}});
      if (signs.of_groups) trials.push_back({{suspects_[d], TwoGroups(own).as_pattern(own)}});
      if (signs.of_wires && may_be_constant(suspects_[d])) trials.push_back({{suspects_[d], all_reels()}});
    }
    rank(trials, changes, shape, false);
    return trials.empty() || std::isinf(trials[0].evidence) ? std::nullopt
                                                            : std::optional(trials[0].change.pattern);
  }

  [[nodiscard]] std::vector<Trial> every_suspect_in(const Pattern& pattern) const {
    std::vector<Trial> trials;
    for (const Suspect& suspect : suspects_) {
      if (pattern.kind != Pattern::Kind::constant || may_be_constant(suspect))
        trials.push_back({{suspect, pattern}});
    }
    return trials;
  }

  /// Returns the change that would best join these, if it makes the reels likelier. Leaves the mode in
  /// `shape_`.
  std::optional<Change> best_addition(std::span<const Change> changes, Signs signs) {
    const Posterior before = posterior_with(changes);
    shape_ = before.climb(shape_);
    std::optional<Pattern> pattern = best_pattern(changes, shape_, signs);
    if (!pattern) return std::nullopt;
    // The change has widened the spreads, which hides its cause. With every input free to change, they are
    // narrow.
    std::vector<Change> every;
    for (const Trial& trial : every_suspect_in(*pattern)) {
      if (!trial.change.suspect.is_of_both_wires && !trial.change.suspect.is_squared)
        every.push_back(trial.change);
    }
    const VectorXd narrow = posterior_with(changes, every).climb(shape_);
    std::vector<Trial> trials = every_suspect_in(best_pattern(changes, narrow, signs).value_or(*pattern));
    rank(trials, changes, narrow, false);
    if (trials.size() > kFinalists) trials.erase(trials.begin() + kFinalists, trials.end());
    rank(trials, changes, narrow, true);
    Trial& best = trials[0];
    if (!(best.evidence > before.given(shape_).log_density)) return std::nullopt;
    for (const Trial& other : std::span(trials).subspan(1)) {
      if (other.evidence > best.evidence - kAsLikely)
        best.change.alternatives.push_back(other.change.suspect.key);
    }
    shape_ = best.shape;
    return best.change;
  }

  const Unknowns& unknowns_;
  std::span<const Observation> reels_;
  const ForEach& for_each_;
  Patterns patterns_;
  std::vector<Suspect> suspects_;
  MatrixXd directions_;
  VectorXd shape_;
};

}  // namespace

std::vector<Shift> shifts_of(std::span<const Change> changes) {
  std::vector<Shift> shifts;
  shifts.reserve(changes.size());
  for (const Change& change : changes) shifts.push_back({change.suspect.direction, change.pattern.weights});
  return shifts;
}

std::vector<Change> find_changes(const Unknowns& unknowns, std::span<const Observation> reels,
                                 std::span<const ReelOrigin> origins, const ForEach& for_each) {
  return reels.size() < kFewestForChanges ? std::vector<Change>()
                                          : ChangeSearch(unknowns, reels, origins, for_each).run();
}

}  // namespace twinyield
