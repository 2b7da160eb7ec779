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

Batch::Batch(const LinkModel& model, ForEach for_each)
    : model_(model), for_each_(std::move(for_each)), margins_(model), bare_model_(model.bare_cable()) {
  if (bare_model_) bare_ = std::make_unique<Batch>(*bare_model_, for_each_);
}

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
  const double of_fixtures = model_.fixtures.empty() ? 0 : model_.fixture_skew_phases[frequency];
  // The S-parameters give the skew's phase only modulo 2 pi, so the modal estimate is there to unwrap it.
  return skew_of(link, lane, model_.section.frequencies()[frequency],
                 modal_skew_phase(line.get(lane), length) + of_fixtures);
}

void Batch::start(std::span<const Cable> cables) {
  count_ = cables.size();
  margins_.start(cables);
  if (model_.step) traces_ = make_room(trace_tiles_, model_.step->curves.size(), model_.study.times.size());
  if (!model_.deviations.empty())
    deviations_ = make_room(deviation_tiles_, 1, model_.first_scalar_frequency());
  if (bare_) margins_.add_margins(bare_->solve(cables));
}

std::array<std::pair<size_t, size_t>, 3> Batch::runs() const {
  const size_t on_grid = model_.study.frequencies.size();
  return {{{0, on_grid},
           {on_grid, model_.first_band_frequency()},
           {model_.first_band_frequency(), model_.first_scalar_frequency()}}};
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

void Batch::judge_deviations(size_t tile) {
  const CurveRows<double> losses = deviations_.of_tile(tile);
  // The first fit is that of the stored curve, so it comes last and replaces the losses.
  for (size_t d = model_.deviations.size(); d-- > 0;) {
    CurveRows<double> rows = losses;
    if (d > 0) {
      deviation_scratch_.resize(model_.first_scalar_frequency());
      for (size_t f = 0; f < deviation_scratch_.size(); ++f)
        std::copy_n(losses.row(0, f), kTileSize, deviation_scratch_[f].data());
      rows = {deviation_scratch_[0].data(), 0, kTileSize};
    }
    const auto& [band, fit] = model_.deviations[d];
    fit.subtract_fit(rows.first, rows.frequency_stride);
    for (const auto& [first, end] : runs()) {
      if (first < end)
        margins_.add_curve(tile, Curve::insertion_deviation,
                           {rows.row(0, first), rows.frequency_stride, end - first}, first, band);
    }
  }
}

const Outcomes& Batch::finish(const Observer& observe) {
  const StudyDefinition& study = model_.study;
  if (!model_.deviations.empty() && count_ > 0) {
    constexpr Curve kCurve = Curve::insertion_deviation;
    for (size_t tile = 0; tile < tiles_for(count_); ++tile) judge_deviations(tile);
    notify(std::span(&kCurve, 1), deviations_, 0, study.frequencies.size(), observe);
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
