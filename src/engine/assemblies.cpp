#include "engine/assemblies.h"

#include <algorithm>

namespace twinyield {

void add_assembly_metrics(const StudyDefinition& study, std::span<const Cable> cables,
                          std::span<const size_t> numbers, Outcomes& outcomes) {
  for (size_t first = 0, end = 0; first < numbers.size(); first = end) {
    while (end < numbers.size() && numbers[end] / study.pairs() == numbers[first] / study.pairs()) ++end;
    for (size_t place = 0; place < outcomes.scalars.size(); ++place) {
      const auto [least, greatest] =
          std::ranges::minmax(std::span(outcomes.scalar(Scalar::delay, place)).subspan(first, end - first));
      Outcomes::Row& skews = outcomes.scalars[place][static_cast<size_t>(Scalar::pair_to_pair_skew)];
      std::fill_n(&skews[first], end - first, greatest - least);
    }
  }
  for (size_t l = 0; l < study.limits.size(); ++l) {
    const Limit& limit = study.limits[l];
    if (!limit.has_source(ScalarSource::assembly)) continue;
    for (size_t k = 0; k < cables.size(); ++k) {
      const double skew = outcomes.scalar(Scalar::pair_to_pair_skew, limit.scalar_place)[k];
      outcomes.margins[l][k] = std::min(skew - limit.bound(false, 0, cables[k].length),
                                        limit.bound(true, 0, cables[k].length) - skew);
    }
  }
}

}  // namespace twinyield
