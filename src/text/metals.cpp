#include "text/metals.h"

#include <algorithm>
#include <utility>

namespace twinyield {

const Metal* find_metal(std::string_view name) {
  constexpr auto kOtherNames = std::to_array<std::pair<std::string_view, std::string_view>>(
      {{"cu", "copper"}, {"al", "aluminium"}, {"aluminum", "aluminium"}, {"sn", "tin"}, {"ag", "silver"}});
  for (const auto& [other, own] : kOtherNames) name = name == other ? own : name;
  const auto* found = std::ranges::find(kMetals, name, &Metal::name);
  return found == kMetals.end() ? nullptr : found;
}

}  // namespace twinyield
