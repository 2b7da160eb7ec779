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

/// A symmetric input is none, as the side that a reel is fitted to is chance.
std::vector<Suspect> suspects_among(const Unknowns& unknowns) {
  std::vector<Suspect> suspects;
  const auto is_suspect = [&](Index i) {
    return !unknowns.membership_for_means().row(i).isZero() &&
           unknowns.has_spread_to_learn(unknowns.distribution_of(unknowns.inputs()[i]->source));
  };
  for (Index i = 0; i < unknowns.size(); ++i) {
    if (!is_suspect(i)) continue;
    const VariedInput& own = *unknowns.inputs()[i];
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
        suspects_(suspects_among(unknowns)),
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
      // An earlier change may only have stood in for this one, or have been bent by it.
      for (size_t i = 0; i + 1 < changes.size();) {
        std::vector<Change> others = changes;
        others.erase(others.begin() + static_cast<ptrdiff_t>(i));
        const Pattern::Kind kind = changes[i].pattern.kind;
        const std::optional<Change> better =
            best_addition(others, {true, kind == Pattern::Kind::population, kind == Pattern::Kind::constant});
        better ? void(changes[i++] = *better) : void(changes = others);
      }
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

  /// A shift below this, in assumed spreads, could be the model's own error. The data fix a stated value
  /// finely.
  [[nodiscard]] double least_shift(const Suspect& suspect) const {
    return suspect.score < unknowns_.first_stated() ? 0.1 : 0.3;
  }

  /// True for one wire's input whose mean is otherwise the other's too, or is held at zero.
  [[nodiscard]] bool may_be_constant(const Suspect& suspect) const {
    const size_t distribution = unknowns_.distribution_of(unknowns_.inputs()[suspect.score]->source);
    return !suspect.is_of_both_wires &&
           unknowns_.membership().col(static_cast<Index>(distribution)).sum() > 1;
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
      signs.of_wires =
          signs.of_wires || (may_be_constant(suspect) && is_off_centre(own, suspects_.size() / 2));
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
    const bool counts =
        std::abs(given.coefficients[posterior.coefficients() - 1]) >= least_shift(trial.change.suspect);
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
      const VectorXd all = VectorXd::Ones(scores.rows());
      if (signs.of_wires && may_be_constant(suspects_[d]))
        trials.push_back(
            {{suspects_[d], {.kind = Pattern::Kind::constant, .weights = all, .weights_now = all}}});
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
      if (!trial.change.suspect.is_of_both_wires) every.push_back(trial.change);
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
