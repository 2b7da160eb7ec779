#include "engine/surrogate/verified_surrogate.h"

#include <algorithm>
#include <cmath>
#include <ranges>

#include "engine/along/ranges.h"
#include "engine/population.h"
#include "engine/surrogate/verifier.h"
#include "section/surrogate/surrogate.h"

namespace twinyield {
namespace {

/// A plan says how many cables a surrogate is checked on, and how well it must do, as a share of what each
/// metric allows. Refinement starts
/// at `first_tolerance` and stops at `aimed_error`. That is below `allowed_error`, to leave room for the
/// cables that were not checked. The counts trade direct solves against the chance of missing a bad region,
/// so the measured error is an estimate and not a bound.
struct ValidationPlan {
  double first_tolerance;
  double aimed_error;
  double allowed_error;
  size_t ordinary;
  size_t extreme;
  size_t best_balanced;  ///< So many of the best balanced cables are checked for each end.
  size_t searched;       ///< They are sought among so many cables.
};

ValidationPlan validation_plan_for(Accuracy accuracy, size_t family) {
  if (accuracy == Accuracy::for_search) return {0.02, 5, INFINITY, 12, 0, 0, 0};
  // The studies of a family divide the validation cables among them, but each keeps at least a quarter.
  const size_t share = std::min<size_t>(family, 4);
  return {0.005, 0.5, 1, 36 / share, 28 / share, 8 / share, 2048 / share};
}

/// The validation cables have a random stream of their own, so that the surrogate does not depend on the
/// study's seed.
constexpr SamplingPlan kTrialPlan{SamplingMethod::random, 32768, 0x7717'7137};

/// Returns uniform cables that can exist.
std::vector<Cable> trial_population(const StudyDefinition& study) {
  std::vector<Cable> cables = draw_cables(study, kTrialPlan, 0, kTrialPlan.samples);
  std::erase_if(cables,
                [&](const Cable& cable) { return status_without_variations(study, cable) != Status::ok; });
  for (size_t k = 0; k < cables.size() && !study.along.empty(); ++k)
    cables[k] = somewhere_along(study, cables[k], k);
  if (cables.empty()) cables.push_back(study.nominal);
  return cables;
}

/// Returns `plan.ordinary` cables as they were drawn, and `plan.extreme` more that are moved towards the
/// region's edge, as far as their geometry stays possible.
std::vector<Cable> ordinary_and_extreme(const SurrogateRegion& region, std::span<const Cable> population,
                                        const ValidationPlan& plan) {
  std::vector<Cable> cables;
  for (size_t i = 0; i < plan.ordinary + plan.extreme; ++i) {
    Cable& cable = cables.emplace_back(population[i % population.size()]);
    if (i < plan.ordinary) continue;
    for (const double share : {1.0, 0.8, 0.6, 0.4, 0.2}) {
      const Cable extreme = region.towards_edge(cable, share);
      if (check_geometry(extreme) != Status::ok) continue;
      cable = extreme;
      break;
    }
  }
  return cables;
}

/// This holds the validation cables of every model of a family, and the surrogate that has done best on them.
class SurrogateValidator {
 public:
  SurrogateValidator(std::span<const LinkModel> family, const ValidationPlan& plan, SurrogateRegion& region,
                     SolveCache& solves, const ForEach& for_each)
      : plan_(plan) {
    for (const LinkModel& model : family) {
      const std::vector<Cable> population = trial_population(model.study);
      region.include(population);
      Verifier& verifier = verifiers_.emplace_back(model, solves, for_each);
      verifier.add(
          ordinary_and_extreme(SurrogateRegion(input_ranges(model.study), population), population, plan));
      if (!model.study.along.empty())
        verifier.add(first_possible_cables(model.study, kTrialPlan, plan.ordinary / 3));
      // The best balanced cables are sought among those that are not validation cables already.
      const auto unseen =
          std::span(population).subspan(std::min(plan.ordinary + plan.extreme, population.size() - 1));
      const auto searched =
          unseen.first(std::min(plan.searched / (model.study.along.empty() ? 1 : 8), unseen.size()));
      searched_.emplace_back(searched.begin(), searched.end());
      accuracy_target = {
          std::max(accuracy_target.length, model.study.nominal.length),
          std::min(accuracy_target.near_conversion, verifier.weakest_conversion(Curve::near_conversion)),
          std::min(accuracy_target.far_conversion, verifier.weakest_conversion(Curve::far_conversion))};
    }
  }

  void add_to_first(std::vector<Cable> cables) { verifiers_.front().add(std::move(cables)); }

  /// Measures a surrogate's error, and keeps a copy as `best` if it is the least so far. The first call also
  /// adds the best balanced cables, because finding them cheaply takes a surrogate.
  void consider(const FieldSurrogate& surrogate) {
    const auto candidate = std::make_shared<const FieldSurrogate>(surrogate);
    SurrogateErrors largest;
    for (size_t i = 0; i < verifiers_.size(); ++i) {
      verifiers_[i].use(candidate);
      if (!best) verifiers_[i].add_best_balanced(searched_[i], plan_.best_balanced);
      largest.include(verifiers_[i].largest_errors());
    }
    if (!best || largest.share_of_allowed < errors.share_of_allowed)
      std::tie(best, errors) = std::pair(candidate, largest);
  }

  /// Switches every verifier to `best`, and counts the validation cables that it covers.
  uint64_t checked() {
    uint64_t count = 0;
    for (Verifier& verifier : verifiers_) {
      verifier.use(best);
      count += verifier.count();
    }
    return count;
  }

  AccuracyTarget accuracy_target{0, 1, 1};
  std::shared_ptr<const FieldSurrogate> best;
  SurrogateErrors errors;

 private:
  ValidationPlan plan_;
  std::vector<Verifier> verifiers_;
  std::vector<std::vector<Cable>> searched_;
};

/// A surrogate that fails only at the edges of its region can still serve the middle, and leave the rest to
/// direct solves.
void shrink_region_until_accurate(SurrogateValidator& validator, const SurrogateRegion& region,
                                  std::span<const Cable> population, const ValidationPlan& plan) {
  // Each share is the fraction of the cables that the smaller region still holds.
  for (const double share : {0.999, 0.99, 0.9}) {
    if (!validator.best || validator.errors.share_of_allowed <= plan.allowed_error) return;
    const SurrogateRegion middle = region.shrunk(population, share);
    std::vector<Cable> inside;
    std::ranges::copy_if(population | std::views::reverse, std::back_inserter(inside),
                         [&](const Cable& cable) { return middle.holds(cable); });
    if (inside.empty()) return;
    validator.add_to_first(ordinary_and_extreme(middle, inside, plan));
    FieldSurrogate restricted = *validator.best;
    restricted.restrict_to(middle);
    validator.consider(restricted);
  }
}

}  // namespace

Acceleration build_verified_surrogate(std::span<const LinkModel> family, std::span<const InputRange> ranges,
                                      const SurrogateDemands& demands, SolveCache& solves,
                                      const ForEach& for_each) {
  const ValidationPlan plan = validation_plan_for(demands.accuracy, family.size());
  const LinkModel& middle = family[family.size() / 2];
  SurrogateRegion region(ranges, std::span(&middle.study.nominal, 1));
  SurrogateValidator validator(family, plan, region, solves, for_each);

  // A term's size only estimates the error in the results. So each round divides the tolerance on the terms
  // by 3, until the measured error is small enough or the rounds or the solves run out.
  constexpr int kRounds = 6;
  FieldSolver solver = middle.section.field();
  solver.remember_in(solves);
  FieldSurrogate growing(solver, middle.study.nominal, region, validator.accuracy_target);
  double tolerance = plan.first_tolerance;
  for (int round = 0; round < kRounds && growing.refine(tolerance, demands.max_solves, for_each);
       ++round, tolerance /= 3) {
    validator.consider(growing);
    if (validator.errors.share_of_allowed <= plan.aimed_error) break;
  }
  if (family.size() == 1 && validator.errors.share_of_allowed > plan.allowed_error)
    shrink_region_until_accurate(validator, region, trial_population(middle.study), plan);

  const SurrogateErrors& errors = validator.errors;
  const bool passed = validator.best && validator.errors.share_of_allowed <= plan.allowed_error;
  return {passed ? validator.best : nullptr,
          SurrogateCheck{passed, growing.solves(), validator.checked(), errors.loss, errors.impedance,
                         errors.delay, errors.skew},
          passed ? ""
                 : "no surrogate of the cross-section came within 0.1 dB, or as close in impedance, delay "
                   "and skew, so the run falls back to direct solves of every cable"};
}

}  // namespace twinyield
