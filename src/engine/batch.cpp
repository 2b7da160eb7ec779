#include "engine/batch.h"

#include <algorithm>

#include "engine/along/slicing.h"
#include "engine/threads.h"
#include "metrics/losses.h"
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
  return skew_of(link, lane, study.judged_frequencies[frequency],
                 modal_skew_phase(line.get(lane), length) + of_fixtures);
}

void Batch::load(std::span<const Cable> cables) {
  const SectionExpansion* expansion = model_.expansion.get();
  const size_t per_tile = expansion != nullptr ? expansion->coefficient_count() : 0;
  lengths_.resize(tiles_for(count_));
  coefficients_.resize(lengths_.size() * per_tile);
  direct_.clear();
  direct_lanes_.assign(lengths_.size(), 0);
  if (!precision_plan_ && PrecisionPlan::serves(model_))
    precision_plan_ = std::make_unique<PrecisionPlan>(model_);
  if (single_cables_.size() < lengths_.size()) single_cables_.resize(lengths_.size());
  for (size_t tile = 0; tile < lengths_.size(); ++tile) {
    const std::span<const Cable> own =
        cables.subspan(tile * kTileSize, std::min(kTileSize, count_ - tile * kTileSize));
    lengths_[tile].fill(model_.study.nominal.length);
    for (size_t lane = 0; lane < own.size(); ++lane) {
      lengths_[tile][lane] = own[lane].length;
      if (expansion != nullptr && expansion->covers(own[lane])) continue;
      direct_.push_back({tile * kTileSize + lane, {}});
      direct_lanes_[tile] |= uint64_t{1} << lane;
    }
    if (expansion == nullptr) continue;
    const bool is_whole = own.size() == kTileSize && direct_lanes_[tile] == 0;
    if (!is_whole) {
      // A lane that has no cable of the expansion's holds the nominal one, so that it computes nothing wild.
      tile_of_cables_.assign(kTileSize, model_.study.nominal);
      for (size_t lane = 0; lane < own.size(); ++lane) {
        if ((direct_lanes_[tile] >> lane) % 2 == 0) tile_of_cables_[lane] = own[lane];
      }
    }
    const std::span<Tile> coefficients = std::span(coefficients_).subspan(tile * per_tile, per_tile);
    model_.expansion->find_coefficients(is_whole ? own : tile_of_cables_, scratch_, coefficients);
    if (precision_plan_) precision_plan_->load(coefficients, lengths_[tile], single_cables_[tile]);
  }
  if (direct_.empty()) return;
  for_each_cable(
      direct_.size(), [&](size_t i) { return direct_[i].cable; },
      [&](size_t i) { direct_[i].line = model_.section.solve(cables[direct_[i].cable]); });
}

void Batch::solve_tile(size_t tile, size_t frequency) {
  const size_t first = tile * kTileSize;
  auto direct = std::ranges::lower_bound(direct_, first, {}, &DirectSolution::cable);
  if (const SectionExpansion* expansion = model_.expansion.get()) {
    const size_t per_tile = expansion->coefficient_count();
    expansion->evaluate(std::span(coefficients_).subspan(tile * per_tile, per_tile), frequency, line_);
  } else {
    for (size_t lane = count_ - first; lane < kTileSize; ++lane) line_.set(lane, direct->line[frequency]);
  }
  for (; direct != direct_.end() && direct->cable < first + kTileSize; ++direct) {
    line_.set(direct->cable - first, direct->line[frequency]);
  }
  model_.solve_line(line_, lengths_[tile], driven_[0]);
  // The scalar frequency comes after the last of these, and has no fixtures.
  const auto& fixtures = model_.study.fixtures;
  if (frequency >= fixtures.size()) return;
  const auto& [near, far] = fixtures[frequency];
  if (std::ranges::any_of(model_.curves, driven_end)) add_fixtures(far, near, driven_[1] = driven_[0]);
  add_fixtures(near, far, driven_[0]);
}

template <class T>
void Batch::solve_in_doubles(size_t tile, size_t frequency, uint64_t lanes, const CurveRows<T>& rows) {
  solve_tile(tile, frequency);
  for (size_t i = 0; i < model_.curves.size(); ++i) {
    const Curve curve = model_.curves[i];
    Tile values;
    if (curve == Curve::skew) {
      for (size_t lane = 0; lane < kTileSize; ++lane)
        values[lane] = skew_at(driven_[0], line_, lane, lengths_[tile][lane], frequency);
    } else {
      loss_in_decibels(driven_[driven_end(curve)], curve, values.data());
    }
    if (~lanes == 0) {
      std::ranges::transform(values, rows.row(i), [](double value) { return static_cast<T>(value); });
    } else {
      copy_lanes(lanes, values.data(), rows.row(i));
    }
  }
}

