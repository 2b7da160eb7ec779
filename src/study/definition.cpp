#include "study/definition.h"

#include "metrics/step/gaussian_edge.h"

namespace twinyield {

Band StudyDefinition::band_of(const Mask& mask) const {
  return {std::isinf(mask.first()) ? frequencies.front() : std::max(mask.first(), kLowestFrequency),
          std::isinf(mask.last()) ? frequencies.back() : std::min(mask.last(), kHighestFrequency)};
}

std::vector<Band> StudyDefinition::continuous_parts_of(Band band) const {
  std::vector<Band> parts{band};
  if (!judges_band)
    parts = {{band.from, std::min(band.to, frequencies.front())},
             {std::max(band.from, frequencies.back()), band.to}};
  std::erase_if(parts, [](const Band& part) { return part.to <= part.from * (1 + 4 * kSameFrequency); });
  return parts;
}

std::vector<Band> StudyDefinition::fit_bands() const {
  constexpr Curve kCurve = Curve::insertion_deviation;
  std::vector<Band> bands;
  if (std::ranges::find(output.metrics, kCurve, &CurveMetric::curve) != output.metrics.end())
    bands.push_back(output.fit_band);
  for (const Limit& limit : limits) {
    if (limit.judges(kCurve) && std::ranges::find(bands, limit.fit_band) == bands.end())
      bands.push_back(limit.fit_band);
  }
  return bands;
}

bool StudyDefinition::is_of_bare_cable(const Limit& limit, const Mask& mask) const {
  // The other scalars never include the fixtures.
  return has_fixtures() && mask.is_per_metre &&
         (limit.curve_metric != nullptr || limit.has_source(ScalarSource::step_response));
}

bool StudyDefinition::is_of_bare_cable(const Limit& limit) const {
  return std::ranges::any_of(limit.masks, [&](const Mask& mask) { return is_of_bare_cable(limit, mask); });
}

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
  return std::ranges::find(output.scalars, scalar, &ScalarMetric::scalar) != output.scalars.end() ||
         std::ranges::any_of(
             limits, [&](const Limit& limit) { return std::ranges::count(limit.scalars, scalar) > 0; });
}

bool StudyDefinition::has_tdt() const {
  return has(Scalar::tdt_delay) || has(Scalar::tdt_skew) || has(Scalar::tdt_skew_end2);
}

void StudyDefinition::refuse(const Origin& origin, const std::string& cause) {
  if (std::ranges::none_of(refusals, [&](const std::string& earlier) { return earlier.ends_with(cause); }))
    refusals.push_back(origin.locate(cause));
}

void StudyDefinition::forget_assembly() {
  assembly.reset();
  std::erase_if(limits, [](const Limit& limit) { return limit.has_source(ScalarSource::assembly); });
  std::erase_if(output.scalars,
                [](const ScalarMetric* metric) { return metric->source == ScalarSource::assembly; });
}

double StudyDefinition::highest_frequency() const {
  double fitted = 0;
  for (const Band& band : fit_bands()) fitted = std::max(fitted, band.to);
  return std::max({std::ranges::max(evaluated_frequencies), std::ranges::max(scalar_frequencies), fitted,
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
