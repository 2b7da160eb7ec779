#include "analyses/fitting/plant_check.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "engine/population.h"
#include "study/conditions.h"

namespace twinyield {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// Returns the cables' scores with no mean, a spread of 1 and no correlation, a column for each. A score that
/// does not vary among them is drawn afresh.
MatrixXd standardised(const Unknowns& unknowns, std::span<const Cable> cables) {
  MatrixXd scores(unknowns.size(), cables.size());
  for (Index k = 0; k < scores.cols(); ++k) scores.col(k) = unknowns.scores_of(cables[k]);
  uint64_t position = 0;
  for (Index i = 0; i < scores.rows(); ++i) {
    // A trace of noise also parts two inputs that are tied exactly.
    const double range = scores.row(i).maxCoeff() - scores.row(i).minCoeff();
    for (double& score : scores.row(i)) score += (range > 0 ? 1e-6 * range : 1) * next_normal(position);
  }
  scores.colwise() -= VectorXd(scores.rowwise().mean());
  MatrixXd(scores * scores.transpose() / static_cast<double>(scores.cols()))
      .llt()
      .matrixL()
      .solveInPlace(scores);
  return scores;
}

bool has_limit_on_loss(const StudyDefinition& study) {
  return std::ranges::any_of(study.limits,
                             [](const Limit& limit) { return limit.metric->is_insertion_loss(); });
}

/// Returns the study with distributions that span these cables, so that a surrogate can cover them.
StudyDefinition spanning(StudyDefinition study, std::span<const Cable> cables) {
  std::erase_if(study.varied,
                [](const VariedInput& varied) { return varied.input->part != Part::variation; });
  study.correlations.clear();
  study.copula = {};
  study.gauges.clear();
  if (study.assembly)
    study.assembly = {study.pairs(),
                      AssemblySampler::from(study.pairs(), {}, {}).value_or(AssemblySampler())};
  for (const Input& input : inputs()) {
    std::vector<double> values;
    for (const Cable& cable : cables) {
      if (missing_prerequisite(input, cable).empty() && input.allows(input.get(cable)))
        values.push_back(input.get(cable));
    }
    if (values.empty()) continue;
    if (std::ranges::min(values) < std::ranges::max(values)) {
      study.varied.push_back({&input, Distribution::measured(std::move(values)), input.key, {}});
    } else {
      input.set(study.nominal, values.front());
    }
  }
  return study;
}

/// One set of drawn cables, which can be given the process and the changes of any plant.
class PlantCables {
 public:
  /// Returns what the changes add to the scores of a cable, which is like the explained reel at this place.
  using ShiftOf = std::function<VectorXd(Index reel, const PlantState&)>;

