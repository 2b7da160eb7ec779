#include "analysis/verified_surrogate.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <ranges>

#include "analysis/batch.h"
#include "analysis/population.h"
#include "section/field/surrogate.h"

namespace twinyield {
namespace {

/// In dB. The margin between them is for the cables that were not checked.
constexpr double kAllowedError = 0.1;
constexpr double kAimedError = 0.05;
constexpr double kLossThatMatters = 80;

constexpr size_t kOrdinary = 36;
constexpr size_t kExtreme = 28;
constexpr size_t kBestBalanced = 8;  ///< At each end.

/// Possible cables from a stream of their own, so that the surrogate does not depend on the study's seed.
std::vector<Cable> trial_population(const StudyDefinition& study) {
  constexpr SamplingPlan kPlan{SamplingMethod::random, 32768, 0x7717'7137};
  std::vector<Cable> cables = first_possible_cables(study, kPlan, kPlan.samples);
  if (cables.empty()) cables.push_back(study.nominal);
  return cables;
}

std::vector<Cable> ordinary_and_extreme(const SurrogateRegion& region, std::span<const Cable> population) {
  std::vector<Cable> cables;
  for (size_t i = 0; i < kOrdinary + kExtreme; ++i) {
    Cable& cable = cables.emplace_back(population[i % population.size()]);
    if (i < kOrdinary) continue;
    for (const double share : {1.0, 0.8, 0.6, 0.4, 0.2}) {
      const Cable extreme = region.towards_edge(cable, share);
      if (check_geometry(extreme) != Status::ok) continue;
      cable = extreme;
      break;
    }
  }
  return cables;
}

/// Cables beside what direct solves make of them.
struct Witnesses {
  std::vector<Cable> cables;
  Outcomes truth;
};

class Verifier {
 public:
  /// Skew follows from the conversion, so that is checked whether or not the study keeps it.
  Verifier(const LinkModel& model, const ForEach& for_each)
      : direct_(model), fitted_(model), for_each_(for_each) {
    if (model.study.nominal.type == CableType::twinax)
      conversions_ = {Loss::near_conversion, Loss::far_conversion};
    for (const Loss loss : {Loss::insertion, Loss::reflection}) direct_.add_loss(loss);
    for (const Loss loss : conversions_) direct_.add_loss(loss);
    fitted_.losses = direct_.losses;
  }

  void add(std::vector<Cable> cables) {
    Outcomes truth = std::make_unique<Batch>(direct_, for_each_)->solve(cables);
    witnesses_.push_back({std::move(cables), std::move(truth)});
  }

  void use(std::shared_ptr<const SectionExpansion> surrogate) { fitted_.expansion = std::move(surrogate); }

  void add_best_balanced(std::span<const Cable> population) {
    constexpr size_t kSearched = 2048;
    const auto unseen = population.subspan(std::min(kOrdinary + kExtreme, population.size() - 1));
    const auto searched = unseen.first(std::min(kSearched, unseen.size()));
    const Outcomes predicted = std::make_unique<Batch>(fitted_, for_each_)->solve(searched);
    std::vector<Cable> chosen;
    for (const Loss loss : conversions_) {
      const Outcomes::Row& worst = predicted.worst[static_cast<size_t>(loss)];
      std::vector<size_t> order(searched.size());
      std::iota(order.begin(), order.end(), 0);
      std::erase_if(order, [&](size_t k) { return worst[k] >= kLossThatMatters; });
      std::ranges::stable_sort(order, std::greater(), [&](size_t k) { return worst[k]; });
      for (size_t i = 0; i < std::min(kBestBalanced, order.size()); ++i) chosen.push_back(searched[order[i]]);
    }
    add(std::move(chosen));
  }

  /// The least amplitude of a conversion among the first cables, down to where it no longer matters.
  [[nodiscard]] double faintest(Loss loss) const {
    const Outcomes::Row& worst = witnesses_.front().truth.worst[static_cast<size_t>(loss)];
    return worst.empty() ? 1 : std::pow(10, -std::min(std::ranges::max(worst), kLossThatMatters) / 20);
  }

  /// Of those that the surrogate answers for.
  [[nodiscard]] uint64_t count() const {
    uint64_t cables = 0;
    for (const Witnesses& group : witnesses_) {
      cables += std::ranges::count_if(group.cables, [&](const Cable& cable) {
        return !fitted_.expansion || fitted_.expansion->covers(cable);
      });
    }
    return cables;
  }

  [[nodiscard]] double largest_error() const {
    double error = 0;
    const auto batch = std::make_unique<Batch>(fitted_, for_each_);
    for (const auto& [cables, truth] : witnesses_) {
      const Outcomes& fitted = batch->solve(cables);
      for (size_t k = 0; k < cables.size(); ++k) error = std::max(error, error_of(fitted, truth, k));
    }
    return error;
  }

 private:
  [[nodiscard]] double error_of(const Outcomes& fitted, const Outcomes& truth, size_t k) const {
    const StudyDefinition& study = direct_.study;
    double error = 0;
    for (const Loss loss : direct_.losses) {
      const auto [least, greatest] =
          std::minmax(fitted.worst[static_cast<size_t>(loss)][k], truth.worst[static_cast<size_t>(loss)][k]);
      if (least < kLossThatMatters) error = std::max(error, greatest - least);
    }
    for (size_t l = 0; l < study.limits.size(); ++l) {
      const Limit& limit = study.limits[l];
      if (limit.curve == nullptr) continue;
      const auto loss_at_margin = [&](const Outcomes& outcomes) {
        const auto f = std::ranges::lower_bound(study.frequencies, outcomes.margin_frequencies[l][k]) -
                       study.frequencies.begin();
        return std::isinf(limit.low[f]) ? limit.high[f] - outcomes.margins[l][k]
                                        : limit.low[f] + outcomes.margins[l][k];
      };
      if (std::min(loss_at_margin(fitted), loss_at_margin(truth)) >= kLossThatMatters) continue;
      error = std::max(error, std::abs(fitted.margins[l][k] - truth.margins[l][k]));
    }
    return error;
  }

  LinkModel direct_;
  LinkModel fitted_;
  const ForEach& for_each_;
  std::vector<Loss> conversions_;
  std::vector<Witnesses> witnesses_;
};

}  // namespace

SurrogateCheck install_verified_surrogate(LinkModel& model, const ForEach& for_each) {
  const StudyDefinition& study = model.study;
  const std::vector<Cable> population = trial_population(study);
  const SurrogateRegion region(input_ranges(study), population);
  Verifier verifier(model, for_each);
  verifier.add(ordinary_and_extreme(region, population));
  const Sensitivity sensitivity{study.nominal.length, verifier.faintest(Loss::near_conversion),
                                verifier.faintest(Loss::far_conversion)};

  // Beyond half as many solves as cables, it is no longer worth the wait.
  const size_t most_solves = std::clamp<uint64_t>(study.sampling.samples / 2, 1500, 20000);
  constexpr int kRounds = 6;
  FieldSurrogate growing(model.section.field(), study.nominal, region, sensitivity);
  SurrogateCheck check;
  std::shared_ptr<const FieldSurrogate> best;
  const auto consider = [&](const FieldSurrogate& surrogate) {
    const auto candidate = std::make_shared<const FieldSurrogate>(surrogate);
    verifier.use(candidate);
    if (!best) verifier.add_best_balanced(population);
    const double error = verifier.largest_error();
    if (best && error >= check.error) return false;
    best = candidate;
    check.error = error;
    return error <= kAimedError;
  };
  double tolerance = 0.005;
  for (int round = 0; round < kRounds && growing.refine(tolerance, most_solves, for_each);
       ++round, tolerance /= 3) {
    if (consider(growing)) break;
  }
  // What fails only at the edges can still serve the middle, and leave the rest to direct solves.
  for (const double share : {0.999, 0.99, 0.9}) {
    if (!best || check.error <= kAllowedError) break;
    const SurrogateRegion middle = region.shrunk(population, share);
    std::vector<Cable> inside;
    std::ranges::copy_if(population | std::views::reverse, std::back_inserter(inside),
                         [&](const Cable& cable) { return middle.holds(cable); });
    if (inside.empty()) break;
    verifier.add(ordinary_and_extreme(middle, inside));
    FieldSurrogate restricted = *best;
    restricted.restrict_to(middle);
    consider(restricted);
  }
  verifier.use(best);
  if (check.error <= kAllowedError) model.expansion = best;
  check.used = model.expansion != nullptr;
  check.solves = growing.solves();
  check.checked = verifier.count();
  return check;
}

}  // namespace twinyield
