#include "study/toml/passes.h"

#include <fmt/format.h>

#include "cable/temperature.h"
#include "study/toml/cable_keys.h"
#include "text/metals.h"
#include "text/text.h"

namespace twinyield {
namespace {

/// Air, a loss of none and a skin that follows its polymer need no coefficient.
bool needs_coefficient(const Input& property, const StudyDefinition& study) {
  if (!missing_prerequisite(property, study.nominal).empty()) return false;
  if (property.name().starts_with("liner") &&
      !study.is_ever_other_than(0, study.nominal.shield.liner_thickness))
    return false;
  return property.get(study.nominal) > property.low || study.scatters(property);
}

/// Returns null if the study gives a conductivity in place of a name.
const Metal* named_metal(const Field& field, const Input& input) {
  if (field) return find_metal(lower_case(trim(field.node().value)));
  return &*std::ranges::find(kMetals, input.default_value, &Metal::conductivity);
}

}  // namespace

void read_coefficients(const Field& root, StudyDefinition& study) {
  for (const ThermalProperty& material : thermal_properties()) {
    const Input& property = *material.property;
    const Field stated = field_of(root, *material.coefficient);
    const Field of_property = field_of(root, property);
    if (stated && !of_property && property.prerequisite == Prerequisite::own_value)
      study.doubt(stated.origin(), fmt::format("{} has no effect without {}, as the skin follows its polymer",
                                               stated.path(), of_property.path()));
    if (stated || !needs_coefficient(property, study)) continue;
    if (const Metal* metal = material.is_metal() ? named_metal(of_property, property) : nullptr) {
      material.coefficient->set(study.nominal, metal->resistivity_coefficient);
      continue;
    }
    const std::string missing = stated.origin().locate(fmt::format(
        R"(cable.temperature is not 20 C, so {} must be stated, as {}; 0 means none)", stated.path(),
        material.is_metal()            ? R"("0.393 %/K" for copper)"
        : property.has(kIsLossTangent) ? R"("0.3 %/K")"
                                       : R"("-200 ppm/K")"));
    if (std::ranges::count(study.missing_coefficients, missing) == 0)
      study.missing_coefficients.push_back(missing);
  }
}

}  // namespace twinyield
