// A cable that varies along its length has slices of its own, so it has its frequencies across the SIMD
// lanes.
#include <algorithm>

#include "engine/batch.h"

namespace twinyield {

void Batch::solve_one_by_one(std::span<const Cable> cables, const Observer& observe,
                             const TileObserver& take_tile) {
  const size_t first_band = model_.first_band_frequency();
  const size_t evaluated = model_.first_scalar_frequency();
  const CurveRows<double> all = make_room(doubles_, model_.curves.size(), first_band);
  const CurveRows<double> in_band = make_room(band_tiles_, model_.band_curves.size(), evaluated - first_band);
  while (model_.step && steps_.size() < tiles_for(count_)) steps_.emplace_back(model_);
  for_each_cable(count_, std::identity(), [&](size_t k) {
    solve_by_slices(model_, cables[k], [&](const SlicedTile& tile) {
      if (take_tile) take_tile(tile);
      const size_t lanes = std::min(tile.lanes, std::max(evaluated, tile.first) - tile.first);
      for (size_t lane = lanes; lane < tile.lanes; ++lane) {
        const size_t f = tile.first + lane;
        if (f < model_.first_step_frequency()) {
          margins_.add_scalars(k, f - evaluated, tile.mean.get(lane), tile.driven, lane);
          continue;
        }
        StepResponses& responses = steps_[k / kTileSize];
        responses.set_cable(k % kTileSize, f - model_.first_step_frequency(), tile.driven, lane);
        if (f + 1 == model_.section.frequencies().size())
          responses.set_end(k % kTileSize, tile.mean.get(lane), cables[k].length);
      }
      const auto keep = [&](const CurveRows<double>& rows, size_t first, size_t end) {
        const size_t from = std::max(first, tile.first);
        const size_t to = std::min(end, tile.first + lanes);
        for (size_t i = 0; from < to && i < model_.curves_at(first).size(); ++i) {
          const Curve curve = model_.curves_at(first)[i];
          const ScatteringTile& link = tile.driven[driven_end(curve)];
          Tile values;
          if (!is_skew(curve)) loss_in_decibels(link, curve, values.data());
          for (size_t f = from; f < to; ++f) {
            const size_t lane = f - tile.first;
            rows.row(i, f - first)[k] =
                is_skew(curve) ? skew_at(link, tile.mean, lane, cables[k].length, f) : values[lane];
          }
        }
      };
      keep(all, 0, first_band);
      keep(in_band, first_band, evaluated);
    });
  });
  if (model_.step) judge_steps([&](size_t tile) -> const StepResponses& { return steps_[tile]; });
  for (size_t tile = 0; tile < tiles_for(count_); ++tile) {
    for (const auto& [first, end] : runs()) {
      if (first < end)
        take_curves(tile, first < first_band ? all.of_tile(tile).from(first) : in_band.of_tile(tile), first,
                    end - first);
    }
  }
  notify(model_.curves, all, 0, model_.study.frequencies.size(), observe);
}

}  // namespace twinyield
