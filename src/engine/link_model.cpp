#include "engine/link_model.h"

#include <algorithm>
#include <functional>
#include <stdexcept>

#include "line/exact_line.h"
#include "line/weak_line.h"
#include "study/fixtures.h"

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
  if (curves.empty() && !study.has_tdt()) return nullptr;
  return std::make_shared<const StepPlan>(study, std::move(curves));
}

std::vector<double> all_frequencies(const StudyDefinition& study, const BandPlan& band,
                                    const StepPlan* step) {
  std::vector<double> frequencies = study.evaluated_frequencies;
  std::ranges::copy(band.frequencies, std::back_inserter(frequencies));
  std::ranges::copy(study.scalar_frequencies, std::back_inserter(frequencies));
  if (step != nullptr) std::ranges::copy(step->rule.frequencies, std::back_inserter(frequencies));
  return frequencies;
}

}  // namespace

std::vector<double> solved_frequencies(const StudyDefinition& study) {
  return all_frequencies(study, BandPlan(study), step_plan_for(study).get());
}

LinkModel::LinkModel(const StudyDefinition& definition)
    : study(definition),
      step(step_plan_for(definition)),
      band(std::make_shared<const BandPlan>(definition)),
      section(definition.nominal, definition.section, all_frequencies(definition, *band, step.get())),
      drives_end2(study.has(Scalar::tdt_skew_end2)) {
  const auto of_curves = std::span(section.frequencies()).first(first_scalar_frequency());
  if (study.has_fixtures()) {
    fixtures = twinyield::fixtures_at(study, of_curves);
    fixture_skew_phases = fixture_skew_phases_at(study, of_curves);
  }
  for (const Curve curve : curves_named_by(study)) add_curve(curve);
  for (const Band& fit_band : study.fit_bands()) {
    std::vector<size_t> fitted;
    for (size_t f = 0; f < of_curves.size(); ++f) {
      const bool counts = f >= first_band_frequency() || (!study.judges_band && f < study.frequencies.size());
      if (counts && fit_band.holds(of_curves[f])) fitted.push_back(f);
    }
    deviations.emplace_back(fit_band, DeviationFit(of_curves, std::move(fitted), study.judges_band));
    add_curve(Curve::insertion);
  }
  for (const Curve curve : curves) {
    bool is_needed = curve == Curve::insertion && !deviations.empty();
    for (const Limit& limit : study.limits)
      is_needed = is_needed || (limit.spans_frequencies() && limit.judges(curve));
    if (is_needed) band_curves.push_back(curve);
  }
}

std::optional<LinkModel> LinkModel::bare_cable() const {
  std::vector<const Limit*> limits;
  for (const Limit& limit : study.limits) {
    if (study.is_of_bare_cable(limit)) limits.push_back(&limit);
  }
  if (is_bare || limits.empty()) return std::nullopt;
  const auto is_unused = [&](Curve curve) {
    return std::ranges::none_of(limits, [&](const Limit* limit) { return limit->judges(curve); });
  };
  LinkModel bare = *this;
  bare.is_bare = true;
  bare.fixtures.clear();
  bare.fixture_skew_phases.clear();
  if (is_unused(Curve::insertion_deviation)) bare.deviations.clear();
  for (std::vector<Curve>* list : {&bare.curves, &bare.band_curves}) {
    std::erase_if(*list, [&](Curve curve) {
      return is_unused(curve) && (curve != Curve::insertion || bare.deviations.empty());
    });
  }
  return bare;
}

void LinkModel::use(std::shared_ptr<const SectionExpansion> other) {
  const bool fits = !other || other->frequencies() == section.frequencies();
  expansion = fits ? std::move(other) : other->at(section.frequencies());
  if (!fits && !expansion)
    throw std::logic_error("a table of the closed forms serves only its own frequencies");
}

LinkModel LinkModel::direct() const {
  LinkModel plain = *this;
  plain.expansion = nullptr;
  plain.long_step_tolerance = 0;
  return plain;
}

const std::array<Fixture, 2>* LinkModel::fixtures_at(size_t frequency) const {
  if (frequency < fixtures.size()) return &fixtures[frequency];
  const bool is_of_step = step && !is_bare && frequency >= first_step_frequency() &&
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
