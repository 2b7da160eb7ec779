#include "analyses/comparison/measured_curve.h"

#include <algorithm>
#include <cmath>

namespace twinyield {

MeasuredCurve MeasuredCurve::at(double position) const {
  const size_t above = std::min<size_t>(std::ranges::lower_bound(positions, position) - positions.begin(),
                                        positions.size() - 1);
  const size_t below = std::max<size_t>(above, 1) - 1;
  const double share =
      above == below
          ? 0
          : std::clamp((position - positions[below]) / (positions[above] - positions[below]), 0.0, 1.0);
  const auto between = [&](const std::vector<ValueRange>& ranges) {
    return ValueRange{std::lerp(ranges[below].low, ranges[above].low, share),
                      std::lerp(ranges[below].high, ranges[above].high, share)};
  };
  MeasuredCurve point{{position}, {std::lerp(values[below], values[above], share)}};
  for (const auto& [cause, likely, possible, negligible] : uncertainties)
    point.uncertainties.push_back({cause, {between(likely)}, {between(possible)}, negligible});
  return point;
}

}  // namespace twinyield
