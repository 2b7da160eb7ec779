// A cable that varies along its length has slices of its own, so it has its frequencies across the SIMD
// lanes.
#include <algorithm>

#include "engine/batch.h"

namespace twinyield {

void Batch::solve_one_by_one(std::span<const Cable> cables, const Observer& observe,
                             const TileObserver& take_tile) {
  const size_t on_grid = model_.study.frequencies.size();
  const size_t evaluated = model_.study.evaluated_frequencies.size();
  const CurveRows<double> all = make_room<double>(doubles_, evaluated);
  for_each_cable(count_, std::identity(), [&](size_t k) {
    solve_by_slices(model_, cables[k], [&](const SlicedTile& tile) {
      if (take_tile) take_tile(tile);
      // In the last tile, the lane after the evaluated frequencies holds the scalar frequency.
      const size_t lanes = std::min(tile.lanes, evaluated - tile.first);
      if (lanes < tile.lanes)
        margins_.add_scalars(k, tile.mean.get(lanes), cables[k].length, tile.driven[0], lanes);
      for (size_t i = 0; i < model_.curves.size(); ++i) {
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
  for (size_t tile = 0; tile < tiles_for(count_); ++tile) {
    margins_.add_curves(tile, all.of_tile(tile), 0, on_grid);
    if (evaluated > on_grid)
      margins_.add_curves(tile, all.of_tile(tile).from(on_grid), on_grid, evaluated - on_grid);
  }
  notify(all, 0, on_grid, observe);
}

}  // namespace twinyield
