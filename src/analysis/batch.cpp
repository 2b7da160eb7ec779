#include "analysis/batch.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "analysis/along/slicing.h"
#include "analysis/threads.h"
#include "line/losses.h"
#include "line/scalars.h"
#include "stats/scans.h"

namespace twinyield {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
/// A tile's coefficients serve this many frequencies each time that they are brought into the first-level
/// cache.
constexpr size_t kFrequenciesAtOnce = 8;

void Batch::load(std::span<const Cable> cables) {
  const SectionExpansion* expansion = model_.expansion.get();
  const size_t per_tile = expansion != nullptr ? expansion->coefficient_count() : 0;
  lengths_.resize(tiles_for(count_));
  coefficients_.resize(lengths_.size() * per_tile);
  direct_.clear();
  for (size_t tile = 0; tile < lengths_.size(); ++tile) {
    // A lane that has no cable of the expansion's holds the nominal one, so that it computes nothing wild.
    tile_of_cables_.assign(kTileSize, model_.study.nominal);
    lengths_[tile].fill(model_.study.nominal.length);
    for (size_t lane = 0, k = tile * kTileSize; lane < kTileSize && k < count_; ++lane, ++k) {
      lengths_[tile][lane] = cables[k].length;
      if (expansion != nullptr && expansion->covers(cables[k])) {
        tile_of_cables_[lane] = cables[k];
      } else {
        direct_.push_back({k, {}});
      }
    }
    if (expansion == nullptr) continue;
    expansion->find_coefficients(std::span(tile_of_cables_).first<kTileSize>(), scratch_,
                                 std::span(coefficients_).subspan(tile * per_tile, per_tile));
  }
  if (direct_.empty()) return;
  for_each_(direct_.size(),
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
  if (std::ranges::any_of(model_.losses, driven_end)) add_fixtures(far, near, driven_[1] = driven_[0]);
  add_fixtures(near, far, driven_[0]);
}

void Batch::reset_outcomes() {
  for (const Loss loss : model_.losses)
    outcomes_.worst[static_cast<size_t>(loss)].assign(count_,
                                                      worst_is_largest(loss) ? -kInfinity : kInfinity);
  for (Outcomes::Row& row : outcomes_.scalars) row.resize(count_);
  outcomes_.margins.resize(model_.study.limits.size());
  outcomes_.margin_frequencies.resize(model_.study.limits.size());
  for (Outcomes::Row& row : outcomes_.margins) row.assign(count_, kInfinity);
  for (Outcomes::Row& row : outcomes_.margin_frequencies) row.assign(count_, 0);
}

void Batch::keep_scalars(size_t cable, const PerMetre& line, double length, const ScatteringTile& s,
                         size_t lane) {
  const StudyDefinition& study = model_.study;
  const Scalars scalars =
      scalars_of(line, length, study.output.scalar_frequency, study.nominal.type == CableType::coax, s, lane);
  for (size_t i = 0; i < kScalarCount; ++i) outcomes_.scalars[i][cable] = scalars[i];
}

void Batch::judge_scalars() {
  const StudyDefinition& study = model_.study;
  for (size_t l = 0; l < study.limits.size(); ++l) {
    const Limit& limit = study.limits[l];
    if (limit.scalar == nullptr) continue;
    keep_margin(outcomes_.scalars[static_cast<size_t>(limit.scalar->scalar)], limit.low[0], limit.high[0],
                study.output.scalar_frequency, outcomes_.margins[l].data(),
                outcomes_.margin_frequencies[l].data());
  }
}

void Batch::judge(size_t frequency, const Rows& rows) {
  for (const Loss loss : model_.losses) {
    const std::span<const double> row = rows[static_cast<size_t>(loss)];
    Outcomes::Row& worst = outcomes_.worst[static_cast<size_t>(loss)];
    if (worst_of(loss) == Worst::largest_magnitude) {
      for (size_t k = 0; k < count_; ++k) worst[k] = std::max(worst[k], std::abs(row[k]));
    } else {
      keep_extreme(row, worst_is_largest(loss), worst.data());
    }
  }
  for (size_t l = 0; l < model_.study.limits.size(); ++l) {
    const Limit& limit = model_.study.limits[l];
    for (const Loss loss : limit.losses) {
      if (std::isinf(limit.low[frequency]) && std::isinf(limit.high[frequency])) break;
      keep_margin(rows[static_cast<size_t>(loss)], limit.low[frequency], limit.high[frequency],
                  model_.study.frequencies[frequency], outcomes_.margins[l].data(),
                  outcomes_.margin_frequencies[l].data());
    }
  }
}

void Batch::solve_uniform(std::span<const Cable> cables, const Observer& observe) {
  load(cables);
  const std::vector<double>& frequencies = model_.study.frequencies;
  for (size_t k = 0; k < count_; ++k) {
    if (k % kTileSize == 0) solve_tile(k / kTileSize, frequencies.size());
    keep_scalars(k, line_.get(k % kTileSize), cables[k].length, driven_[0], k % kTileSize);
  }
  for (const Loss loss : model_.losses)
    losses_[static_cast<size_t>(loss)].resize(kFrequenciesAtOnce * lengths_.size());
  const auto row_of = [&](Loss loss, size_t frequency) {
    return &losses_[static_cast<size_t>(loss)][frequency % kFrequenciesAtOnce * lengths_.size()];
  };
  std::array<Tile, kFrequenciesAtOnce> in_all_lanes;
  for (size_t first = 0; first < frequencies.size(); first += kFrequenciesAtOnce) {
    const size_t end = std::min(first + kFrequenciesAtOnce, frequencies.size());
    for (size_t f = first; f < end; ++f) in_all_lanes[f - first].fill(frequencies[f]);
    for (size_t tile = 0; tile < lengths_.size(); ++tile) {
      for (size_t f = first; f < end; ++f) {
        solve_tile(tile, f);
        for (const Loss loss : model_.losses)
          find_curve(driven_[driven_end(loss)], loss, in_all_lanes[f - first], row_of(loss, f)[tile].data());
      }
    }
    for (size_t f = first; f < end; ++f) {
      Rows rows;
      for (const Loss loss : model_.losses)
        rows[static_cast<size_t>(loss)] = {reinterpret_cast<const double*>(row_of(loss, f)), count_};
      judge(f, rows);
      if (observe) observe(f, rows);
    }
  }
}

void Batch::solve_varying(std::span<const Cable> cables, const Observer& observe) {
  const size_t count = model_.study.frequencies.size();
  std::array<std::vector<double>, kLossCount> curves;
  for (const Loss loss : model_.losses) curves[static_cast<size_t>(loss)].resize(count * count_);
  for_each_(count_, [&](size_t k) {
    solve_by_slices(model_, cables[k], [&](const SlicedTile& tile) {
      const size_t on_grid = std::min(tile.lanes, count - tile.first);
      if (on_grid < tile.lanes)
        keep_scalars(k, tile.mean.get(on_grid), cables[k].length, tile.driven[0], on_grid);
      Tile frequencies;
      frequencies.fill(1);
      std::copy_n(model_.study.frequencies.data() + tile.first, on_grid, frequencies.begin());
      for (const Loss loss : model_.losses) {
        Tile values;
        find_curve(tile.driven[driven_end(loss)], loss, frequencies, values.data());
        for (size_t lane = 0; lane < on_grid; ++lane)
          curves[static_cast<size_t>(loss)][(tile.first + lane) * count_ + k] = values[lane];
      }
    });
  });
  for (size_t f = 0; f < count; ++f) {
    Rows rows;
    for (const Loss loss : model_.losses)
      rows[static_cast<size_t>(loss)] =
          std::span(curves[static_cast<size_t>(loss)]).subspan(f * count_, count_);
    judge(f, rows);
    if (observe) observe(f, rows);
  }
}

const Outcomes& Batch::solve(std::span<const Cable> cables, const Observer& observe) {
  count_ = cables.size();
  reset_outcomes();
  if (cables.empty()) return outcomes_;
  model_.study.along.empty() ? solve_uniform(cables, observe) : solve_varying(cables, observe);
  judge_scalars();
  return outcomes_;
}

Batches::Batches(const LinkModel& model) : model_(model), batches_(thread_count()) {}

Batch& Batches::local() {
  std::unique_ptr<Batch>& batch = batches_[current_thread()];
  if (!batch) batch = std::make_unique<Batch>(model_, for_each_in_parallel);
  return *batch;
}

}  // namespace twinyield
