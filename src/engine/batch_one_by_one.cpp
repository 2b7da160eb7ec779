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
      const auto value_at = [&](const Metric& metric, size_t f) {
        return metric.at_point(
            model_.point_of(tile.driven[metric.end()], tile.mean, f - tile.first, cables[k].length, f));
      };
      if (take_tile) take_tile(tile);
      const size_t lanes = std::min(tile.lanes, std::max(evaluated, tile.first) - tile.first);
      for (size_t lane = lanes; lane < tile.lanes; ++lane) {
        const size_t f = tile.first + lane;
        if (f < model_.first_step_frequency()) {
          for (const Metric* scalar : model_.line_metrics)
            margins_.set_scalar(k, *scalar, value_at(*scalar, f), f - evaluated);
          continue;
        }
        StepResponses& responses = steps_[k / kTileSize];
        responses.set_cable(k % kTileSize, f - model_.first_step_frequency(), tile.driven, lane);
        if (f + 1 == model_.section.frequencies().size())
          responses.set_end(k % kTileSize, model_.section.quasi_static(tile.mean.get(lane), f),
                            cables[k].length);
      }
      const auto keep = [&](const CurveRows<double>& rows, size_t first, size_t end) {
        const size_t from = std::max(first, tile.first);
        const size_t to = std::min(end, tile.first + lanes);
        for (size_t i = 0; from < to && i < model_.curves_at(first).size(); ++i) {
          const Metric& curve = *model_.curves_at(first)[i];
          Tile values;
          if (curve.loss) loss_in_decibels(tile.driven[curve.end()], *curve.loss, values.data());
          for (size_t f = from; f < to; ++f)
            rows.row(i, f - first)[k] = curve.loss ? values[f - tile.first] : value_at(curve, f);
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
