#include "engine/batch.h"

namespace twinyield {

namespace {

void throw_if_unsolved(std::vector<Status> statuses) {
  if (const Status cause = std::ranges::max(statuses); cause != Status::ok)
    throw UnsolvedCables(cause, std::move(statuses));
}

}  // namespace

Batch::Batch(const LinkModel& model, ForEach for_each)
    : model_(model), for_each_(std::move(for_each)), margins_(model), bare_model_(model.bare_cable()) {
  for (const Metric* curve : model.study.output.metrics) {
    const Metric* computed = &model.study.computed(*curve);
    if (curve->needs_whole_response() && !model.is_bare && std::ranges::count(whole_curves_, computed) == 0)
      whole_curves_.push_back(computed);
  }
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

void Batch::start(std::span<const Cable> cables) {
  count_ = cables.size();
  margins_.start(cables);
  size_t points = 0;
  for (const Metric* curve : whole_curves_) points = std::max(points, model_.study.points_of(*curve).size());
  whole_ = make_room(whole_tiles_, whole_curves_.size(), points);
  kept_ = make_room(kept_tiles_, model_.kept_losses.size(), model_.first_scalar_frequency());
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
    responses_of(tile).judge(tile, step_scratch_, margins_, std::bind_front(&Batch::keep_whole, this, tile),
                             std::span(statuses).subspan(first, std::min(kTileSize, count_ - first)));
  }
  throw_if_unsolved(std::move(statuses));
}

void Batch::keep_whole(size_t tile, const Metric& curve, std::span<const Tile> values) {
  const size_t i = std::ranges::find(whole_curves_, &curve) - whole_curves_.begin();
  for (size_t point = 0; i < whole_curves_.size() && point < model_.study.points_of(curve).size(); ++point)
    std::ranges::copy(values[point], whole_.of_tile(tile).row(i, point));
}

void Batch::judge_band_metric(const LinkModel::BandMetric& use, size_t tile) {
  const Metric& metric = *use.metric;
  BandTile losses{std::span(model_.section.frequencies()).first(model_.first_scalar_frequency()),
                  use.points,
                  {},
                  &model_.study.signal};
  for (const Wave wave : metric.waves) {
    const auto kept = std::ranges::find(model_.kept_losses, &model_.study.computed(loss_of(wave)));
    losses.losses.push_back(
        {kept_.of_tile(tile).row(kept - model_.kept_losses.begin()), 0, kept_.frequency_stride});
  }
  band_values_.resize(metric.is_curve() ? losses.frequencies.size() : 1);
  metric.of_band(losses, band_values_);
  if (!metric.is_curve()) {
    for (size_t lane = 0; lane < std::min(kTileSize, count_ - tile * kTileSize); ++lane) {
      if (!std::isfinite(band_values_[0][lane])) throw NotFinite();
      margins_.set_scalar(tile * kTileSize + lane, metric, band_values_[0][lane]);
    }
    return;
  }
  if (use.band == model_.study.output.fit_band) keep_whole(tile, metric, band_values_);
  for (const auto& [first, end] : runs()) {
    if (first < end)
      margins_.add_curve(tile, metric, {band_values_[first].data(), kTileSize, end - first}, first, use.band);
  }
}

const Outcomes& Batch::finish(const Observer& observe) {
  for (size_t tile = 0; tile < tiles_for(count_); ++tile) {
    for (const LinkModel::BandMetric& use : model_.band_metrics) judge_band_metric(use, tile);
  }
  for (size_t i = 0; i < whole_curves_.size() && count_ > 0; ++i) {
    notify(std::span(&whole_curves_[i], 1), CurveRows<double>{whole_.row(i), 0, whole_.frequency_stride}, 0,
           model_.study.points_of(*whole_curves_[i]).size(), observe);
  }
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
