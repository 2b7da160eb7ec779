#include "engine/margin_accumulator.h"

#include <algorithm>
#include <cmath>

#include "metrics/scalars.h"
#include "stats/scans.h"

namespace twinyield {

void MarginAccumulator::resize(size_t size) {
  for (const Curve curve : model_.curves)
    outcomes_.worst[static_cast<size_t>(curve)].resize(size, worst_is_largest(curve) ? -HUGE_VAL : HUGE_VAL);
  for (Outcomes::Row& row : outcomes_.scalars) row.resize(size);
  outcomes_.margins.resize(model_.study.limits.size());
  outcomes_.margin_frequencies.resize(model_.study.limits.size());
  for (Outcomes::Row& row : outcomes_.margins) row.resize(size, HUGE_VAL);
  for (Outcomes::Row& row : outcomes_.margin_frequencies) row.resize(size);
}

void MarginAccumulator::start(size_t cables) {
  cables_ = cables;
  // Emptying the rows first makes the second call reset every value. The kernels need whole tiles.
  resize(0);
  resize(tiles_for(cables) * kTileSize);
}

void MarginAccumulator::add_scalars(size_t cable, const PerMetre& line, double length,
                                    const ScatteringTile& s, size_t lane) {
  const StudyDefinition& study = model_.study;
  const Scalars scalars =
      scalars_of(line, length, study.output.scalar_frequency, study.nominal.type == CableType::coax, s, lane);
  for (size_t i = 0; i < kScalarCount; ++i) outcomes_.scalars[i][cable] = scalars[i];
}

template <class T>
void MarginAccumulator::add_curves(size_t tile, const CurveRows<T>& rows, size_t first, size_t count) {
  const size_t at = tile * kTileSize;
  const auto rows_of = [&](Curve curve) {
    const T* values =
        rows.row(static_cast<size_t>(std::ranges::find(model_.curves, curve) - model_.curves.begin()));
    return TileRows{values, rows.frequency_stride, count};
  };
  for (const Curve curve : model_.curves) {
    // A cable's worst value is taken over the study's grid alone, so that adding a limit cannot change it.
    if (first >= model_.study.frequencies.size()) break;
    const Worst worst = worst_of(curve);
    keep_extreme(rows_of(curve), worst != Worst::smallest, worst == Worst::largest_magnitude,
                 &outcomes_.worst[static_cast<size_t>(curve)][at]);
  }
  for (size_t l = 0; l < model_.study.limits.size(); ++l) {
    const Limit& limit = model_.study.limits[l];
    for (const Curve curve : limit.curves) {
      keep_margin(rows_of(curve), &limit.low[first], &limit.high[first],
                  &model_.study.evaluated_frequencies[first], &outcomes_.margins[l][at],
                  &outcomes_.margin_frequencies[l][at]);
    }
  }
}

template void MarginAccumulator::add_curves(size_t, const CurveRows<float>&, size_t, size_t);
template void MarginAccumulator::add_curves(size_t, const CurveRows<double>&, size_t, size_t);

const Outcomes& MarginAccumulator::finish() {
  const StudyDefinition& study = model_.study;
  for (size_t l = 0; l < study.limits.size(); ++l) {
    const Limit& limit = study.limits[l];
    if (limit.scalar_metric == nullptr) continue;
    const Outcomes::Row& values = outcomes_.scalars[static_cast<size_t>(limit.scalar_metric->scalar)];
    for (size_t at = 0; at < values.size(); at += kTileSize)
      keep_margin({&values[at], 0, 1}, limit.low.data(), limit.high.data(), &study.output.scalar_frequency,
                  &outcomes_.margins[l][at], &outcomes_.margin_frequencies[l][at]);
  }
  resize(cables_);
  return outcomes_;
}

}  // namespace twinyield
