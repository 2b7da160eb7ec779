#include "engine/surrogate/verifier.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace twinyield {
namespace {

constexpr double kLossThatMatters = 80;

LinkModel remembering(LinkModel model, SolveCache& solves) {
  model.section.remember_in(solves);
  return model;
}

}  // namespace

Verifier::Verifier(const LinkModel& model, SolveCache& solves, const ForEach& for_each)
    : direct_(remembering(model, solves)), fitted_(direct_), for_each_(for_each) {
  if (model.study.nominal.type == CableType::twinax)
    conversions_ = {Loss::near_conversion, Loss::far_conversion};
  for (const Loss loss : {Loss::insertion, Loss::reflection}) direct_.add_loss(loss);
  for (const Loss loss : conversions_) direct_.add_loss(loss);
  direct_.expansion = nullptr;
  fitted_.losses = direct_.losses;
}

void Verifier::add(std::vector<Cable> cables) {
  Outcomes truth = std::make_unique<Batch>(direct_, for_each_)->solve_the_solvable(cables);
  validation_cables_.push_back({std::move(cables), std::move(truth)});
}

void Verifier::add_best_balanced(std::vector<Cable> cables, size_t count) {
  const Outcomes predicted = std::make_unique<Batch>(fitted_, for_each_)->solve_the_solvable(cables);
  std::vector<Cable> chosen;
  for (const Loss loss : conversions_) {
    const Outcomes::Row& worst = predicted.worst[static_cast<size_t>(loss)];
    std::vector<size_t> order(cables.size());
    std::iota(order.begin(), order.end(), 0);
    std::erase_if(order, [&](size_t k) { return worst[k] >= kLossThatMatters; });
    std::ranges::stable_sort(order, std::greater(), [&](size_t k) { return worst[k]; });
    for (size_t i = 0; i < std::min(count, order.size()); ++i) chosen.push_back(cables[order[i]]);
  }
  add(std::move(chosen));
}

double Verifier::faintest(Loss loss) const {
  const Outcomes::Row& worst = validation_cables_.front().truth.worst[static_cast<size_t>(loss)];
  return worst.empty() ? 1 : std::pow(10, -std::min(std::ranges::max(worst), kLossThatMatters) / 20);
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
  for (const auto& [cables, truth] : validation_cables_) {
    std::vector<Cable> solved = cables;
    const Outcomes& fitted = batch->solve_the_solvable(solved);
    // A surrogate that loses a cable which the field solver can solve is of no use.
    if (solved.size() < cables.size()) return kLossCap;
    for (size_t k = 0; k < cables.size(); ++k) error = std::max(error, error_of(fitted, truth, k));
  }
  return error;
}

double Verifier::error_of(const Outcomes& fitted, const Outcomes& truth, size_t k) const {
  const StudyDefinition& study = direct_.study;
  double error = 0;
  for (const Loss loss : direct_.losses) {
    const auto [least, greatest] =
        std::minmax(fitted.worst[static_cast<size_t>(loss)][k], truth.worst[static_cast<size_t>(loss)][k]);
    if (least < kLossThatMatters && is_in_decibels(loss)) error = std::max(error, greatest - least);
  }
  for (size_t l = 0; l < study.limits.size(); ++l) {
    const Limit& limit = study.limits[l];
    if (limit.curve == nullptr || !is_in_decibels(limit.curve->loss)) continue;
    const auto loss_at_margin = [&](const Outcomes& outcomes) {
      const auto f = std::ranges::find(study.judged_frequencies, outcomes.margin_frequencies[l][k]) -
                     study.judged_frequencies.begin();
      return std::isinf(limit.low[f]) ? limit.high[f] - outcomes.margins[l][k]
                                      : limit.low[f] + outcomes.margins[l][k];
    };
    if (std::min(loss_at_margin(fitted), loss_at_margin(truth)) >= kLossThatMatters) continue;
    error = std::max(error, std::abs(fitted.margins[l][k] - truth.margins[l][k]));
  }
  return error;
}

}  // namespace twinyield
