#include "cable/temperature.h"

#include <algorithm>

#include "text/text.h"

namespace twinyield {

std::span<const ThermalProperty> thermal_properties() {
  static const std::vector<ThermalProperty> all = [] {
    std::vector<ThermalProperty> found;
    for (const Input& input : inputs()) {
      if (input.dimension != Dimension::per_kelvin) continue;
      std::string key = input.key.substr(0, input.key.rfind('_'));
      replace_all(key, "plating_resistivity", "plating");
      replace_all(key, "resistivity", "material");
      found.push_back({find_input(key), &input});
    }
    return found;
  }();
  return all;
}

Cable with_materials_at_temperature(Cable cable) {
  const double rise = cable.temperature - kRoomTemperature;
  if (rise == 0) return cable;
  for (const ThermalProperty& material : thermal_properties()) {
    const double factor = 1 + material.coefficient->get(cable) * rise;
    // What is not positive is absent, or follows another material.
    if (const double value = material.property->get(cable); value > 0)
      material.property->set(cable, material.is_metal() ? value / factor : value * factor);
  }
  cable.temperature = kRoomTemperature;
  return cable;
}

bool has_possible_materials(const Cable& cable) {
  if (cable.temperature == kRoomTemperature) return true;
  const Cable warmed = with_materials_at_temperature(cable);
  return std::ranges::all_of(thermal_properties(), [&](const ThermalProperty& material) {
    return material.property->get(cable) <= 0 || material.property->allows(material.property->get(warmed));
  });
}

}  // namespace twinyield
