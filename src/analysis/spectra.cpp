#include "analysis/spectra.h"

#include <algorithm>

#include "analysis/threads.h"

namespace twinyield {

uint64_t Spectra::bytes_per_set(const LinkModel& model) {
  return model.study.frequencies.size() *
         (model.stored_losses.size() * (RingCounts::kUsualBytes + sizeof(LossStatistics)) +
          sizeof(AtFrequency));
}

Spectra::Spectra(const LinkModel& model, size_t threads) : stored_(model.stored_losses) {
  // A machine with many threads has the memory to match, and sharing a set slows them.
  const uint64_t budget = std::max<uint64_t>(100'000'000, threads * 25'000'000);
  const size_t count = std::clamp<size_t>(budget / bytes_per_set(model), 1, threads);
  for (size_t i = 0; i < count; ++i) sets_.emplace_back(model.study.frequencies.size());
}

void Spectra::add(size_t thread, size_t frequency, const Batch::Rows& rows) {
  AtFrequency& here = sets_[thread % sets_.size()][frequency];
  const std::scoped_lock lock(here.guard);
  here.losses.resize(stored_.size());
  for (size_t i = 0; i < stored_.size(); ++i) here.losses[i].add(rows[static_cast<size_t>(stored_[i])]);
}

void Spectra::finish() {
  for_each_in_parallel(sets_.front().size(), [&](size_t frequency) {
    std::vector<LossStatistics>& total = sets_.front()[frequency].losses;
    total.resize(stored_.size());
    for (size_t set = 1; set < sets_.size(); ++set) {
      std::vector<LossStatistics>& part = sets_[set][frequency].losses;
      for (size_t i = 0; i < part.size(); ++i) total[i].merge(std::move(part[i]));
    }
  });
  sets_.resize(1);
}

}  // namespace twinyield