  PlantCables(const Calibration& calibration, const StudyDefinition& calibrated)
      : unknowns_(calibration.unknowns()),
        pairs_(calibrated.pairs()),
        moves_losses_(has_limit_on_loss(calibrated)) {
    // Together they take as many cables as the run does, within these bounds.
    const uint64_t total = std::clamp<uint64_t>(calibrated.sampling.samples, 400, 10'000);
    plants = std::max<uint64_t>(static_cast<uint64_t>(std::sqrt(total)), 40);
    each = (total / plants + pairs_ - 1) / pairs_ * pairs_;
    const SamplingPlan plan{SamplingMethod::sobol, plants * each,
                            derive_key(calibrated.sampling.seed, 0xf17)};
    drawn_ = draw_cables(calibrated, plan, 0, plan.samples);
    standard_ = standardised(unknowns_, drawn_);
  }

  /// Returns `each` cables of each of `plants` among `states`. They take after the `reels` evenly.
  [[nodiscard]] std::vector<Cable> of(std::span<const PlantState> states, std::span<const Index> reels,
                                      const ShiftOf& shift_of) const {
    std::vector<Cable> cables = drawn_;
    for (uint64_t plant = 0; plant < plants; ++plant) {
      const PlantState& state = states[plant * states.size() / plants];
      const MatrixXd spread = state.plant.covariance.llt().matrixL();
      for (uint64_t k = plant * each; k < (plant + 1) * each; ++k) {
        const VectorXd scores = state.plant.mean + spread * standard_.col(static_cast<Index>(k));
        set_scores(cables[k], scores + shift_of(reels[evenly_chosen(k / pairs_, reels.size())], state));
      }
    }
    return cables;
  }

  uint64_t plants, each;

 private:
  void set_scores(Cable& cable, const VectorXd& scores) const {
    unknowns_.set_scores(cable, scores);
    Index place = unknowns_.first_stated();
    for (const StatedValue& stated : unknowns_.stated()) {
      if (moves_losses_ && stated.is_of_plant()) stated.set(cable, scores[place]);
      ++place;
    }
    // A normal tail may reach below a size of zero, where the calibrated study's is cut.
    for (const Input& input : inputs()) {
      if (input.low == 0 && input.get(cable) < 0 && input.prerequisite != Prerequisite::own_value)
        input.set(cable, 0);
    }
  }

  const Unknowns& unknowns_;
  uint64_t pairs_;
  bool moves_losses_;
  std::vector<Cable> drawn_;
  MatrixXd standard_;
};

/// The sets of cables whose yields tell what the changes cost, in the order of LikelyPlants.
std::vector<std::vector<Cable>> cables_for_costs(const Calibration& calibration, const PlantCables& cables,
                                                 std::span<const Index> all) {
  const std::span likeliest(&calibration.process().likeliest, 1);
  const auto as_made = [&](Index reel, const PlantState& state) { return calibration.shift_of(reel, state); };
  const auto as_now = [&](Index reel, const PlantState& state) {
    return calibration.shift_of(reel, state, &Pattern::weights_now);
  };
  std::vector<std::vector<Cable>> sets{cables.of(likeliest, all, as_made)};
  for (const Change& change : calibration.changes()) {
    const Index own = &change - calibration.changes().data();
    std::vector<Index> reels;
    std::ranges::copy_if(all, std::back_inserter(reels),
                         [&](Index reel) { return change.pattern.weights[reel] > 0; });
    for (const double weight : {0, 1}) {
      sets.push_back(cables.of(likeliest, reels, [&](Index reel, const PlantState& state) -> VectorXd {
        return as_made(reel, state) +
               (weight - change.pattern.weights[reel]) * state.shifts[own] * change.suspect.direction;
      }));
    }
  }
  if (std::ranges::none_of(calibration.changes(),
                           [](const Change& change) { return change.pattern.from.has_value(); }))
    return sets;
  sets.push_back(cables.of(likeliest, all, as_now));
  sets.push_back(cables.of(calibration.process().likely, all, as_now));
  return sets;
}

void add_costs(std::span<const Margins> margins, size_t plants, size_t changes, LikelyPlants& found) {
  std::vector<double> shares;
  shares.reserve(margins.size());
  for (const Margins& own : margins) shares.push_back(passing_share(own));
  const auto of_set = [&](size_t set) { return std::span(shares).subspan(set * plants, plants); };
  const auto yield_of = [&](size_t set) {
    return std::accumulate(of_set(set).begin(), of_set(set).end(), 0.0) / static_cast<double>(plants);
  };
  found.yield = yield_of(0);
  for (size_t j = 0; j < changes; ++j) found.costs.push_back({yield_of(1 + 2 * j), yield_of(2 + 2 * j)});
  if (shares.size() == (1 + 2 * changes) * plants) return;
  found.yield_now = yield_of(1 + 2 * changes);
  std::ranges::copy(of_set(2 + 2 * changes), std::back_inserter(found.yields_now));
}

}  // namespace

LikelyPlants likely_plants(const Calibration& calibration, const StudyDefinition& calibrated,
                           JobControl& control) {
  const PlantCables source(calibration, calibrated);
  std::vector<Index> all(std::ranges::count_if(calibration.reels(),
                                               [](const FittedReel& reel) { return reel.row.is_explained; }));
  std::iota(all.begin(), all.end(), 0);
  const std::vector<Cable> cables =
      source.of(calibration.process().likely, all,
                [&](Index reel, const PlantState& state) { return calibration.shift_of(reel, state); });
  const auto margins_in = [&](const StudyDefinition& study, std::span<const Cable> many) {
    Engine engine(study);
    control.prepare(engine, {many.size(), Accuracy::for_search});
    std::vector<Margins> margins(many.size() / source.each);
    uint64_t done = 0;
    control.solve_blocks(done, margins.size(), [&](uint64_t plant) -> JobControl::Delivery {
      const auto own = many.subspan(plant * source.each, source.each);
      margins[plant] = trial_margins(engine, {own.begin(), own.end()});
      return [&, plant] { control.report(plant + 1, margins.size()); };
    });
    return margins;
  };
  LikelyPlants found;
  if (!calibration.changes().empty()) {
    std::vector<Cable> joined;
    for (const std::vector<Cable>& set : cables_for_costs(calibration, source, all))
      joined.insert(joined.end(), set.begin(), set.end());
    add_costs(margins_in(spanning(calibrated, joined), joined), source.plants, calibration.changes().size(),
              found);
  }
  StudyDefinition study = spanning(calibrated, cables);
  if (!study.conditions.empty()) found.in_conditions.push_back(margins_in(study, cables));
  for (const Condition& condition : std::exchange(study.conditions, {}))
    found.in_conditions.push_back(margins_in(in_condition(study, condition), condition.applied_to(cables)));
  found.as_written = margins_in(study, cables);
  return found;
}

}  // namespace twinyield
