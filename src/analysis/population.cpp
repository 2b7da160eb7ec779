#include "analysis/population.h"

#include <algorithm>

#include "section/closed_forms.h"

namespace twinyield {

void draw_cables(const StudyDefinition& study, const SamplingPlan& plan, uint64_t first,
                 std::span<Cable> cables) {
  const size_t dimensions = study.varied.size();
  std::vector<double> points(cables.size() * dimensions);
  draw_unit_points(plan, dimensions, first, points);
  study.copula.apply(dimensions, points);
  for (size_t k = 0; k < cables.size(); ++k) {
    cables[k] = study.nominal;
    for (size_t d = 0; d < dimensions; ++d) {
      const VariedInput& varied = study.varied[d];
      varied.input->set(cables[k], varied.distribution.quantile(points[k * dimensions + d]));
    }
  }
}

Status status_of(const StudyDefinition& study, const Cable& cable) {
  for (const VariedInput& varied : study.varied) {
    if (!varied.input->allows(varied.input->get(cable))) return out_of_range(*varied.input);
  }
  const Status status = check_geometry(cable);
  if (status == Status::ok && study.section.model == SectionModel::conformal && !slot_is_first_order(cable)) {
    return Status::slot_beyond_closed_forms;
  }
  return status;
}

std::vector<Cable> first_possible_cables(const StudyDefinition& study, const SamplingPlan& plan,
                                         uint64_t count) {
  std::vector<Cable> cables(std::min(count, plan.samples));
  draw_cables(study, plan, 0, cables);
  std::erase_if(cables, [&](const Cable& cable) { return status_of(study, cable) != Status::ok; });
  return cables;
}

std::vector<InputRange> input_ranges(const StudyDefinition& study) {
  constexpr double kTail = 1e-7;
  std::vector<InputRange> ranges;
  for (const auto& [input, distribution, source] : study.varied) {
    // A bounded distribution should reach its very ends.
    const double slack = 1e-2 * distribution.standard_deviation();
    const double low =
        std::max({distribution.quantile(kTail) - slack, distribution.quantile(0x1p-53), input->low});
    const double high =
        std::min({distribution.quantile(1 - kTail) + slack, distribution.quantile(1 - 0x1p-53), input->high});
    if (high - low > 1e-13 * std::abs(high)) {
      ranges.push_back({input, low, high, distribution.mean(), distribution.standard_deviation()});
    }
  }
  return ranges;
}

}  // namespace twinyield
