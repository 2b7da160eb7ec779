#include "study/definition.h"

#include "metrics/step/gaussian_edge.h"

namespace twinyield {

std::span<const double> StudyDefinition::positions_of(const Limit& limit) const {
  static constexpr double kNoFrequency = 0;
  if (limit.curve_metric != nullptr) return limit.is_over_time() ? evaluated_times : evaluated_frequencies;
  return {
      limit.has_source(ScalarSource::step_response) ? &kNoFrequency : &scalar_frequencies[limit.scalar_place],
      1};
}

bool StudyDefinition::has_tdr() const {
  return std::ranges::any_of(output.metrics, is_over_time, &CurveMetric::curve) ||
         std::ranges::any_of(limits, &Limit::is_over_time);
}

bool StudyDefinition::has(Scalar scalar) const {
  const auto is_it = [&](const ScalarMetric* metric) {
    return metric != nullptr && metric->scalar == scalar;
  };
  return std::ranges::any_of(output.scalars, is_it) ||
         std::ranges::any_of(limits, is_it, &Limit::scalar_metric);
}

void StudyDefinition::forget_assembly() {
  assembly.reset();
  std::erase_if(limits, [](const Limit& limit) { return limit.has_source(ScalarSource::assembly); });
  std::erase_if(output.scalars,
                [](const ScalarMetric* metric) { return metric->source == ScalarSource::assembly; });
}

double StudyDefinition::highest_frequency() const {
  return std::max({std::ranges::max(evaluated_frequencies), std::ranges::max(scalar_frequencies),
                   output.rise_time > 0 ? GaussianEdge{output.rise_time}.bandwidth() : 0});
}

std::array<double, 2> StudyDefinition::length_range() const {
  const auto length = std::ranges::find(varied, &input_of(nominal, nominal.length), &VariedInput::input);
  if (length == varied.end()) return {nominal.length, nominal.length};
  return {std::max(length->distribution.quantile(1e-7), 0.0), length->distribution.quantile(1 - 1e-7)};
}

double StudyDefinition::reference_of(Curve curve) const {
  if (nominal.type == CableType::coax) return port_impedance;
  return definition_of(curve).modes == ModePair::dd ? 2 * port_impedance : port_impedance / 2;
}

}  // namespace twinyield
