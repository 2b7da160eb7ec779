#include "analyses/comparison/sample_length.h"

#include <fmt/format.h>

#include "text/quantity.h"

namespace twinyield {

SampleLength::SampleLength(const StudyDefinition& study, const MeasuredMetrics& cable,
                           std::optional<double> fitted_ratio)
    : judged(study.nominal.length),
      is_listed_(cable.line().length.has_value()),
      is_fitted_(!is_listed_ && fitted_ratio),
      suited_(cable.checks().length_ratio * study.nominal.length),
      range_(study.length_range()) {
  const auto metres = [](double length, int digits) {
    return format_quantity(length, Dimension::length, digits);
  };
  of_delay = of_other_length = fmt::format(
      "the file's delay would suit {} of this cable, and not {}; run the study at the sample's length",
      metres(suited_, 3), metres(judged, 6));
  ratio = fitted_ratio.value_or(1);
  if (const std::optional<double> listed = cable.line().length) {
    judged = std::clamp(*listed, range_[0], range_[1]);
    ratio = *listed / judged;
    of_delay = fmt::format("the file's delay would suit {} of this cable, and the sheet has {}",
                           metres(suited_, 3), metres(*listed, 6));
    of_other_length =
        fmt::format("the sample is {} long, and the limit is for {}; run the study at the sample's length",
                    metres(*listed, 6), metres(judged, 6));
  }
}

// A delay that is off may be the dielectric's or the length's. A limit on the delay itself is there to catch
// the first, which cannot move it as far as a wrong sample does.
std::optional<double> SampleLength::doubted_ratio(Growth growth, bool is_per_metre) const {
  const double slack = growth == Growth::delay ? 0.15 : kLengthSlack;
  const double taken = judged * ratio;
  const auto [shortest, longest] = is_per_metre || is_listed_ ? std::array{taken, taken} : range_;
  if (is_fitted_ || (suited_ >= (1 - slack) * shortest && suited_ <= (1 + slack) * longest))
    return std::nullopt;
  return suited_ / taken;
}

}  // namespace twinyield
