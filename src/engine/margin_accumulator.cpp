#include "engine/margin_accumulator.h"

#include <algorithm>
#include <cmath>

namespace twinyield {
namespace {

constexpr size_t kFirstSettled = GaussianEdge::kStepsBefore + GaussianEdge::kStepsToSettle;

/// Holds each cable's trace at its last value before `ends`, so that what follows can be no extreme.
void hold_after(std::span<Tile> trace, std::span<const double> times, const Tile& ends) {
  for (size_t t = std::max<size_t>(kFirstSettled + 1,
                                   std::ranges::lower_bound(times, std::ranges::min(ends)) - times.begin());
       t < times.size(); ++t) {
    for (size_t lane = 0; lane < kTileSize; ++lane)
      trace[t][lane] = times[t] > ends[lane] ? trace[t - 1][lane] : trace[t][lane];
  }
}

}  // namespace

MarginAccumulator::MarginAccumulator(const LinkModel& model)
    : model_(model), study_(model.study), computed_(model.curves) {
  std::ranges::copy(model.line_metrics, std::back_inserter(computed_));
  for (const Source source : {Source::band, Source::steps, Source::pulses, Source::assembly})
    std::ranges::copy(study_.computed_metrics(source), std::back_inserter(computed_));
}

void MarginAccumulator::resize(size_t size) {
  outcomes_.values.resize(std::max<size_t>(study_.scalar_frequencies.size(), 1) * metrics().size());
  for (const Metric* metric : computed_) {
    const double start = !metric->is_curve() ? 0 : metric->worst == Worst::smallest ? HUGE_VAL : -HUGE_VAL;
    const bool is_at_places = !metric->is_curve() && metric->has_place();
    for (size_t place = 0; place < (is_at_places ? study_.scalar_frequencies.size() : 1); ++place)
      outcomes_.of(*metric, place).resize(size, start);
  }
  outcomes_.margins.resize(study_.limits.size());
  outcomes_.margin_positions.resize(study_.limits.size());
  for (Outcomes::Row& row : outcomes_.margins) row.resize(size, HUGE_VAL);
  for (Outcomes::Row& row : outcomes_.margin_positions) row.resize(size);
}

void MarginAccumulator::start(std::span<const Cable> cables) {
  cables_ = cables;
  notches_.clear();
  // Emptying the rows first makes the second call reset every value. The kernels need whole tiles.
  resize(0);
  resize(tiles_for(cables_.size()) * kTileSize);
  lengths_.assign(tiles_for(cables_.size()) * kTileSize, study_.nominal.length);
  std::ranges::transform(cables, lengths_.begin(), &Cable::length);
}

const double* MarginAccumulator::scales_of(const Mask& mask, size_t tile) const {
  static const std::vector<double> ones(kTileSize, 1);
  return mask.is_per_metre ? &lengths_[tile * kTileSize] : ones.data();
}

void MarginAccumulator::keep_margins_to(const Mask& mask, size_t limit, size_t tile, const TileRows& rows,
                                        size_t first) {
  const Limit& own = study_.limits[limit];
  if (!model_.judges(own, mask)) return;
  const size_t at = tile * kTileSize;
  keep_scaled_margin(rows, &(mask.is_upper ? own.high : own.low)[first], mask.is_upper, scales_of(mask, tile),
                     &study_.positions_of(own)[first], &outcomes_.margins[limit][at],
                     &outcomes_.margin_positions[limit][at]);
}

void MarginAccumulator::keep_margins(size_t limit, size_t tile, const TileRows& rows, size_t first) {
  const Limit& own = study_.limits[limit];
  if (model_.is_bare || std::ranges::any_of(own.masks, &Mask::is_per_metre)) {
    for (const Mask& mask : own.masks) keep_margins_to(mask, limit, tile, rows, first);
    return;
  }
  keep_margin(rows, &own.low[first], &own.high[first], &study_.positions_of(own)[first],
              &outcomes_.margins[limit][tile * kTileSize],
              &outcomes_.margin_positions[limit][tile * kTileSize]);
}

void MarginAccumulator::keep_margins_in_band(size_t limit, size_t tile, const Metric& curve,
                                             const TileRows& rows, size_t first) {
  // By Bernstein's inequality, the highest peak of a wave lies at most so many dB above the nearest frequency
  // of the plan.
  constexpr double kHighestPeak = 0.25;
  const Limit& own = study_.limits[limit];
  const size_t at = tile * kTileSize;
  for (size_t m = 0; m < own.masks.size(); ++m) {
    const Mask& mask = own.masks[m];
    const std::vector<BoundInRow>& bounds = model_.band->bounds[limit][m];
    if (bounds.empty() || !model_.judges(own, mask)) continue;
    const bool has_notches = mask.is_upper && curve.is_insertion_loss();
    turns_.clear();
    keep_least_margin(rows, &latest_[curve.index][2 * at],
                      {&bounds[first], &model_.band->frequencies[first], mask.is_upper,
                       curve.loss && !mask.is_upper ? kHighestPeak : HUGE_VAL,
                       has_notches ? Notch::kLeastSharpness : HUGE_VAL, &turns_},
                      scales_of(mask, tile), &outcomes_.margins[limit][at],
                      &outcomes_.margin_positions[limit][at]);
    for (const auto& [lane, last_row, margins] : turns_) {
      if (at + lane >= cables_.size()) continue;
      const double* last = &model_.band->frequencies[first + last_row];
      const Notch notch{at + lane, limit, m, {last[-2], last[-1], last[0]}, margins};
      notch.needs_solving() ? notches_.push_back(notch) : keep_bottom(notch, notch.from_power());
    }
  }
}

void MarginAccumulator::keep_bottom(const Notch& notch, Notch::Bottom bottom) {
  double& least = outcomes_.margins[notch.limit][notch.cable];
  if (bottom.margin < least)
    std::tie(least, outcomes_.margin_positions[notch.limit][notch.cable]) =
        std::pair(bottom.margin, bottom.frequency);
}

void MarginAccumulator::solve_notches() {
  // The parabola in power errs by less than this share of its second difference.
  constexpr double kDoubt = 0.1;
  // A cable that fails by so many dB is not worth the search for a deeper notch.
  constexpr double kHopeless = -40;
  std::ranges::stable_sort(notches_, {}, [](const Notch& notch) { return notch.margins[1]; });
  for (const Notch& notch : notches_) {
    const double least = outcomes_.margins[notch.limit][notch.cable];
    if (least > kHopeless && notch.from_power(kDoubt).margin < least)
      keep_bottom(notch, notch.solve(study_, cables_[notch.cable]));
  }
}

void MarginAccumulator::add_curve(size_t tile, const Metric& curve, const TileRows& rows, size_t first,
                                  Band fit_band) {
  // A cable's worst value is taken over the study's grid alone, so that adding a limit cannot change it.
  if (first < study_.frequencies.size() &&
      (curve.source != Source::band || fit_band == study_.output.fit_band)) {
    keep_extreme(rows, curve.worst != Worst::smallest, curve.worst == Worst::largest_magnitude,
                 &outcomes_.of(curve)[tile * kTileSize]);
  }
  const bool is_in_band = first >= model_.first_band_frequency();
  std::vector<double>& latest = latest_[curve.index];
  if (is_in_band) latest.resize(2 * lengths_.size());
  for (size_t l = 0; l < study_.limits.size(); ++l) {
    if (!study_.limits[l].judges(curve) || study_.limits[l].fit_band != fit_band) continue;
    is_in_band ? keep_margins_in_band(l, tile, curve, rows, first - model_.first_band_frequency())
               : keep_margins(l, tile, rows, first);
  }
  for (size_t row = std::max<size_t>(rows.count, 2) - 2; is_in_band && row < rows.count; ++row) {
    double* kept = &latest[2 * tile * kTileSize];
    std::copy_n(kept + kTileSize, kTileSize, kept);
    std::visit(
        [&](const auto* values) { std::copy_n(values + row * rows.stride, kTileSize, kept + kTileSize); },
        rows.first);
  }
}

void MarginAccumulator::add_margins(const Outcomes& other) {
  for (size_t l = 0; l < other.margins.size(); ++l) {
    for (size_t k = 0; k < cables_.size(); ++k) {
      if (other.margins[l][k] >= outcomes_.margins[l][k]) continue;
      outcomes_.margins[l][k] = other.margins[l][k];
      outcomes_.margin_positions[l][k] = other.margin_positions[l][k];
    }
  }
}

void MarginAccumulator::add_trace(size_t tile, const Metric& curve, std::span<Tile> trace, const Tile& ends) {
  for (const bool open_ended : {false, true}) {
    if (open_ended) hold_after(trace, study_.times, ends);
    for (size_t l = 0; l < study_.limits.size(); ++l) {
      for (const Mask& mask : study_.limits[l].masks) {
        if (study_.limits[l].judges(curve) && std::isinf(mask.last()) == open_ended)
          keep_margins_to(mask, l, tile, {trace[0].data(), kTileSize, trace.size()}, 0);
      }
    }
  }
  const TileRows settled{trace[kFirstSettled].data(), kTileSize, study_.times.size() - kFirstSettled};
  Tile lowest = trace[kFirstSettled];
  Tile highest = lowest;
  keep_extreme(settled, false, false, lowest.data());
  keep_extreme(settled, true, false, highest.data());
  for (size_t lane = 0; lane < kTileSize; ++lane) {
    const std::array ends_of_range{highest[lane], lowest[lane]};
    outcomes_.of(curve)[tile * kTileSize + lane] =
        curve.as_worst(ends_of_range[curve.place_of_worst(ends_of_range, study_.reference_of(curve))]);
  }
}

const Outcomes& MarginAccumulator::finish() {
  solve_notches();
  for (size_t l = 0; l < study_.limits.size(); ++l) {
    const Limit& limit = study_.limits[l];
    for (const Metric* scalar : limit.computed) {
      if (scalar->is_curve()) continue;
      const Outcomes::Row& values = outcomes_.of(*scalar, limit.scalar_place);
      for (size_t tile = 0; tile < tiles_for(cables_.size()); ++tile)
        keep_margins(l, tile, {&values[tile * kTileSize], 0, 1}, 0);
    }
  }
  resize(cables_.size());
  return outcomes_;
}

}  // namespace twinyield
