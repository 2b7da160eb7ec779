#include "engine/solvable.h"

#include <fmt/format.h>

#include <algorithm>

#include "engine/along/slicing.h"
#include "engine/population.h"
#include "study/size_limits.h"
#include "text/quantity.h"
#include "twinyield/error.h"

namespace twinyield {
namespace {

/// The causal model lowers the permittivity with frequency in step with the loss tangent.
void require_positive_permittivity(const StudyDefinition& study) {
  const double highest = study.highest_frequency();
  const double fall = -dispersion(study.section, highest).real();
  const std::vector<InputRange> ranges = input_ranges(study);
  for (const Input* input : study.active_inputs) {
    if (!input->has(kIsLossTangent)) continue;
    const auto range = std::ranges::find(ranges, input, &InputRange::input);
    const double greatest = range == ranges.end() ? input->get(study.nominal) : range->high;
    if (greatest * fall <= 0.5) continue;
    throw InputError(fmt::format(
        R"({} reaches {:.3g}, at which a causal dielectric loses over half its permittivity by {}; state it at a higher model.dielectric_frequency, or use model.dielectric = "constant")",
        input->key, greatest, format_quantity(highest, Dimension::frequency)));
  }
}

}  // namespace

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

}  // namespace twinyield
