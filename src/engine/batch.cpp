#include "engine/batch.h"

#include <algorithm>

#include "metrics/scalars.h"

namespace twinyield {

void Batch::for_each_cable(size_t count, const std::function<size_t(size_t)>& cable_of,
                           const std::function<void(size_t)>& task) {
  std::vector<Status> statuses(count_, Status::ok);
  for_each_(count, [&](size_t i) {
    try {
      task(i);
    } catch (const UnsolvedSection& error) {
      statuses[cable_of(i)] = error.status;
    }
  });
  if (const Status cause = std::ranges::max(statuses); cause != Status::ok)
    throw UnsolvedCables(cause, std::move(statuses));
}

double Batch::skew_at(const ScatteringTile& link, const PerMetreTile& line, size_t lane, double length,
                      size_t frequency) const {
  const StudyDefinition& study = model_.study;
  const double of_fixtures = study.fixtures.empty() ? 0 : study.fixture_skew_phases[frequency];
  // The S-parameters give the skew's phase only modulo 2 pi, so the modal estimate is there to unwrap it.
  return skew_of(link, lane, study.evaluated_frequencies[frequency],
                 modal_skew_phase(line.get(lane), length) + of_fixtures);
}

const Outcomes& Batch::solve(std::span<const Cable> cables, const Observer& observe) {
  count_ = cables.size();
  margins_.start(count_);
  if (count_ > 0)
    model_.study.along.empty() ? solve_uniform(cables, observe) : solve_one_by_one(cables, observe, {});
  return margins_.finish();
}

const Outcomes& Batch::solve_one(const Cable& cable, const Observer& observe, const TileObserver& take_tile) {
  count_ = 1;
  margins_.start(count_);
  solve_one_by_one(std::span(&cable, 1), observe, take_tile);
  return margins_.finish();
}

const Outcomes& Batch::solve_the_solvable(std::vector<Cable>& cables,
                                          const std::function<void(size_t, Status)>& removed,
                                          const Observer& observe) {
  try {
    return solve(cables, observe);
  } catch (const UnsolvedCables& unsolved) {
    for (size_t k = cables.size(); k-- > 0;) {
      if (unsolved.statuses[k] == Status::ok) continue;
      if (removed) removed(k, unsolved.statuses[k]);
      cables.erase(cables.begin() + static_cast<ptrdiff_t>(k));
    }
  }
  return solve(cables, observe);
}

}  // namespace twinyield