template <class T>
CurveRows<T> Batch::make_room(std::vector<TileOf<T>>& tiles, size_t frequencies) const {
  // One tile more keeps the rows from sharing their sets in the cache.
  const size_t stride = tiles_for(count_) + 1;
  tiles.resize(std::max(tiles.size(), 1 + model_.curves.size() * frequencies * stride));
  return {tiles[0].data(), frequencies * stride * kTileSize, stride * kTileSize};
}

template <class T>
void Batch::show(const CurveRows<T>& all, size_t first, size_t count, const Observer& observe) const {
  for (size_t f = 0; f < count && observe; ++f) {
    Rows rows;
    for (size_t i = 0; i < model_.curves.size(); ++i)
      rows[static_cast<size_t>(model_.curves[i])] = std::span<const T>(all.row(i, f), count_);
    observe(first + f, rows);
  }
}

template <class T>
void Batch::solve_block(const FrequencyBlock& block, std::vector<TileOf<T>>& tiles, const Observer& observe) {
  const CurveRows<T> all = make_room<T>(tiles, block.count);
  for (size_t tile = 0; tile < lengths_.size(); ++tile) {
    const CurveRows<T> rows = all.of_tile(tile);
    std::array<uint64_t, kMaxFrequenciesAtOnce> needs_double;
    if constexpr (std::is_same_v<T, float>) {
      precision_plan_->solve(single_cables_[tile], block, rows, needs_double.data());
    } else {
      needs_double.fill(~uint64_t{0});
    }
    for (size_t f = 0; f < block.count; ++f) {
      if (const uint64_t lanes = needs_double[f] | direct_lanes_[tile]; lanes != 0)
        solve_in_doubles(tile, block.first + f, lanes, rows.from(f));
    }
    margins_.add_curves(tile, rows, block.first, block.count);
  }
  show(all, block.first, block.count, observe);
}

void Batch::solve_uniform(std::span<const Cable> cables, const Observer& observe) {
  load(cables);
  const size_t on_grid = model_.study.frequencies.size();
  const size_t judged = model_.study.judged_frequencies.size();
  for (size_t k = 0; k < count_; ++k) {
    if (k % kTileSize == 0) solve_tile(k / kTileSize, judged);
    margins_.add_scalars(k, line_.get(k % kTileSize), cables[k].length, driven_[0], k % kTileSize);
  }
  const auto solve_range = [&](size_t begin, size_t end, const Observer& observer) {
    for (size_t first = begin; first < end; first += FrequencyBlock::kUsualCount)
      solve_block<double>({first, std::min(FrequencyBlock::kUsualCount, end - first)}, doubles_, observer);
  };
  if (precision_plan_) {
    for (const FrequencyBlock& block : precision_plan_->blocks())
      block.in_singles ? solve_block<float>(block, singles_, observe)
                       : solve_block<double>(block, doubles_, observe);
  } else {
    solve_range(0, on_grid, observe);
  }
  solve_range(on_grid, judged, {});
}

void Batch::solve_varying(std::span<const Cable> cables, const Observer& observe) {
  const size_t on_grid = model_.study.frequencies.size();
  const size_t judged = model_.study.judged_frequencies.size();
  const CurveRows<double> all = make_room<double>(doubles_, judged);
  for_each_cable(count_, std::identity(), [&](size_t k) {
    solve_by_slices(model_, cables[k], [&](const SlicedTile& tile) {
      const size_t lanes = std::min(tile.lanes, judged - tile.first);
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
    if (judged > on_grid)
      margins_.add_curves(tile, all.of_tile(tile).from(on_grid), on_grid, judged - on_grid);
  }
  show(all, 0, on_grid, observe);
}

const Outcomes& Batch::solve(std::span<const Cable> cables, const Observer& observe) {
  count_ = cables.size();
  margins_.start(count_);
  if (count_ > 0)
    model_.study.along.empty() ? solve_uniform(cables, observe) : solve_varying(cables, observe);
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

Batches::Batches(const LinkModel& model) : model_(model), batches_(thread_count()) {}

Batch& Batches::local() {
  std::unique_ptr<Batch>& batch = batches_[current_thread()];
  if (!batch) batch = std::make_unique<Batch>(model_, for_each_in_parallel);
  return *batch;
}

}  // namespace twinyield
