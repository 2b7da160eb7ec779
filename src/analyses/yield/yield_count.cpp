#include "analyses/yield/yield_count.h"

#include <fmt/format.h>

#include <algorithm>

#include "engine/population.h"
#include "engine/threads.h"
#include "jobs/packing.h"

namespace twinyield {
namespace {

/// Returns the cables on which the model's validity is checked: some ordinary ones, and the worst in each
/// metric.
std::vector<Cable> worst_cables(const StudyDefinition& study, const YieldSummary& summary) {
  std::vector<Cable> cables = first_possible_cables(study, study.sampling, 8);
  for (const MetricSummary& metric : summary.metrics) {
    if (metric.worst_sample)
      cables.push_back(draw_cables(study, study.sampling, *metric.worst_sample, 1).front());
  }
  return cables;
}

}  // namespace

YieldCount::YieldCount(const Study& study) : engine(study) {
  require_drawable(engine.study());
  for (size_t part = 0; part <= engine.study().conditions.size(); ++part) {
    tallies.emplace_back(engine_of(part).study());
    statistics_.emplace_back(engine_of(part).study());
  }
}

void YieldCount::count(const CableRows& rows) {
  for (size_t part = 0; part < parts(); ++part) tallies[part].add(rows_of(part, rows));
}

std::string YieldCount::sums() {
  std::vector<std::string> all;
  std::ranges::transform(statistics_, std::back_inserter(all), &PointStatistics::packed);
  // Most studies have one part, which may be too large to copy.
  return parts() == 1 ? std::move(all.front()) : pack(all);
}

void YieldCount::add_sums(std::string sums) {
  std::vector<std::string> all;
  parts() == 1 ? all.push_back(std::move(sums)) : unpack(std::move(sums), all);
  for (size_t part = 0; part < parts(); ++part) statistics_[part].add_packed(std::move(all.at(part)));
}

void YieldCount::solve(const Shard& shard, JobControl& control,
                       const std::function<void(const CableRows&)>& deliver, uint64_t cables_before,
                       uint64_t cables_in_all) {
  const StudyDefinition& definition = engine.study();
  const uint64_t samples = definition.sampling.samples;
  const uint64_t block = engine.cables_per_block();
  const uint64_t blocks = (samples + block - 1) / block;
  const uint64_t first_block = shard.first_of(blocks);
  const uint64_t own_cables = std::min(samples, shard.end_of(blocks) * block) - first_block * block;
  for (PointStatistics& own : statistics_) own.share_among(thread_count());
  control.solve_blocks(
      blocks_done, shard.end_of(blocks) - first_block, [&](uint64_t index) -> JobControl::Delivery {
        const uint64_t first = (first_block + index) * block;
        std::vector<Cable> cables =
            draw_cables(definition, definition.sampling, first, std::min(block, samples - first));
        const auto observer_of = [&](size_t part) {
          return std::bind_front(&PointStatistics::add, &statistics_[part], current_thread());
        };
        EvaluationRequest request{
            .curves = definition.output.curves, .observe = observer_of(0), .in_assemblies = true};
        for (size_t part = 1; part < parts(); ++part)
          request.observe_conditions.emplace_back(observer_of(part));
        const auto rows = std::make_shared<CableRows>(engine.evaluate(std::move(cables), request));
        rows->first = first;
        for (CableRows& own : rows->conditions) own.first = first;
        return [&, rows, index] {
          deliver(*rows);
          control.report(cables_before + index * block + rows->status.size(),
                         cables_in_all > 0 ? cables_in_all : own_cables);
        };
      });
}

MetricCurves YieldCount::curves_of(size_t part, size_t metric, const YieldSummary& summary,
                                   std::vector<Warning>& warnings) const {
  const StudyDefinition& definition = engine_of(part).study();
  const Metric& curve = *definition.output.metrics[metric];
  const size_t points = definition.points_of(curve).size();
  const double unit = PointStatistics::unit_of(curve);
  MetricCurves curves;
  for (std::vector<double>* values : {&curves.mean, &curves.standard_deviation, &curves.min, &curves.max})
    values->resize(points);
  curves.quantiles.resize(definition.output.quantiles.size() * points);
  std::vector<double> errors(points);
  for_each_in_parallel(points, [&](size_t f) {
    const CurveStatistics& here = statistics_[part].at(curve, f);
    curves.mean[f] = unit * here.mean();
    curves.standard_deviation[f] = unit * here.standard_deviation();
    curves.min[f] = unit * here.min();
    curves.max[f] = unit * here.max();
    const std::vector<double> quantiles = here.quantiles(definition.output.quantiles);
    for (size_t q = 0; q < quantiles.size(); ++q) curves.quantiles[q * points + f] = unit * quantiles[q];
    errors[f] = here.quantile_error();
  });
  curves.quantile_error = unit * std::ranges::max(errors);
  // The quantiles come from histograms, whose bins widen to span outliers. The warning is for an error above
  // a twentieth of the standard deviation or above 0.1, but never below 1e-6, in the statistics' unit.
  bool coarse = false;
  for (size_t f = 0; f < points; ++f)
    coarse = coarse || errors[f] > std::clamp(curves.standard_deviation[f] / unit / 20, 1e-6, 0.1);
  const std::string topic = "quantiles of " + curve.name;
  if (coarse && std::ranges::count(warnings, topic, &Warning::topic) == 0) {
    warnings.push_back(
        {topic,
         fmt::format("a few cables lie so far out in {} that its quantiles are good only to {:.2g} {}",
                     summary.metrics[metric].name, curves.quantile_error, summary.metrics[metric].unit)});
  }
  curves.worst_sample = summary.metrics[metric].worst_sample.value_or(0);
  return curves;
}

YieldSummary YieldCount::summary_of(size_t part, const CableRows& nominal, YieldFindings& found) {
  const Engine& own = engine_of(part);
  const StudyDefinition& definition = own.study();
  YieldSummary summary = tallies[part].summary(nominal);
  summary.surrogate = own.plan().surrogate_check;
  summary.long_steps = own.plan().long_step_check;
  summary.audit = own.plan().audit;
  statistics_[part].gather();
  std::vector<MetricCurves>& statistics = found.statistics.emplace_back();
  std::vector<Cable> worst(definition.output.metrics.size());
  for (size_t metric = 0; metric < worst.size(); ++metric) {
    statistics.push_back(curves_of(part, metric, summary, found.warnings));
    worst[metric] = draw_cables(definition, definition.sampling, statistics[metric].worst_sample, 1).front();
  }
  const CableRows rows = own.evaluate(worst, {.curves = true});
  for (size_t metric = 0; metric < worst.size(); ++metric) {
    const auto points = std::ssize(nominal.curves[metric]);
    const auto values = rows.curves[metric].begin() + static_cast<ptrdiff_t>(metric) * points;
    statistics[metric].worst_cable.assign(values, values + points);
    statistics[metric].nominal = nominal.curves[metric];
  }
  return summary;
}

YieldFindings YieldCount::findings() {
  const StudyDefinition& definition = engine.study();
  const CableRows nominal = engine.nominal_row();
  YieldFindings found{{}, {}, tallies.front().warnings()};
  found.summary = summary_of(0, nominal, found);
  for (size_t part = 1; part < parts(); ++part)
    found.summary.conditions.emplace_back(summary_of(part, rows_of(part, nominal), found)).condition =
        definition.conditions[part - 1].name;
  std::ranges::move(engine.warnings(worst_cables(definition, found.summary)),
                    std::back_inserter(found.warnings));
  found.summary.warnings = texts_of(found.warnings);
  for (const CableRows::Column& margin : nominal.margins) found.nominal_margins.push_back(margin[0]);
  return found;
}

}  // namespace twinyield
