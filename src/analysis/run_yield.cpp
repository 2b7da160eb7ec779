#include <fmt/format.h>
#include <oneapi/tbb/enumerable_thread_specific.h>
#include <oneapi/tbb/parallel_pipeline.h>
#include <oneapi/tbb/task_arena.h>

#include <atomic>
#include <mutex>

#include "analysis/acceleration.h"
#include "analysis/cable_rows.h"
#include "analysis/cautions.h"
#include "analysis/population.h"
#include "analysis/spectra.h"
#include "analysis/tally.h"
#include "analysis/threads.h"
#include "twinyield/yield.h"

namespace twinyield {
namespace {

/// Sums are rounded block by block, so this may depend on the study but never on the threads.
uint64_t cables_per_block(const LinkModel& model) {
  constexpr uint64_t kFull = 32 * kTileSize;
  constexpr uint64_t kMostCurveValues = 8'000'000;
  const StudyDefinition& study = model.study;
  const bool bulky = study.output.curves &&
                     kFull * study.frequencies.size() * study.output.metrics.size() > kMostCurveValues;
  return model.expansion && !bulky ? kFull : kTileSize;
}

/// oneTBB 2021.8 can crash when an exception cancels a pipeline that has blocks in flight.
/// So the first one is held here while the pipeline drains.
class FirstFailure {
 public:
  [[nodiscard]] bool happened() const { return happened_; }

  void unless_happened(const std::function<void()>& work) {
    try {
      if (!happened_) work();
    } catch (...) {
      if (!happened_.exchange(true)) exception_ = std::current_exception();
    }
  }

  void rethrow() const {
    if (exception_) std::rethrow_exception(exception_);
  }

