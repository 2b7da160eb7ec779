#include "engine/link_model.h"

#include <algorithm>
#include <functional>

#include "line/exact_line.h"
#include "line/weak_line.h"

namespace twinyield {
namespace {

std::vector<Curve> curves_named_by(const StudyDefinition& study) {
  std::vector<Curve> curves;
  const auto add = [&](Curve curve) {
    if (std::ranges::find(curves, curve) == curves.end()) curves.push_back(curve);
  };
  for (const CurveMetric* metric : study.output.metrics) add(metric->curve);
  for (const Limit& limit : study.limits) std::ranges::for_each(limit.curves, add);
  return curves;
}

std::shared_ptr<const StepPlan> step_plan_for(const StudyDefinition& study) {
  std::vector<Curve> curves = curves_named_by(study);
  std::erase_if(curves, std::not_fn(is_over_time));
  if (curves.empty() && !study.has(Scalar::tdt_delay) && !study.has(Scalar::tdt_skew)) return nullptr;
  return std::make_shared<const StepPlan>(study, std::move(curves));
}

std::vector<double> all_frequencies(const StudyDefinition& study, const StepPlan* step) {
  std::vector<double> frequencies = study.evaluated_frequencies;
  std::ranges::copy(study.scalar_frequencies, std::back_inserter(frequencies));
  if (step != nullptr) std::ranges::copy(step->rule.frequencies, std::back_inserter(frequencies));
  return frequencies;
}

}  // namespace

std::vector<double> solved_frequencies(const StudyDefinition& study) {
  return all_frequencies(study, step_plan_for(study).get());
}

LinkModel::LinkModel(const StudyDefinition& definition)
    : study(definition),
      step(step_plan_for(definition)),
      section(definition.nominal, definition.section, all_frequencies(definition, step.get())) {
  for (const Curve curve : curves_named_by(study)) {
    add_curve(curve);
    if (curve != Curve::insertion_deviation) continue;
    add_curve(Curve::insertion);
    const auto is_fitted = [&](double frequency) { return study.output.is_in_fit_band(frequency); };
    deviation.emplace(study.evaluated_frequencies,
                      std::ranges::find_if(study.frequencies, is_fitted) - study.frequencies.begin(),
                      std::ranges::count_if(study.frequencies, is_fitted));
  }
}

LinkModel LinkModel::direct() const {
  LinkModel plain = *this;
  plain.expansion = nullptr;
  plain.long_step_tolerance = 0;
  return plain;
}

const std::array<Fixture, 2>* LinkModel::fixtures_at(size_t frequency) const {
  if (frequency < study.fixtures.size()) return &study.fixtures[frequency];
  const bool is_of_step = step && frequency >= first_step_frequency() &&
                          frequency - first_step_frequency() < step->fixtures.size();
  return is_of_step ? &step->fixtures[frequency - first_step_frequency()] : nullptr;
}

void LinkModel::fixtures_from(size_t first, std::array<FixtureTile, 2>& tiles) const {
  for (size_t lane = 0; lane < kTileSize; ++lane) {
    const std::array<Fixture, 2>* both = fixtures_at(first + lane);
    for (size_t end = 0; end < 2; ++end) tiles[end].set(lane, both != nullptr ? (*both)[end] : kNoFixture);
  }
}

void LinkModel::solve_line(const PerMetreTile& line, const Tile& length, ScatteringTile& s) const {
  (study.line == LineModel::weak ? solve_weak_line : solve_exact_line)(line, length, study.port_impedance, s);
}

void LinkModel::add_curve(Curve curve) {
  drives_end2 = drives_end2 || driven_end(curve) == 1;
  if (!needs_whole_response(curve) && std::ranges::find(curves, curve) == curves.end())
    curves.push_back(curve);
}

}  // namespace twinyield
