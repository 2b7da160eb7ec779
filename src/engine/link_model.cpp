#include "engine/link_model.h"

#include <algorithm>

#include "line/exact_line.h"
#include "line/weak_line.h"

namespace twinyield {
namespace {

std::vector<double> with_scalar_frequency(const StudyDefinition& study) {
  std::vector<double> frequencies = study.evaluated_frequencies;
  frequencies.push_back(study.output.scalar_frequency);
  return frequencies;
}

}  // namespace

LinkModel::LinkModel(const StudyDefinition& definition)
    : study(definition), section(definition.nominal, definition.section, with_scalar_frequency(definition)) {
  for (const CurveMetric* metric : study.output.metrics) add_curve(metric->curve);
  for (const Limit& limit : study.limits) {
    for (const Curve curve : limit.curves) add_curve(curve);
  }
}

void LinkModel::solve_line(const PerMetreTile& line, const Tile& length, ScatteringTile& s) const {
  (study.line == LineModel::weak ? solve_weak_line : solve_exact_line)(line, length, study.port_impedance, s);
}

void LinkModel::add_curve(Curve curve) {
  if (std::ranges::find(curves, curve) == curves.end()) curves.push_back(curve);
}

}  // namespace twinyield
