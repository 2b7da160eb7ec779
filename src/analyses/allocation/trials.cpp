#include "analyses/allocation/trials.h"

#include <algorithm>
#include <cmath>

#include "engine/population.h"
#include "engine/threads.h"
#include "stats/scans.h"
#include "study/spreads.h"

namespace twinyield {
namespace {

/// A cable that cannot exist or be solved scores as if it failed by three standard deviations. The score must
/// be finite, because the search averages scores.
constexpr double kScoreOfImpossible = -3;

/// This keeps the cables with the lowest values of some number, in bounded memory.
class Lowest {
 public:
  explicit Lowest(size_t count) : count_(count) {}

  void add(double value, uint64_t cable) {
    entries_.emplace_back(value, cable);
    if (entries_.size() > 2 * count_) trim();
  }

  void insert_into(std::set<uint64_t>& cables) {
    trim();
    for (const auto& [value, cable] : entries_) cables.insert(cable);
  }

 private:
  void trim() {
    if (entries_.size() <= count_) return;
    std::ranges::nth_element(entries_, entries_.begin() + static_cast<ptrdiff_t>(count_));
    entries_.resize(count_);
  }

  size_t count_;
  std::vector<std::pair<double, uint64_t>> entries_;
};

}  // namespace

Trials::Trials(const ToleranceGroups& groups, JobControl& control, uint64_t expected_cables)
    : groups_(groups), control_(control), expected_cables_(expected_cables) {}

StudyDefinition Trials::study_at(const LogFactors& log_factors) const {
  StudyDefinition study = groups_.study().definition();
  for (size_t i = 0; i < log_factors.size(); ++i) {
    if (log_factors[i] == 0) continue;
    for (const VariedInput* member : groups_.all()[i].members)
      scale_spread(study, member->source, std::exp(log_factors[i]));
  }
  // The search needs only the margins.
  study.output.metrics.clear();
  study.output.scalars.clear();
  study.output.curves = false;
  return study;
}

void Trials::cover(const LogFactors& log_factors, Accuracy accuracy) {
  const bool good_enough = accuracy == Accuracy::for_search || accuracy_ == accuracy;
  if (engine_ && good_enough && std::ranges::equal(log_factors, covered_, std::less_equal())) return;
  engine_ = std::make_unique<Engine>(study_at(log_factors));
  control_.notice(engine_->accelerate(control_.solves, control_.set_up_loop(), accuracy).warning);
  covered_ = log_factors;
  accuracy_ = accuracy;
}

Trials::Margins Trials::margins_at(const StudyDefinition& study, std::span<const double> points) {
  Margins margins = engine_->evaluate(cables_at(study, points, points.size() / study.varied.size())).margins;
  for (std::vector<double>& column : margins)
    std::ranges::replace_if(column, [](double margin) { return std::isnan(margin); }, -HUGE_VAL);
  return margins;
}

void Trials::find_scales(const Margins& margins) {
  scales_.clear();
  for (std::vector<double> possible : margins) {
    std::erase_if(possible, [](double margin) { return std::isinf(margin); });
    if (possible.empty()) possible = {0};
    const RowSums row = sum_about(possible, possible[0]);
    const auto count = static_cast<double>(possible.size());
    const double deviation = std::sqrt(std::max(row.sum_of_squares / count - square(row.sum / count), 0.0));
    // The floors keep a margin that does not vary from causing a division by zero.
    scales_.push_back(std::max({deviation, 1e-6 * std::abs(std::ranges::max(possible)), 1e-30}));
  }
}

double Trials::score_of(const Margins& margins, size_t cable) const {
  if (std::isinf(margins[0][cable])) return kScoreOfImpossible;
  double score = HUGE_VAL;
  for (size_t l = 0; l < margins.size(); ++l) score = std::min(score, margins[l][cable] / scales_[l]);
  return score;
}

void Trials::count(uint64_t cables) {
  solved_cables_ += cables;
  control_.report(solved_cables_, std::max(expected_cables_, solved_cables_ + solved_cables_ / 10));
}

Screening Trials::screen(const LogFactors& log_factors, const SamplingPlan& plan, size_t kept) {
  const StudyDefinition study = study_at(log_factors);
  const uint64_t block = engine_->cables_per_block();
  find_scales(margins_at(study, draw_points(study, plan, 0, 4 * kTileSize)));
  Screening found{0, 0, std::vector<uint64_t>(study.limits.size()), {}};
  Lowest in_all(kept);
  std::vector<Lowest> by_limit(study.limits.size(), Lowest(kept / 2 / study.limits.size()));
  uint64_t next = 0;
  control_.solve_blocks(
      next, (plan.samples + block - 1) / block, [&](uint64_t index) -> JobControl::Delivery {
        const uint64_t first = index * block;
        return [&, first,
                margins = margins_at(
                    study, draw_points(study, plan, first, std::min(block, plan.samples - first)))] {
          for (size_t k = 0; k < margins[0].size(); ++k) {
            const double score = score_of(margins, k);
            in_all.add(score, first + k);
            found.failed += score < 0 ? 1 : 0;
            found.impossible += std::isinf(margins[0][k]) ? 1 : 0;
            for (size_t l = 0; l < margins.size() && !std::isinf(margins[0][k]); ++l) {
              by_limit[l].add(margins[l][k], first + k);
              found.failed_by_limit[l] += margins[l][k] < 0 ? 1 : 0;
            }
          }
          count(margins[0].size());
        };
      });
  in_all.insert_into(found.worst);
  for (Lowest& lowest : by_limit) lowest.insert_into(found.worst);
  return found;
}

void Trials::watch(const SamplingPlan& plan, const std::set<uint64_t>& cables) {
  watched_.clear();
  for (const uint64_t cable : cables)
    std::ranges::copy(draw_points(groups_.study().definition(), plan, cable, 1),
                      std::back_inserter(watched_));
}

std::vector<double> Trials::scores(const LogFactors& log_factors) {
  const StudyDefinition study = study_at(log_factors);
  const size_t dimensions = study.varied.size();
  const size_t block = std::min(engine_->cables_per_block(), 2 * kTileSize);
  std::vector<double> scores(watched_.size() / dimensions);
  for_each_in_parallel((scores.size() + block - 1) / block, [&](size_t index) {
    const size_t first = index * block;
    const size_t cables = std::min(block, scores.size() - first);
    const Margins margins =
        margins_at(study, std::span(watched_).subspan(first * dimensions, cables * dimensions));
    for (size_t k = 0; k < cables; ++k) scores[first + k] = score_of(margins, k);
  });
  count(scores.size());
  control_.checkpoint_if_due();
  std::ranges::sort(scores);
  return scores;
}

}  // namespace twinyield
