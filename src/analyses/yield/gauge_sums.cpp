#include "analyses/yield/gauge_sums.h"

#include <algorithm>
#include <cmath>

#include "stats/uncertain_process.h"

namespace twinyield {
namespace {

constexpr double kStepsPerDeviation = 4096;

}  // namespace

GaugeDraws::GaugeDraws(const StudyDefinition& study, const CableRows& rows) {
  if (study.gauges.empty()) return;
  errors.resize(rows.status.size() / study.pairs());
  is_in_tail.resize(rows.status.size());
  for (const Gauge& gauge : study.gauges) {
    for (size_t a = 0; a < errors.size(); ++a) {
      for (const double error : gauge.error_in(study.sampling.seed, rows.first / study.pairs() + a))
        errors[a].push_back(std::lround(error * kStepsPerDeviation));
    }
    for (const size_t d : gauge.dimensions) {
      const std::span<const double> readings = study.varied[d].distribution.readings();
      for (size_t k = 0; k < is_in_tail.size(); ++k)
        is_in_tail[k] =
            is_in_tail[k] || rows.inputs[d][k] < readings.front() || rows.inputs[d][k] > readings.back();
    }
  }
}

void GaugeSums::add(std::span<const int64_t> errors, uint64_t failed, uint64_t failed_within_readings) {
  of_all_.resize(errors.size());
  of_failures_.resize(errors.size());
  for (size_t i = 0; i < errors.size(); ++i) {
    of_all_[i] += errors[i];
    of_failures_[i] += errors[i] * static_cast<int64_t>(failed);
  }
  failed_ += failed;
  failed_within_readings_ += failed_within_readings;
}

void GaugeSums::merge(const GaugeSums& other) {
  of_all_.resize(std::max(of_all_.size(), other.of_all_.size()));
  of_failures_.resize(of_all_.size());
  for (size_t i = 0; i < other.of_all_.size(); ++i) {
    of_all_[i] += other.of_all_[i];
    of_failures_[i] += other.of_failures_[i];
  }
  failed_ += other.failed_;
  failed_within_readings_ += other.failed_within_readings_;
}

Share GaugeSums::widened(Share yield, uint64_t assemblies, uint64_t units) const {
  if (of_all_.empty()) return yield;
  const auto count = static_cast<double>(assemblies);
  const auto per_assembly = [&](auto sum) { return static_cast<double>(sum) / static_cast<double>(units); };
  std::vector<double> covariances(of_all_.size());
  for (size_t i = 0; i < covariances.size(); ++i) {
    covariances[i] =
        (per_assembly(of_failures_[i]) - per_assembly(failed_) / count * static_cast<double>(of_all_[i])) /
        count / kStepsPerDeviation;
  }
  const auto rates = [&](uint64_t failed) {
    return rates_of_likely_processes(per_assembly(failed), assemblies, covariances);
  };
  yield.low = std::min(yield.low, 1 - rates(failed_)[1]);
  yield.high = std::max(yield.high, failed_within_readings_ == 0 ? 1 : 1 - rates(failed_within_readings_)[0]);
  return yield;
}

}  // namespace twinyield
