#include "analyses/fitting/plant_check.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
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

}  // namespace

LikelyPlants likely_plants(const Calibration& calibration, const StudyDefinition& calibrated,
                           JobControl& control) {
  const Unknowns& unknowns = calibration.unknowns();
  const std::vector<Gaussian>& likely = calibration.process().likely;
  // Together they take as many cables as the run does, within these bounds.
  const uint64_t total = std::clamp<uint64_t>(calibrated.sampling.samples, 400, 10'000);
  const auto plants = std::max<uint64_t>(static_cast<uint64_t>(std::sqrt(total)), 40);
  const uint64_t each = (total / plants + calibrated.pairs() - 1) / calibrated.pairs() * calibrated.pairs();
  const SamplingPlan plan{SamplingMethod::sobol, plants * each, derive_key(calibrated.sampling.seed, 0xf17)};
  std::vector<Cable> cables = draw_cables(calibrated, plan, 0, plan.samples);
  const MatrixXd standard = standardised(unknowns, cables);
  const bool moves_losses = has_limit_on_loss(calibrated);
  for (uint64_t plant = 0; plant < plants; ++plant) {
    const Gaussian& process = likely[plant * likely.size() / plants];
    const MatrixXd spread = process.covariance.llt().matrixL();
    for (uint64_t k = plant * each; k < (plant + 1) * each; ++k) {
      const VectorXd scores = process.mean + spread * standard.col(static_cast<Index>(k));
      unknowns.set_scores(cables[k], scores);
      Index place = unknowns.size() - std::ssize(unknowns.stated());
      for (const StatedValue& stated : unknowns.stated()) {
        if (moves_losses && stated.is_of_plant()) stated.set(cables[k], scores[place]);
        ++place;
      }
      // A normal tail may reach below a size of zero, where the calibrated study's is cut.
      for (const Input& input : inputs()) {
        if (input.low == 0 && input.get(cables[k]) < 0 && input.prerequisite != Prerequisite::own_value)
          input.set(cables[k], 0);
      }
    }
  }
  const auto margins_in = [&](const StudyDefinition& study, std::span<const Cable> all) {
    Engine engine(study);
    control.prepare(engine, {plan.samples, Accuracy::for_search});
    std::vector<Margins> margins(plants);
    uint64_t done = 0;
    control.solve_blocks(done, plants, [&](uint64_t plant) -> JobControl::Delivery {
      const auto own = all.subspan(plant * each, each);
      margins[plant] = trial_margins(engine, {own.begin(), own.end()});
      return [&, plant] { control.report(plant + 1, plants); };
    });
    return margins;
  };
  StudyDefinition study = spanning(calibrated, cables);
  LikelyPlants found;
  if (!study.conditions.empty()) found.in_conditions.push_back(margins_in(study, cables));
  for (const Condition& condition : std::exchange(study.conditions, {}))
    found.in_conditions.push_back(margins_in(in_condition(study, condition), condition.applied_to(cables)));
  found.as_written = margins_in(study, cables);
  return found;
}

}  // namespace twinyield
