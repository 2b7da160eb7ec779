// Each material is stated at 20 C, and changes linearly from there. Expansion is not modelled.
#pragma once

#include "cable/inputs.h"

namespace twinyield {

/// A permittivity, a loss tangent or a metal, and the input that says how it follows the temperature.
struct ThermalProperty {
  const Input* property;
  const Input* coefficient;

  [[nodiscard]] bool is_metal() const { return property->dimension == Dimension::conductivity; }
};

std::span<const ThermalProperty> thermal_properties();

/// Returns the cable at room temperature whose materials are as this one's are at its own.
Cable with_materials_at_temperature(Cable cable);

/// Returns false if a coefficient takes a material to a value that none can have.
bool has_possible_materials(const Cable& cable);

}  // namespace twinyield
