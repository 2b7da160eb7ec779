#include "analyses/yield/frequency_statistics.h"

#include <algorithm>
#include <utility>

#include "engine/threads.h"
#include "jobs/packing.h"
#include "metrics/losses.h"

namespace twinyield {
namespace {

/// Metrics that share a curve share its statistics.
std::vector<Curve> stored_curves_of(const StudyDefinition& study) {
  std::vector<Curve> curves;
  for (const CurveMetric* metric : study.output.metrics) {
    if (std::ranges::find(curves, metric->curve) == curves.end()) curves.push_back(metric->curve);
  }
  return curves;
}

}  // namespace

uint64_t FrequencyStatistics::bytes_per_set(const StudyDefinition& study) {
  return study.frequencies.size() *
         (stored_curves_of(study).size() * (RingCounts::kUsualBytes + sizeof(CurveStatistics)) +
          sizeof(AtFrequency));
}

FrequencyStatistics::FrequencyStatistics(const StudyDefinition& study)
    : stored_(stored_curves_of(study)), bytes_per_set_(bytes_per_set(study)) {
  sets_.emplace_back(study.frequencies.size());
}

void FrequencyStatistics::share_among(size_t threads) {
  // A machine with many threads has the memory to match, and sharing a set slows them.
  const uint64_t budget = std::max<uint64_t>(100'000'000, threads * 25'000'000);
  const size_t frequencies = sets_.front().size();
  while (sets_.size() < std::min<size_t>(budget / bytes_per_set_, threads)) sets_.emplace_back(frequencies);
}

void FrequencyStatistics::add(size_t thread, size_t frequency, const Batch::Rows& rows) {
  AtFrequency& here = sets_[thread % sets_.size()][frequency];
  const std::scoped_lock lock(here.guard);
  here.curves.resize(stored_.size());
  for (size_t i = 0; i < stored_.size(); ++i) {
    const ValueRow& row = rows[static_cast<size_t>(stored_[i])];
    if (unit_of(stored_[i]) == 1) {
      here.curves[i].add(row);
      continue;
    }
    std::vector<double> scaled;
    copy_as_doubles(row, scaled);
    for (double& value : scaled) value = std::clamp(value / unit_of(stored_[i]), -kLossCap, kLossCap);
    here.curves[i].add(scaled);
  }
}

void FrequencyStatistics::AtFrequency::take(std::vector<CurveStatistics> more) {
  if (curves.empty()) std::swap(curves, more);
  for (size_t i = 0; i < more.size(); ++i) curves[i].merge(std::move(more[i]));
}

void FrequencyStatistics::gather() {
  for_each_in_parallel(sets_.front().size(), [&](size_t frequency) {
    for (size_t set = 1; set < sets_.size(); ++set)
      sets_.front()[frequency].take(std::exchange(sets_[set][frequency].curves, {}));
  });
}

std::string FrequencyStatistics::packed() {
  gather();
  std::vector<std::string> parts(sets_.front().size());
  for_each_in_parallel(parts.size(),
                       [&](size_t frequency) { parts[frequency] = pack(sets_.front()[frequency].curves); });
  return pack(parts);
}

void FrequencyStatistics::add_packed(std::string bytes) {
  std::vector<std::string> parts;
  unpack(std::move(bytes), parts);
  for_each_in_parallel(parts.size(), [&](size_t frequency) {
    std::vector<CurveStatistics> curves;
    unpack(std::move(parts[frequency]), curves);
    sets_.front()[frequency].take(std::move(curves));
  });
}

}  // namespace twinyield
