#include "engine/batch.h"

#include <algorithm>

#include "metrics/scalars.h"

namespace twinyield {

namespace {

void throw_if_unsolved(std::vector<Status> statuses) {
  if (const Status cause = std::ranges::max(statuses); cause != Status::ok)
    throw UnsolvedCables(cause, std::move(statuses));
}

}  // namespace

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
  throw_if_unsolved(std::move(statuses));
}

double Batch::skew_at(const ScatteringTile& link, const PerMetreTile& line, size_t lane, double length,
                      size_t frequency) const {
  const StudyDefinition& study = model_.study;
  const double of_fixtures = study.fixtures.empty() ? 0 : study.fixture_skew_phases[frequency];
  // The S-parameters give the skew's phase only modulo 2 pi, so the modal estimate is there to unwrap it.
  return skew_of(link, lane, study.evaluated_frequencies[frequency],
                 modal_skew_phase(line.get(lane), length) + of_fixtures);
}

void Batch::start(std::span<const Cable> cables) {
  count_ = cables.size();
  margins_.start(cables);
  if (model_.step) traces_ = make_room(trace_tiles_, model_.step->curves.size(), model_.study.times.size());
  if (model_.deviation)
    deviations_ = make_room(deviation_tiles_, 1, model_.study.evaluated_frequencies.size());
}

void Batch::judge_steps(const std::function<const StepResponses&(size_t tile)>& responses_of) {
  std::vector<Status> statuses(count_, Status::ok);
  for (size_t tile = 0; tile < tiles_for(count_); ++tile) {
    const size_t first = tile * kTileSize;
    const CurveRows<double> traces = model_.step->curves.empty() ? traces_ : traces_.of_tile(tile);
    responses_of(tile).judge(tile, step_scratch_, margins_, traces,
                             std::span(statuses).subspan(first, std::min(kTileSize, count_ - first)));
  }
  throw_if_unsolved(std::move(statuses));
}

const Outcomes& Batch::finish(const Observer& observe) {
  const StudyDefinition& study = model_.study;
  if (model_.deviation && count_ > 0) {
    constexpr Curve kCurve = Curve::insertion_deviation;
    const size_t on_grid = study.frequencies.size();
    const size_t off_grid = study.evaluated_frequencies.size() - on_grid;
    for (size_t tile = 0; tile < tiles_for(count_); ++tile) {
      const CurveRows<double> rows = deviations_.of_tile(tile);
      model_.deviation->subtract_fit(rows.first, rows.frequency_stride);
      margins_.add_curve(tile, kCurve, {rows.first, rows.frequency_stride, on_grid}, 0);
      if (off_grid > 0)
        margins_.add_curve(tile, kCurve, {rows.row(0, on_grid), rows.frequency_stride, off_grid}, on_grid);
    }
    notify(std::span(&kCurve, 1), deviations_, 0, on_grid, observe);
  }
  if (model_.step && model_.step->reflection && count_ > 0)
    notify(model_.step->curves, traces_, 0, study.times.size(), observe);
  return margins_.finish();
}

const Outcomes& Batch::solve(std::span<const Cable> cables, const Observer& observe) {
  start(cables);
  if (count_ > 0)
    model_.study.along.empty() ? solve_uniform(cables, observe) : solve_one_by_one(cables, observe, {});
  return finish(observe);
}

const Outcomes& Batch::solve_one(const Cable& cable, const Observer& observe, const TileObserver& take_tile) {
  start(std::span(&cable, 1));
  solve_one_by_one(std::span(&cable, 1), observe, take_tile);
  return finish(observe);
}

const Outcomes& Batch::solve_the_solvable(std::vector<Cable>& cables,
                                          const std::function<void(size_t, Status)>& removed,
                                          const Observer& observe) {
  // The cross-sections may fail in one round, and the steps in the next.
  for (;;) {
    try {
      return solve(cables, observe);
    } catch (const UnsolvedCables& unsolved) {
      for (size_t k = cables.size(); k-- > 0;) {
        if (unsolved.statuses[k] == Status::ok) continue;
        if (removed) removed(k, unsolved.statuses[k]);
        cables.erase(cables.begin() + static_cast<ptrdiff_t>(k));
      }
    }
  }
}

}  // namespace twinyield
