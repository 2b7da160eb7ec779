#include "metrics/mask.h"

#include <algorithm>
#include <cmath>

namespace twinyield {

std::vector<double> Mask::edges() const {
  std::vector<double> found{from, to};
  for (const Corner& corner : corners) found.push_back(corner.frequency);
  std::erase_if(found, [&](double frequency) { return !std::isfinite(frequency) || !at(frequency); });
  return found;
}

std::optional<double> Mask::at(double frequency) const {
  if (frequency < from * (1 - kSameFrequency) || frequency > to * (1 + kSameFrequency)) return std::nullopt;
  const auto first =
      std::ranges::lower_bound(corners, frequency * (1 - kSameFrequency), {}, &Corner::frequency);
  const auto past =
      std::ranges::upper_bound(corners, frequency * (1 + kSameFrequency), {}, &Corner::frequency);
  if (first != past) {
    const auto [least, greatest] = std::ranges::minmax_element(first, past, {}, &Corner::value);
    return is_upper ? least->value : greatest->value;
  }
  if (first == corners.begin() || first == corners.end()) return std::nullopt;
  const Corner& left = *(first - 1);
  const Corner& right = *first;
  const double share = logarithmic
                           ? std::log(frequency / left.frequency) / std::log(right.frequency / left.frequency)
                           : (frequency - left.frequency) / (right.frequency - left.frequency);
  return std::lerp(left.value, right.value, share);
}

}  // namespace twinyield
