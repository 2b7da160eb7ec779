#include "engine/surrogate/verifier.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace twinyield {
namespace {

/// A loss above this many dB is not compared. Its wave has under 1e-4 of the incident amplitude, so a
/// negligible absolute error would be a large one in dB.
constexpr double kHighestCheckedLoss = 80;

LinkModel remembering(LinkModel model, SolveCache& solves) {
  model.section.remember_in(solves);
  return model;
}

}  // namespace

Verifier::Verifier(const LinkModel& model, SolveCache& solves, const ForEach& for_each)
    : direct_(remembering(model, solves)), fitted_(direct_), for_each_(for_each) {
  if (model.study.nominal.type == CableType::twinax)
    conversions_ = {Curve::near_conversion, Curve::far_conversion};
  for (const Curve curve : {Curve::insertion, Curve::reflection}) direct_.add_curve(curve);
  for (const Curve curve : conversions_) direct_.add_curve(curve);
  direct_.expansion = nullptr;
  fitted_.curves = direct_.curves;
}

void Verifier::add(std::vector<Cable> cables) {
  Outcomes direct = std::make_unique<Batch>(direct_, for_each_)->solve_the_solvable(cables);
  validation_cables_.push_back({std::move(cables), std::move(direct)});
}

void Verifier::add_best_balanced(std::vector<Cable> cables, size_t count) {
  const Outcomes predicted = std::make_unique<Batch>(fitted_, for_each_)->solve_the_solvable(cables);
  std::vector<Cable> chosen;
  for (const Curve curve : conversions_) {
    const Outcomes::Row& worst = predicted.worst[static_cast<size_t>(curve)];
    std::vector<size_t> order(cables.size());
    std::iota(order.begin(), order.end(), 0);
    std::erase_if(order, [&](size_t k) { return worst[k] >= kHighestCheckedLoss; });
    std::ranges::stable_sort(order, std::greater(), [&](size_t k) { return worst[k]; });
    for (size_t i = 0; i < std::min(count, order.size()); ++i) chosen.push_back(cables[order[i]]);
  }
  add(std::move(chosen));
}

double Verifier::weakest_conversion(Curve curve) const {
  const Outcomes::Row& worst = validation_cables_.front().direct.worst[static_cast<size_t>(curve)];
  return worst.empty() ? 1 : std::pow(10, -std::min(std::ranges::max(worst), kHighestCheckedLoss) / 20);
}

uint64_t Verifier::count() const {
  uint64_t cables = 0;
  for (const ValidationCables& group : validation_cables_) {
    cables += std::ranges::count_if(group.cables, [&](const Cable& cable) {
      return !fitted_.expansion || fitted_.expansion->covers(cable);
    });
  }
  return cables;
}

double Verifier::largest_error() const {
  double error = 0;
  const auto batch = std::make_unique<Batch>(fitted_, for_each_);
  for (const auto& [cables, direct] : validation_cables_) {
    std::vector<Cable> solved = cables;
    const Outcomes& fitted = batch->solve_the_solvable(solved);
    // A surrogate that loses a cable which the field solver can solve is of no use.
    if (solved.size() < cables.size()) return kLossCap;
    for (size_t k = 0; k < cables.size(); ++k) error = std::max(error, error_of(fitted, direct, k));
  }
  return error;
}

double Verifier::error_of(const Outcomes& fitted, const Outcomes& direct, size_t k) const {
  const StudyDefinition& study = direct_.study;
  double error = 0;
  for (const Curve curve : direct_.curves) {
    const auto [least, greatest] =
        std::minmax(fitted.worst[static_cast<size_t>(curve)][k], direct.worst[static_cast<size_t>(curve)][k]);
    if (least < kHighestCheckedLoss && is_in_decibels(curve)) error = std::max(error, greatest - least);
  }
  for (size_t l = 0; l < study.limits.size(); ++l) {
    const Limit& limit = study.limits[l];
    if (limit.curve_metric == nullptr || !is_in_decibels(limit.curve_metric->curve)) continue;
    // Only the margin is stored, so the loss is recovered from the limit line at the margin's frequency.
    const auto loss_at_margin = [&](const Outcomes& outcomes) {
      const auto f = std::ranges::find(study.evaluated_frequencies, outcomes.margin_frequencies[l][k]) -
                     study.evaluated_frequencies.begin();
      return std::isinf(limit.low[f]) ? limit.high[f] - outcomes.margins[l][k]
                                      : limit.low[f] + outcomes.margins[l][k];
    };
    if (std::min(loss_at_margin(fitted), loss_at_margin(direct)) >= kHighestCheckedLoss) continue;
    error = std::max(error, std::abs(fitted.margins[l][k] - direct.margins[l][k]));
  }
  return error;
}

}  // namespace twinyield
