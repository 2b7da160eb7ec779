#include "engine/waveguide_modes.h"

#include "cable/dielectrics.h"
#include "cable/foil.h"
#include "metrics/step/gaussian_edge.h"
#include "section/cutoff.h"
#include "section/field/field_solver.h"
#include "study/conditions.h"

namespace twinyield {

double cutoff_of(const StudyDefinition& study) {
  thread_local std::pair<std::string, double> last;
  if (std::string key = section_key(study.nominal); key != last.first)
    last = {std::move(key), cutoff_of(study.nominal)};
  return last.second;
}

bool is_above_cutoff(double frequency, const StudyDefinition& study) {
  // The longest mode has one wavelength round the shield, or half of one if a part all but closes the way.
  constexpr double kMostCircumferences = 2.5;
  const Cable& cable = study.nominal;
  const double wavelength = kSpeedOfLight / std::sqrt(highest_permittivity(cable)) / frequency;
  return wavelength < kMostCircumferences * foil_of(cable, lay_out(cable)).circumference() &&
         frequency > cutoff_of(study);
}

bool reaches_above_cutoff(const Limit& limit, const StudyDefinition& study) {
  if (!study.conditions.empty())
    return std::ranges::any_of(study.conditions, [&](const Condition& condition) {
      const StudyDefinition own = in_condition(study, condition);
      const std::optional<size_t> place = place_of_limit(own, limit.name);
      return place && reaches_above_cutoff(own.limits[*place], own);
    });
  double highest = limit.fit_band.to;
  if (limit.metric->source == Source::steps) {
    highest = GaussianEdge{study.output.rise_time}.bandwidth(GaussianEdge::kRingsAbove);
  } else if (limit.metric->source == Source::pulses) {
    highest = study.signal.baud_rate;
  } else if (limit.metric->is_curve()) {
    for (const Mask& mask : limit.masks) highest = std::max(highest, study.band_of(mask).to);
  } else {
    highest = std::max(highest, study.positions_of(limit).front());
  }
  return is_above_cutoff(highest, study);
}

}  // namespace twinyield
