#include "engine/step/step_responses.h"

#include <algorithm>
#include <cmath>

#include "metrics/step/traces.h"

namespace twinyield {

StepResponses::StepResponses(const LinkModel& model)
    : study_(model.study),
      plan_(*model.step),
      signals_(plan_.curves.size() + std::max<size_t>(plan_.transmission ? 1 : 0, 2 * plan_.skews)),
      spectra_(signals_ * plan_.rule.frequencies.size()),
      ends_(plan_.curves.size()) {}

const ComplexTile& StepResponses::wave_of(size_t signal, const std::array<ScatteringTile, 2>& driven) const {
  if (signal >= plan_.curves.size()) {
    const size_t wave = signal - plan_.curves.size();
    return wave % 2 == 0 ? driven[wave / 2].through.dd : driven[wave / 2].through.dc;
  }
  const Curve curve = plan_.curves[signal];
  return driven[driven_end(curve)].reflected[entry_of(definition_of(curve).modes)];
}

std::span<const ComplexTile> StepResponses::spectrum(size_t signal) const {
  return std::span(spectra_).subspan(signal * plan_.rule.frequencies.size(), plan_.rule.frequencies.size());
}

void StepResponses::set_tile(size_t frequency, const std::array<ScatteringTile, 2>& driven) {
  for (size_t signal = 0; signal < signals_; ++signal)
    spectra_[signal * plan_.rule.frequencies.size() + frequency] = wave_of(signal, driven);
  // Only a very lossy cable has its transmitted waves scaled.
  for (size_t lane = 0; lane < kTileSize; ++lane) {
    if (driven[0].through_nepers[lane] != 0) set_cable(lane, frequency, driven, lane);
  }
}

void StepResponses::set_cable(size_t cable, size_t frequency, const std::array<ScatteringTile, 2>& driven,
                              size_t lane) {
  const double transmitted = std::exp(-driven[0].through_nepers[lane]);
  for (size_t signal = 0; signal < signals_; ++signal) {
    spectra_[signal * plan_.rule.frequencies.size() + frequency].set(
        cable, wave_of(signal, driven).get(lane) * (signal < plan_.curves.size() ? 1 : transmitted));
  }
}

void StepResponses::set_end(size_t cable, const PerMetre& line, double length) {
  for (size_t i = 0; i < ends_.size(); ++i)
    ends_[i][cable] = end_of_link(study_, plan_.curves[i], line, plan_.rule.frequencies.back(), length);
}

void StepResponses::judge(size_t tile, Scratch& scratch, MarginAccumulator& margins,
                          const CurveRows<double>& traces, std::span<Status> statuses) const {
  for (size_t end = 0; plan_.transmission && end < std::max<size_t>(plan_.skews, 1); ++end)
    judge_arrivals(*plan_.transmission, end, tile, scratch, margins, statuses);
  if (!plan_.reflection) return;
  const StepTransform& transform = *plan_.reflection;
  const TimeGrid& times = transform.times();
  std::vector<Tile>& trace = scratch.trace;
  trace.resize(study_.evaluated_times.size());
  const std::span<Tile> on_grid = std::span(trace).first(times.count);
  for (size_t i = 0; i < plan_.curves.size(); ++i) {
    transform.apply(spectrum(i), statuses.size(), scratch.bins, on_grid);
    for (size_t t = times.count; t < trace.size(); ++t)
      trace[t] = trace_at(on_grid, (study_.evaluated_times[t] - times.start) / times.step);
    turn_into_impedance(trace, study_.reference_of(plan_.curves[i]));
    for (size_t t = 0; t < times.count; ++t) std::ranges::copy(trace[t], traces.row(i, t));
    raise_peaks(on_grid);
    margins.add_trace(tile, plan_.curves[i], trace, ends_[i]);
  }
}

void StepResponses::judge_arrivals(const StepTransform& transform, size_t end, size_t tile, Scratch& scratch,
                                   MarginAccumulator& margins, std::span<Status> statuses) const {
  const TimeGrid& times = transform.times();
  scratch.trace.resize(times.count);
  scratch.converted.resize(times.count);
  transform.apply(spectrum(plan_.curves.size() + 2 * end), statuses.size(), scratch.bins, scratch.trace);
  if (plan_.skews > 0)
    transform.apply(spectrum(plan_.curves.size() + 2 * end + 1), statuses.size(), scratch.bins,
                    scratch.converted);
  for (size_t lane = 0; lane < statuses.size(); ++lane) {
    // Over its own incident step, wire 1's far-end voltage is Sdd21 + Scd21, and wire 2's is Sdd21 - Scd21.
    const auto arrival = [&](double sign) {
      const std::optional<double> place = place_of_half(scratch.trace, scratch.converted, sign, lane);
      if (!place) statuses[lane] = Status::step_below_half;
      return times.at(place.value_or(0));
    };
    if (end == 0) margins.set_scalar(tile * kTileSize + lane, Scalar::tdt_delay, arrival(0));
    if (plan_.skews > 0)
      margins.set_scalar(tile * kTileSize + lane, end == 0 ? Scalar::tdt_skew : Scalar::tdt_skew_end2,
                         arrival(1) - arrival(-1));
  }
}

}  // namespace twinyield
