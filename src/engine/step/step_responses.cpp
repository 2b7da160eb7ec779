#include "engine/step/step_responses.h"

#include <algorithm>
#include <cmath>

#include "metrics/step/traces.h"

namespace twinyield {

StepResponses::StepResponses(const LinkModel& model)
    : study_(model.study),
      plan_(*model.step),
      spectra_(plan_.waves.size(), std::vector<ComplexTile>(plan_.rule.frequencies.size())),
      ends_(plan_.metrics.size()) {}

void StepResponses::set_tile(size_t frequency, const DrivenTiles& driven) {
  for (size_t w = 0; w < spectra_.size(); ++w)
    spectra_[w][frequency] = wave_in(driven[plan_.waves[w].end], plan_.waves[w]);
  // Only a very lossy cable has its transmitted waves scaled.
  for (size_t lane = 0; lane < kTileSize; ++lane) {
    if (driven[0].through_nepers[lane] != 0) set_cable(lane, frequency, driven, lane);
  }
}

void StepResponses::set_cable(size_t cable, size_t frequency, const DrivenTiles& driven, size_t lane) {
  for (size_t w = 0; w < spectra_.size(); ++w)
    spectra_[w][frequency].set(cable, wave_at(driven, plan_.waves[w], lane));
}

void StepResponses::set_end(size_t cable, const PerMetre& line, double length) {
  for (size_t m = 0; m < ends_.size(); ++m) {
    if (plan_.metrics[m]->is_curve())
      ends_[m][cable] = end_of_link(study_, *plan_.metrics[m], line, plan_.rule.frequencies.back(), length);
  }
}

void StepResponses::find_steps(size_t lanes, Scratch& scratch) const {
  scratch.steps.resize(plan_.stepped);
  for (size_t w = 0; w < plan_.stepped; ++w) {
    const StepTransform& transform = plan_.transform_of(plan_.waves[w]);
    const TimeGrid& times = transform.times();
    std::vector<Tile>& step = scratch.steps[w];
    step.resize(plan_.waves[w].is_transmitted ? times.count : study_.evaluated_times.size());
    const std::span<Tile> on_grid = std::span(step).first(times.count);
    transform.apply(spectra_[w], lanes, scratch.bins, on_grid);
    for (size_t t = times.count; t < step.size(); ++t)
      step[t] = trace_at(on_grid, (study_.evaluated_times[t] - times.start) / times.step);
  }
}

void StepResponses::judge_pulses(size_t tile, size_t lanes, Scratch& scratch,
                                 MarginAccumulator& margins) const {
  for (const Metric* metric : plan_.of_pulses) {
    StepTile echoes{plan_.echo->times(), lanes, study_.reference_of(*metric), {}, &study_.signal};
    scratch.echoes.resize(metric->waves.size());
    for (const Wave wave : metric->waves) {
      if (solved_for(wave, study_) != wave) continue;
      std::vector<Tile>& echo = scratch.echoes[echoes.steps.size()];
      echo.resize(echoes.times.count);
      plan_.echo->apply(spectra_[std::ranges::find(plan_.waves, wave) - plan_.waves.begin()], lanes,
                        scratch.bins, echo);
      echoes.steps.emplace_back(echo);
    }
    Tile values;
    metric->of_steps(echoes, {&values, 1});
    for (size_t lane = 0; lane < lanes; ++lane)
      margins.set_scalar(tile * kTileSize + lane, *metric, values[lane]);
  }
}

void StepResponses::judge(size_t tile, Scratch& scratch, MarginAccumulator& margins,
                          const std::function<void(const Metric&, std::span<const Tile>)>& keep,
                          std::span<Status> statuses) const {
  judge_pulses(tile, statuses.size(), scratch, margins);
  find_steps(statuses.size(), scratch);
  std::vector<Tile>& values = scratch.values;
  for (size_t m = 0; m < plan_.metrics.size(); ++m) {
    const Metric& metric = *plan_.metrics[m];
    StepTile steps{
        plan_.transform_of(metric.waves.front()).times(), statuses.size(), study_.reference_of(metric), {}};
    values.resize(metric.is_curve() ? study_.evaluated_times.size() : 1);
    for (const Wave wave : metric.waves) {
      const std::span<const Tile> step =
          scratch.steps[std::ranges::find(plan_.waves, wave) - plan_.waves.begin()];
      steps.steps.push_back(metric.is_curve() ? step : step.first(steps.times.count));
    }
    metric.of_steps(steps, values);
    if (metric.is_curve()) {
      const std::span<Tile> on_grid = std::span(values).first(steps.times.count);
      keep(metric, on_grid);
      raise_peaks(on_grid);
      margins.add_trace(tile, metric, values, ends_[m]);
      continue;
    }
    for (size_t lane = 0; lane < statuses.size(); ++lane) {
      if (std::isnan(values[0][lane])) statuses[lane] = Status::step_below_half;
      margins.set_scalar(tile * kTileSize + lane, metric, values[0][lane]);
    }
  }
}

}  // namespace twinyield
