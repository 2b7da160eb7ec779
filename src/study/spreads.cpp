#include "study/edits.h"

#include <algorithm>
#include <cmath>

#include "math/constants.h"

namespace twinyield {
namespace {

/// An eccentricity may be written with a sign. One that was not must not gain one.
double least_of(const VariedInput& varied) {
  const Distribution& distribution = varied.distribution;
  const bool is_size = varied.input->has(kIsPolar) && varied.input->dimension == Dimension::length;
  const double low = distribution.readings().empty() ? distribution.low() : distribution.readings().front();
  return is_size && low >= 0 ? 0 : varied.input->low;
}

double anchor_of(const VariedInput& varied) {
  const Distribution& distribution = varied.distribution;
  const bool has_ends = distribution.kind() == Distribution::Kind::uniform ||
                        distribution.kind() == Distribution::Kind::triangular;
  if (has_ends && distribution.low() == least_of(varied)) return distribution.low();
  return distribution.kind() == Distribution::Kind::normal ||
                 distribution.kind() == Distribution::Kind::triangular
             ? distribution.location()
             : distribution.mean();
}

/// Returns where an end, a truncation point or a mode lies once the spread is scaled.
double scaled_point(const VariedInput& varied, double value, double factor) {
  if (std::isinf(value) || value == least_of(varied) || value == anchor_of(varied)) return value;
  return std::clamp(std::lerp(anchor_of(varied), value, factor), std::min(value, least_of(varied)),
                    std::max(value, varied.input->high));
}

}  // namespace

Distribution scaled_distribution(const VariedInput& varied, double factor) {
  const Distribution& old = varied.distribution;
  const auto moved = [&](double value) { return scaled_point(varied, value, factor); };
  switch (old.kind()) {
    case Distribution::Kind::normal:
      return Distribution::normal(old.location(), factor * old.scale(), moved(old.low()), moved(old.high()));
    case Distribution::Kind::uniform:
      return Distribution::uniform(moved(old.low()), moved(old.high()));
    case Distribution::Kind::triangular:
      return Distribution::triangular(moved(old.low()), moved(old.location()), moved(old.high()));
    case Distribution::Kind::lognormal:
      return Distribution::lognormal(old.mean(), factor * old.standard_deviation());
    case Distribution::Kind::rayleigh:
      return Distribution::rayleigh(factor * old.scale());
    case Distribution::Kind::measured:
      break;
  }
  return old.with_readings_scaled(factor);
}

void scale_spread(StudyDefinition& study, const std::string& source, double factor) {
  for (VariedInput& varied : study.varied) {
    if (varied.source != source) continue;
    varied.distribution = scaled_distribution(varied, factor);
    varied.input->set(study.nominal, varied.distribution.mean());
  }
}

Cable cable_without_spread(const StudyDefinition& study) {
  Cable cable = study.nominal;
  for (const VariedInput& varied : study.varied)
    varied.input->set(cable,
                      varied.distribution.kind() == Distribution::Kind::rayleigh ? 0 : anchor_of(varied));
  return cable;
}

double factor_for_deviation(const VariedInput& varied, double deviation) {
  // The standard deviation of a normal that is truncated does not follow the factor exactly.
  constexpr int kMaxAttempts = 50;
  double factor = deviation / varied.distribution.standard_deviation();
  for (int step = 0; step < kMaxAttempts; ++step) {
    const double reached = scaled_distribution(varied, factor).standard_deviation();
    if (reached >= deviation * (1 - 1e-12)) break;
    factor *= std::clamp(deviation / reached, 1.0002, 2.0);
  }
  return factor;
}

double widest_factor(const VariedInput& varied, double tail) {
  const Distribution& distribution = varied.distribution;
  const Distribution::Kind kind = distribution.kind();
  double factor = INFINITY;
  if (varied.input->dimension == Dimension::angle)
    factor = kPi / std::sqrt(3) / distribution.standard_deviation();
  if (kind == Distribution::Kind::lognormal || kind == Distribution::Kind::rayleigh)
    return std::min(factor, varied.input->high / distribution.quantile(1 - tail));
  if (kind != Distribution::Kind::normal) tail = 0x1p-53;
  const double anchor = anchor_of(varied);
  const std::span<const double> readings = distribution.readings();
  const double below = anchor - (readings.empty() ? distribution.quantile(tail) : readings.front());
  const double above = (readings.empty() ? distribution.quantile(1 - tail) : readings.back()) - anchor;
  const bool cut_at_least = kind == Distribution::Kind::normal && distribution.low() == least_of(varied);
  // The slack is for the rounding of what is written.
  constexpr double kSlack = 0.999;
  if (below > 0 && !cut_at_least) factor = std::min(factor, kSlack * (anchor - least_of(varied)) / below);
  if (above > 0) factor = std::min(factor, kSlack * (varied.input->high - anchor) / above);
  return std::max(factor, 0.0);
}

}  // namespace twinyield
