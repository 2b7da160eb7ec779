#include "analysis/batch.h"

#include <algorithm>
#include <bit>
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
  direct_lanes_.assign(lengths_.size(), 0);
  if (expansion != nullptr && !quick_plan_) quick_plan_.emplace(model_);
  if (quick_cables_.size() < lengths_.size()) quick_cables_.resize(lengths_.size());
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
    if (!quick_plan_) continue;
    const bool is_whole = own.size() == kTileSize && direct_lanes_[tile] == 0;
    if (!is_whole) {
      // A lane that has no cable of the expansion's holds the nominal one, so that it computes nothing wild.
      tile_of_cables_.assign(kTileSize, model_.study.nominal);
      for (size_t lane = 0; lane < own.size(); ++lane) {
        if ((direct_lanes_[tile] >> lane) % 2 == 0) tile_of_cables_[lane] = own[lane];
      }
    }
    const std::span<Tile> coefficients = std::span(coefficients_).subspan(tile * per_tile, per_tile);
    model_.expansion->find_coefficients((is_whole ? own : tile_of_cables_).first<kTileSize>(), scratch_,
                                        coefficients);
    quick_plan_->load(coefficients, lengths_[tile], quick_cables_[tile]);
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

void Batch::find_losses(size_t tile, size_t frequency, std::span<double* const> rows) {
  const uint64_t in_doubles =
      quick_plan_ ? quick_plan_->solve(quick_cables_[tile], frequency, rows) | direct_lanes_[tile]
                  : ~uint64_t{0};
  if (in_doubles == 0) return;
  solve_tile(tile, frequency);
  Tile frequencies;
  frequencies.fill(model_.study.frequencies[frequency]);
  for (size_t i = 0; i < rows.size(); ++i) {
    const Loss loss = model_.losses[i];
    Tile values;
    find_curve(driven_[driven_end(loss)], loss, frequencies, ~in_doubles == 0 ? rows[i] : values.data());
    for (uint64_t left = ~in_doubles == 0 ? 0 : in_doubles; left != 0; left &= left - 1)
      rows[i][std::countr_zero(left)] = values[std::countr_zero(left)];
  }
}

void Batch::resize_outcomes(size_t size) {
  for (const Loss loss : model_.losses)
    outcomes_.worst[static_cast<size_t>(loss)].resize(size, worst_is_largest(loss) ? -kInfinity : kInfinity);
  for (Outcomes::Row& row : outcomes_.scalars) row.resize(size);
  outcomes_.margins.resize(model_.study.limits.size());
  outcomes_.margin_frequencies.resize(model_.study.limits.size());
  for (Outcomes::Row& row : outcomes_.margins) row.resize(size, kInfinity);
  for (Outcomes::Row& row : outcomes_.margin_frequencies) row.resize(size);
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
    const Outcomes::Row& values = outcomes_.scalars[static_cast<size_t>(limit.scalar->scalar)];
    for (size_t at = 0; at < values.size(); at += kTileSize)
      keep_margin({&values[at], 0, 1}, limit.low.data(), limit.high.data(), &study.output.scalar_frequency,
                  &outcomes_.margins[l][at], &outcomes_.margin_frequencies[l][at]);
  }
}

void Batch::judge(size_t tile, size_t first, size_t count, size_t stride) {
  const size_t at = tile * kTileSize;
  const auto rows_of = [&](Loss loss) {
    return TileRows{losses_[static_cast<size_t>(loss)][tile].data(), stride * kTileSize, count};
  };
  for (const Loss loss : model_.losses) {
    const Worst worst = worst_of(loss);
    keep_extreme(rows_of(loss), worst != Worst::smallest, worst == Worst::largest_magnitude,
                 &outcomes_.worst[static_cast<size_t>(loss)][at]);
  }
  for (size_t l = 0; l < model_.study.limits.size(); ++l) {
    const Limit& limit = model_.study.limits[l];
    for (const Loss loss : limit.losses) {
      keep_margin(rows_of(loss), &limit.low[first], &limit.high[first], &model_.study.frequencies[first],
                  &outcomes_.margins[l][at], &outcomes_.margin_frequencies[l][at]);
    }
  }
}

void Batch::show(size_t first, size_t count, size_t stride, const Observer& observe) const {
  for (size_t f = 0; f < count && observe; ++f) {
    Rows rows;
    for (const Loss loss : model_.losses)
      rows[static_cast<size_t>(loss)] = {losses_[static_cast<size_t>(loss)][f * stride].data(), count_};
    observe(first + f, rows);
  }
}

void Batch::solve_uniform(std::span<const Cable> cables, const Observer& observe) {
  load(cables);
  const std::vector<double>& frequencies = model_.study.frequencies;
  for (size_t k = 0; k < count_; ++k) {
    if (k % kTileSize == 0) solve_tile(k / kTileSize, frequencies.size());
    keep_scalars(k, line_.get(k % kTileSize), cables[k].length, driven_[0], k % kTileSize);
  }
  // One tile more keeps the rows from sharing their sets in the cache.
  const size_t stride = lengths_.size() + 1;
  for (const Loss loss : model_.losses)
    losses_[static_cast<size_t>(loss)].resize(kFrequenciesAtOnce * stride);
  std::array<double*, kLossCount> rows{};
  for (size_t first = 0; first < frequencies.size(); first += kFrequenciesAtOnce) {
    const size_t count = std::min(kFrequenciesAtOnce, frequencies.size() - first);
    for (size_t tile = 0; tile < lengths_.size(); ++tile) {
      for (size_t f = 0; f < count; ++f) {
        for (size_t i = 0; i < model_.losses.size(); ++i)
          rows[i] = losses_[static_cast<size_t>(model_.losses[i])][f * stride + tile].data();
        find_losses(tile, first + f, std::span(rows).first(model_.losses.size()));
      }
      judge(tile, first, count, stride);
    }
    show(first, count, stride, observe);
  }
}

void Batch::solve_varying(std::span<const Cable> cables, const Observer& observe) {
  const size_t count = model_.study.frequencies.size();
  const size_t stride = tiles_for(count_);
  for (const Loss loss : model_.losses) losses_[static_cast<size_t>(loss)].resize(count * stride);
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
          losses_[static_cast<size_t>(loss)][(tile.first + lane) * stride + k / kTileSize][k % kTileSize] =
              values[lane];
      }
    });
  });
  for (size_t tile = 0; tile < stride; ++tile) judge(tile, 0, count, stride);
  show(0, count, stride, observe);
}

const Outcomes& Batch::solve(std::span<const Cable> cables, const Observer& observe) {
  count_ = cables.size();
  resize_outcomes(0);
  if (cables.empty()) return outcomes_;
  resize_outcomes(tiles_for(count_) * kTileSize);
  model_.study.along.empty() ? solve_uniform(cables, observe) : solve_varying(cables, observe);
  judge_scalars();
  resize_outcomes(count_);
  return outcomes_;
}

Batches::Batches(const LinkModel& model) : model_(model), batches_(thread_count()) {}

Batch& Batches::local() {
  std::unique_ptr<Batch>& batch = batches_[current_thread()];
  if (!batch) batch = std::make_unique<Batch>(model_, for_each_in_parallel);
  return *batch;
}

}  // namespace twinyield
