#include "analysis/batch.h"

#include <algorithm>
#include <cmath>
#include <limits>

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
  count_ = cables.size();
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
  model_.solve_line(line_, lengths_[tile], scattering_);
  // The scalar frequency comes after the last of these, and has no fixtures.
  const auto& fixtures = model_.study.fixtures;
  if (frequency < fixtures.size()) add_fixtures(fixtures[frequency][0], fixtures[frequency][1], scattering_);
}

void Batch::reset_outcomes() {
  for (const Loss loss : model_.losses) {
    losses_[static_cast<size_t>(loss)].resize(kFrequenciesAtOnce * lengths_.size());
    outcomes_.worst[static_cast<size_t>(loss)].assign(count_,
                                                      worst_is_largest(loss) ? -kInfinity : kInfinity);
  }
  for (Outcomes::Row& row : outcomes_.scalars) row.resize(count_);
  outcomes_.margins.resize(model_.study.limits.size());
  outcomes_.margin_frequencies.resize(model_.study.limits.size());
  for (Outcomes::Row& row : outcomes_.margins) row.assign(count_, kInfinity);
  for (Outcomes::Row& row : outcomes_.margin_frequencies) row.assign(count_, 0);
}

void Batch::find_scalars() {
  const StudyDefinition& study = model_.study;
  const double frequency = study.output.scalar_frequency;
  for (size_t k = 0; k < count_; ++k) {
    const size_t tile = k / kTileSize;
    const size_t lane = k % kTileSize;
    if (lane == 0) solve_tile(tile, study.frequencies.size());
    const Scalars scalars = scalars_of(line_.get(lane), lengths_[tile][lane], frequency,
                                       study.nominal.type == CableType::coax, scattering_, lane);
    for (size_t s = 0; s < kScalarCount; ++s) outcomes_.scalars[s][k] = scalars[s];
  }
  for (size_t l = 0; l < study.limits.size(); ++l) {
    const Limit& limit = study.limits[l];
    if (limit.scalar == nullptr) continue;
    keep_margin(outcomes_.scalars[static_cast<size_t>(limit.scalar->scalar)], limit.low[0], limit.high[0],
                frequency, outcomes_.margins[l].data(), outcomes_.margin_frequencies[l].data());
  }
}

void Batch::judge(size_t frequency, const Rows& rows) {
  for (const Loss loss : model_.losses) {
    const auto place = static_cast<size_t>(loss);
    keep_extreme(rows[place], worst_is_largest(loss), outcomes_.worst[place].data());
  }
  for (size_t l = 0; l < model_.study.limits.size(); ++l) {
    const Limit& limit = model_.study.limits[l];
    if (limit.curve == nullptr || (std::isinf(limit.low[frequency]) && std::isinf(limit.high[frequency])))
      continue;
    keep_margin(rows[static_cast<size_t>(limit.curve->loss)], limit.low[frequency], limit.high[frequency],
                model_.study.frequencies[frequency], outcomes_.margins[l].data(),
                outcomes_.margin_frequencies[l].data());
  }
}

const Outcomes& Batch::solve(std::span<const Cable> cables, const Observer& observe) {
  load(cables);
  reset_outcomes();
  if (cables.empty()) return outcomes_;
  find_scalars();
  const size_t frequencies = model_.study.frequencies.size();
  const auto row_of = [&](Loss loss, size_t frequency) {
    return &losses_[static_cast<size_t>(loss)][frequency % kFrequenciesAtOnce * lengths_.size()];
  };
  for (size_t first = 0; first < frequencies; first += kFrequenciesAtOnce) {
    const size_t end = std::min(first + kFrequenciesAtOnce, frequencies);
    for (size_t tile = 0; tile < lengths_.size(); ++tile) {
      for (size_t frequency = first; frequency < end; ++frequency) {
        solve_tile(tile, frequency);
        for (const Loss loss : model_.losses)
          loss_in_decibels(scattering_, loss, row_of(loss, frequency)[tile].data());
      }
    }
    for (size_t frequency = first; frequency < end; ++frequency) {
      Rows rows;
      for (const Loss loss : model_.losses) {
        rows[static_cast<size_t>(loss)] = {reinterpret_cast<const double*>(row_of(loss, frequency)), count_};
      }
      judge(frequency, rows);
      if (observe) observe(frequency, rows);
    }
  }
  return outcomes_;
}

Batches::Batches(const LinkModel& model) : model_(model), batches_(thread_count()) {}

Batch& Batches::local() {
  std::unique_ptr<Batch>& batch = batches_[current_thread()];
  if (!batch) batch = std::make_unique<Batch>(model_, for_each_in_parallel);
  return *batch;
}

}  // namespace twinyield
