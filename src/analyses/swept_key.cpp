#include "analyses/swept_key.h"

#include <algorithm>

#include "study/definition.h"
#include "text/number.h"

namespace twinyield {

bool SweptKey::has_words() const {
  return key == kVariantAxis || (unit == "1" && std::ranges::any_of(labels, [](const std::string& label) {
                                   return read_number(label).reading == TypedNumber::Reading::none;
                                 }));
}

std::vector<uint64_t> place_on_grid(std::span<const SweptKey> axes, uint64_t point) {
  std::vector<uint64_t> place(axes.size());
  for (size_t axis = axes.size(); axis-- > 0; point /= axes[axis].values.size())
    place[axis] = point % axes[axis].values.size();
  return place;
}

uint64_t points_of(std::span<const SweptKey> axes) {
  uint64_t points = 1;
  for (const SweptKey& axis : axes) points *= axis.values.size();
  return points;
}

}  // namespace twinyield
