#include "text/metals.h"

#include <algorithm>
#include <utility>

namespace twinyield {

double conductivity_of(std::string_view material) {
  constexpr std::array<double, kMaterials.size()> kConductivities{kCopper, kAluminium, 9.17e6, 6.3e7};
  constexpr auto kOtherNames = std::to_array<std::pair<std::string_view, std::string_view>>(
      {{"cu", "copper"}, {"al", "aluminium"}, {"aluminum", "aluminium"}, {"sn", "tin"}, {"ag", "silver"}});
  for (const auto& [other, name] : kOtherNames) material = material == other ? name : material;
  const auto* found = std::ranges::find(kMaterials, material);
  return found == kMaterials.end() ? 0 : kConductivities[found - kMaterials.begin()];
}

}  // namespace twinyield