 private:
  std::atomic<bool> happened_ = false;
  std::exception_ptr exception_;
};

/// Blocks are solved on any thread, and reach `deliver` one at a time and in order.
void solve_all(const LinkModel& model, Spectra& spectra,
               const std::function<void(const CableRows&)>& deliver) {
  const StudyDefinition& study = model.study;
  const uint64_t block = cables_per_block(model);
  FirstFailure failure;
  uint64_t next = 0;
  const auto hand_out = [&](tbb::flow_control& control) {
    if (next >= study.sampling.samples || failure.happened()) control.stop();
    return std::exchange(next, next + block);
  };
  tbb::enumerable_thread_specific<std::unique_ptr<Batch>> batches(
      [&] { return std::make_unique<Batch>(model, for_each_in_parallel); });
  const auto solve = [&](uint64_t first) {
    std::vector<Cable> cables(std::min(block, study.sampling.samples - first));
    draw_cables(study, study.sampling, first, cables);
    const auto thread = static_cast<size_t>(tbb::this_task_arena::current_thread_index());
    CableRows rows = solve_rows(
        model, *batches.local(), cables, study.output.curves,
        [&](size_t frequency, const Batch::Rows& losses) { spectra.add(thread, frequency, losses); });
    rows.first = first;
    return rows;
  };
  const auto try_to_solve = [&](uint64_t first) {
    CableRows rows;
    failure.unless_happened([&] { rows = solve(first); });
    return rows;
  };
  const auto try_to_deliver = [&](const CableRows& rows) { failure.unless_happened([&] { deliver(rows); }); };
  tbb::parallel_pipeline(
      2 * static_cast<size_t>(tbb::this_task_arena::max_concurrency()),
      tbb::make_filter<void, uint64_t>(tbb::filter_mode::serial_in_order, hand_out) &
          tbb::make_filter<uint64_t, CableRows>(tbb::filter_mode::parallel, try_to_solve) &
          tbb::make_filter<CableRows, void>(tbb::filter_mode::serial_in_order, try_to_deliver));
  failure.rethrow();
}

CableRows solve_one(const LinkModel& model, const Cable& cable) {
  return solve_rows(model, *std::make_unique<Batch>(model), std::span(&cable, 1), true);
}

MetricCurves curves_of(const LinkModel& model, const Spectra& spectra, size_t metric, YieldSummary& summary) {
  const StudyDefinition& study = model.study;
  const size_t frequencies = study.frequencies.size();
  MetricCurves curves;
  curves.quantiles.resize(study.output.quantiles.size() * frequencies);
  bool coarse = false;
  for (size_t f = 0; f < frequencies; ++f) {
    const LossStatistics& statistics = spectra.at(study.output.metrics[metric]->loss, f);
    curves.mean.push_back(statistics.mean());
    curves.standard_deviation.push_back(statistics.standard_deviation());
    curves.min.push_back(statistics.min());
    curves.max.push_back(statistics.max());
    const std::vector<double> quantiles = statistics.quantiles(study.output.quantiles);
    for (size_t q = 0; q < quantiles.size(); ++q) curves.quantiles[q * frequencies + f] = quantiles[q];
    curves.quantile_error = std::max(curves.quantile_error, statistics.quantile_error());
    coarse = coarse || statistics.quantile_error() > std::clamp(curves.standard_deviation[f] / 20, 1e-6, 0.1);
  }
  if (coarse) {
    summary.warnings.push_back(
        fmt::format("a few cables lie so far out in {} that its quantiles are good only to {:.2g} dB",
                    summary.metrics[metric].name, curves.quantile_error));
  }
  curves.worst_sample = summary.metrics[metric].worst_sample.value_or(0);
  Cable worst;
  draw_cables(study, study.sampling, curves.worst_sample, std::span(&worst, 1));
  curves.worst_cable = solve_one(model, worst).curves[metric];
  return curves;
}

/// The worst in each metric, and some ordinary ones.
std::vector<Cable> telling_cables(const StudyDefinition& study, const YieldSummary& summary) {
  std::vector<Cable> cables = first_possible_cables(study, study.sampling, 8);
  for (const MetricSummary& metric : summary.metrics) {
    if (metric.worst_sample)
      draw_cables(study, study.sampling, *metric.worst_sample, std::span(&cables.emplace_back(), 1));
  }
  return cables;
}

YieldSummary run(const StudyDefinition& study, const YieldOptions& options) {
  std::mutex reporting;
  const auto report = [&](uint64_t done) {
    const std::scoped_lock lock(reporting);
    if (options.progress) options.progress(done, study.sampling.samples);
  };
  LinkModel model(study);
  YieldFile file(options.output, layout_of(model));
  const CableRows nominal = solve_one(model, study.nominal);
  const Acceleration acceleration =
      accelerate(model, [&](size_t count, const std::function<void(size_t)>& task) {
        for_each_in_parallel(count, [&](size_t i) {
          report(0);
          task(i);
        });
      });

  if (options.notice && !acceleration.warning.empty()) options.notice(acceleration.warning);

  Spectra spectra(model, tbb::this_task_arena::max_concurrency());
  Tally tally(study);
  solve_all(model, spectra, [&](const CableRows& rows) {
    file.write(rows);
    tally.add(rows);
    report(rows.first + rows.status.size());
  });
  spectra.finish();

  YieldSummary summary = tally.summary(nominal);
  summary.warnings = warnings_for(model, telling_cables(study, summary));
  summary.surrogate = acceleration.surrogate;
  if (!acceleration.warning.empty()) summary.warnings.push_back(acceleration.warning);
  std::vector<MetricCurves> statistics;
  for (size_t metric = 0; metric < study.output.metrics.size(); ++metric) {
    statistics.push_back(curves_of(model, spectra, metric, summary));
    statistics.back().nominal = nominal.curves[metric];
  }
  file.finish(statistics, summary);
  return summary;
}

}  // namespace

YieldSummary run_yield(const Study& study, const YieldOptions& options) {
  YieldSummary summary;
  with_threads(options.threads, [&] { summary = run(study.definition(), options); });
  return summary;
}

}  // namespace twinyield
