// One cable as plain data, in SI units. `inputs.h` names every number here and gives its default.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace twinyield {

enum class CableType : uint8_t { twinax, coax };
enum class ShieldShape : uint8_t { round, wrapped };
enum class DrainPosition : uint8_t { none, top, bottom, sides };

struct Wire {
  bool insulated = false;
  double diameter = 0;  ///< This is the diameter of the core, without the plating.
  double conductivity = 0;
  double plating_conductivity = 0;
  double plating_thickness = 0;
  double insulation_diameter = 0;
  double permittivity = 1;
  double loss_tangent = 0;
  double offset_x = 0;
  double offset_y = 0;
  double offset = 0;  ///< `offset` and `offset_angle` are the polar form of the offset. The two forms add.
  double offset_angle = 0;

  [[nodiscard]] double outer_radius() const { return diameter / 2 + plating_thickness; }
};

struct Shield {
  ShieldShape shape = ShieldShape::round;
  bool has_diameter = false;
  double diameter = 0;  ///< This is the diameter of the inner face.
  double thickness = 0;
  double conductivity = 0;
  double slot_width = 0;
  double slot_angle = 0;
};

struct Drain {
  DrainPosition position = DrainPosition::none;
  double diameter = 0;
  double conductivity = 0;
};

/// This is one cable's numbers for one Variation. A size of 0 adds nothing.
struct VariationValues {
  double size = 0;   ///< This is the amplitude, sigma, or the factor on a trace.
  double scale = 0;  ///< This is the period, or the correlation length.
  /// This is the phase, the random number that seeds a random profile (0 for none), or where the trace
  /// starts.
  double shift = 0;
};

inline constexpr size_t kMaxVariations = 8;

struct Cable {
  CableType type = CableType::twinax;
  bool has_pitch = false;
  double length = 0;
  double pitch = 0;
  double fill_permittivity = 1;
  double fill_loss_tangent = 0;
  std::array<Wire, 2> wires;
  Shield shield;
  Drain drain;
  std::array<VariationValues, kMaxVariations> along;

  [[nodiscard]] int wire_count() const { return type == CableType::coax ? 1 : 2; }
};

}  // namespace twinyield
