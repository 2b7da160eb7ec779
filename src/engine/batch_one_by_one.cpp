// A cable that varies along its length has slices of its own, so it has its frequencies across the SIMD
// lanes.
#include <algorithm>

#include "engine/batch.h"

namespace twinyield {

void Batch::solve_one_by_one(std::span<const Cable> cables, const Observer& observe,
                             const TileObserver& take_tile) {
  const size_t on_grid = model_.study.frequencies.size();
  const size_t evaluated = model_.study.evaluated_frequencies.size();
  const CurveRows<double> all = make_room(doubles_, model_.curves.size(), evaluated);
  while (model_.step && steps_.size() < tiles_for(count_)) steps_.emplace_back(model_);
  for_each_cable(count_, std::identity(), [&](size_t k) {
    solve_by_slices(model_, cables[k], [&](const SlicedTile& tile) {
      if (take_tile) take_tile(tile);
      const size_t lanes = std::min(tile.lanes, std::max(evaluated, tile.first) - tile.first);
      for (size_t lane = lanes; lane < tile.lanes; ++lane) {
        const size_t f = tile.first + lane;
        if (f < model_.first_step_frequency()) {
          margins_.add_scalars(k, f - evaluated, tile.mean.get(lane), tile.driven[0], lane);
          continue;
        }
        StepResponses& responses = steps_[k / kTileSize];
        responses.set_cable(k % kTileSize, f - model_.first_step_frequency(), tile.driven, lane);
        if (f + 1 == model_.section.frequencies().size())
          responses.set_end(k % kTileSize, tile.mean.get(lane), cables[k].length);
      }
      for (size_t i = 0; i < model_.curves.size() && lanes > 0; ++i) {
        const Curve curve = model_.curves[i];
        Tile values;
        if (curve != Curve::skew) loss_in_decibels(tile.driven[driven_end(curve)], curve, values.data());
        for (size_t lane = 0; lane < lanes; ++lane) {
          const size_t f = tile.first + lane;
          all.row(i, f)[k] = curve == Curve::skew
                                 ? skew_at(tile.driven[0], tile.mean, lane, cables[k].length, f)
                                 : values[lane];
        }
      }
    });
  });
  if (model_.step) judge_steps([&](size_t tile) -> const StepResponses& { return steps_[tile]; });
  for (size_t tile = 0; tile < tiles_for(count_); ++tile) {
    take_curves(tile, all.of_tile(tile), 0, on_grid);
    if (evaluated > on_grid) take_curves(tile, all.of_tile(tile).from(on_grid), on_grid, evaluated - on_grid);
  }
  notify(model_.curves, all, 0, on_grid, observe);
}

}  // namespace twinyield
