#include "engine/link_model.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "engine/along/slicing.h"
#include "engine/population.h"
#include "line/exact_line.h"
#include "line/weak_line.h"
#include "study/size_limits.h"
#include "text/quantity.h"
#include "twinyield/error.h"

namespace twinyield {
namespace {

std::vector<double> with_scalar_frequency(const StudyDefinition& study) {
  std::vector<double> frequencies = study.judged_frequencies;
  frequencies.push_back(study.output.scalar_frequency);
  return frequencies;
}

/// The causal model lowers the permittivity with frequency in step with the loss tangent.
void require_positive_permittivity(const StudyDefinition& study) {
  const double highest = std::max(study.frequencies.back(), study.output.scalar_frequency);
  const double fall = -dispersion(study.section, highest).real();
  const std::vector<InputRange> ranges = input_ranges(study);
  for (const Input* input : study.stated) {
    if (!input->has(kIsLossTangent)) continue;
    const auto range = std::ranges::find(ranges, input, &InputRange::input);
    const double greatest = range == ranges.end() ? input->get(study.nominal) : range->high;
    if (greatest * fall <= 0.5) continue;
    throw InputError(fmt::format(
        R"({} reaches {:.3g}, at which a causal dielectric loses over half its permittivity by {}; state it at a higher model.dielectric_frequency, or use model.dielectric = "constant")",
        input->key, greatest, format_quantity(highest, Dimension::frequency)));
  }
}

void require_solvable(const StudyDefinition& study) {
  if (const double steps = usual_slices(study) / 2; steps > static_cast<double>(kMaxSteps)) {
    throw InputError(
        fmt::format("the variation along the cable would take {:.3g} steps, and the limit is {}; shorten the "
                    "cable or lower its highest frequency",
                    steps, kMaxSteps));
  }
  const Status status = status_of(study, study.nominal);
  if (status == Status::slot_beyond_closed_forms)
    throw InputError(fmt::format(
        R"(the nominal cable cannot be solved: {}; use model.cross_section = "field")", describe(status)));
  if (is_unsolved(status))
    throw InputError("somewhere along it, the nominal cable cannot be solved: " + describe(status));
  if (status != Status::ok)
    throw InputError("somewhere along it, the nominal cable cannot exist: " + describe(status));
  require_positive_permittivity(study);
}

}  // namespace

LinkModel::LinkModel(const StudyDefinition& definition)
    : study(definition), section(definition.nominal, definition.section, with_scalar_frequency(definition)) {
  require_solvable(study);
  for (const CurveMetric* metric : study.output.metrics) add_curve(metric->curve);
  stored_curves = curves;
  for (const Limit& limit : study.limits) {
    for (const Curve curve : limit.curves) add_curve(curve);
  }
}

void LinkModel::solve_line(const PerMetreTile& line, const Tile& length, ScatteringTile& s) const {
  (study.line == LineModel::weak ? solve_weak_line : solve_exact_line)(line, length, study.port_impedance, s);
}

uint64_t LinkModel::cables_per_block() const {
  // A checkpoint waits for the blocks in flight, so each should take a fraction of a second.
  constexpr uint64_t kMaxPoints = 20'000'000;
  constexpr uint64_t kMaxCurveValues = 8'000'000;
  const uint64_t points = study.judged_frequencies.size();
  if (!study.along.empty()) {
    const bool solves_fields = !expansion && study.section.model == SectionModel::field;
    const double cost = (usual_slices(study) + 100) * static_cast<double>(std::max<uint64_t>(points, 16));
    return std::clamp<uint64_t>(std::bit_floor(static_cast<uint64_t>(static_cast<double>(kMaxPoints) / cost)),
                                1, solves_fields ? 4 : kTileSize);
  }
  uint64_t cables = kMaxPoints / points;
  if (study.output.curves)
    cables = std::min(cables, kMaxCurveValues / (points * (study.output.metrics.size() + 1)));
  return expansion ? std::clamp<uint64_t>(std::bit_floor(cables), kTileSize, 32 * kTileSize) : kTileSize;
}

void LinkModel::add_curve(Curve curve) {
  if (std::ranges::find(curves, curve) == curves.end()) curves.push_back(curve);
}

}  // namespace twinyield
