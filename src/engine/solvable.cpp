#include "engine/solvable.h"

#include <fmt/format.h>

#include <fmt/ranges.h>
#include <algorithm>

#include "cable/dielectrics.h"
#include "engine/along/slicing.h"
#include "engine/population.h"
#include "math/constants.h"
#include "section/section_solver.h"
#include "study/conditions.h"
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

/// A gate that opens after the last echo would pass any cable.
void require_open_gate(const StudyDefinition& study) {
  if (!study.has(Source::pulses)) return;
  double delay = study.nominal.length * std::sqrt(highest_permittivity(study.nominal)) / kSpeedOfLight;
  if (const auto& fixture = study.fixture_networks[0]) delay += std::max(delay_of(*fixture, 1, 0), 0.0);
  if (study.signal.fixture_time > 2 * delay)
    throw InputError(
        fmt::format("signal.fixture_time = {} shuts the whole cable out of erl, as the echo of its far end "
                    "is back within {}",
                    format_quantity(study.signal.fixture_time, Dimension::time),
                    format_quantity(2 * delay, Dimension::time, 3)));
}

}  // namespace

std::optional<BeatingSkew> beating_skew(const StudyDefinition& study) {
  const auto limit = std::ranges::find_if(study.limits, [](const Limit& own) {
    return own.metric->source == Source::line && own.metric->measures_imbalance() && !own.is_at_one_point;
  });
  if (limit == study.limits.end() || study.output.states_scalar_frequency) return std::nullopt;
  const double judged_at = study.output.scalar_frequency;
  const PerMetre line = SectionSolver(study.nominal, study.section, {judged_at}).solve(study.nominal).front();
  const double radians =
      std::abs(std::sqrt(-line.z.dd * line.y.dd).real() - std::sqrt(-line.z.cc * line.y.cc).real()) *
      study.nominal.length;
  return BeatingSkew{
      radians, radians * std::max(study.frequencies.back() / judged_at, 1.0),
      fmt::format(
          R"(limit.{} judges the skew at {} alone, and one frequency does not represent the band: the two modes travel at different speeds and so beat, and the skew passes through zero every {}; use metric = "skew_curve", which judges every frequency, or "tdt_skew", or state the frequency with at)",
          limit->name, hertz(judged_at), hertz(kPi * judged_at / std::max(radians, 1e-30), 2))};
}

void require_solvable(const StudyDefinition& study) {
  if (!study.refusals.empty()) throw InputError(fmt::format("{}", fmt::join(study.refusals, "\n")));
  study.require_coefficients();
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
  require_open_gate(study);
  constexpr double kHalvesTheSkew = 1.9;
  if (const auto beat = beating_skew(study); beat && beat->where_judged > kHalvesTheSkew)
    throw InputError(beat->advice);
  for (const Condition& condition : study.conditions) {
    try {
      require_solvable(in_condition(study, condition));
    } catch (const InputError& error) {
      throw InputError(in_words_of(condition, error.what()));
    }
  }
}

}  // namespace twinyield
