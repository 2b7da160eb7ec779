// A cable as plain data, in SI units. The table in `inputs.cpp` gives every number's key and default.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace twinyield {

enum class CableType : uint8_t { twinax, coax };
enum class ShieldShape : uint8_t { round, wrapped };
enum class DrainPosition : uint8_t { none, top, bottom, sides };
enum class ExtrusionShape : uint8_t { none, stadium, ellipse };
enum class Turn : uint8_t { anticlockwise, clockwise };

/// 20 C, at which every material is stated, in kelvin.
inline constexpr double kRoomTemperature = 293.15;

/// The share by which each property of a dielectric rises for a kelvin above room temperature.
struct DielectricCoefficients {
  double permittivity = 0;
  double loss_tangent = 0;
};

/// A solid layer on one face of a foamed insulation.
struct Skin {
  /// Marks a property that the study does not give, which then follows the insulation's solid polymer.
  static constexpr double kAsPolymer = -1;

  double thickness = 0;
  double permittivity = kAsPolymer;
  double loss_tangent = kAsPolymer;
  DielectricCoefficients coefficients = {};
};

struct Wire {
  bool insulated = false;
  double diameter = 0;  ///< Without the plating.
  double conductivity = 0;
  double plating_conductivity = 0;
  double plating_thickness = 0;
  double insulation_diameter = 0;
  double permittivity = 1;
  double loss_tangent = 0;
  double offset_x = 0;
  double offset_y = 0;
  double offset = 0;  ///< With `offset_angle`, the polar form of the offset. The two forms add.
  double offset_angle = 0;
  double foaming = 0;  ///< The insulation's volume fraction of gas.
  Skin inner_skin = {};
  Skin outer_skin = {};
  double ovality = 0;  ///< The insulation's largest diameter less its smallest.
  double ovality_angle = 0;
  /// The ovality's Cartesian form, which adds to the polar one: its parts along x and along the diagonal.
  double ovality_x = 0;
  double ovality_diagonal = 0;
  double roughness = 0;
  DielectricCoefficients coefficients = {};
  double resistivity_coefficient = 0;
  double plating_resistivity_coefficient = 0;

  [[nodiscard]] double outer_radius() const { return diameter / 2 + plating_thickness; }
};

/// One dielectric round both wires.
struct Extrusion {
  ExtrusionShape shape = ExtrusionShape::none;
  double width = 0;
  double height = 0;
  double permittivity = 1;
  double loss_tangent = 0;
  double foaming = 0;
  double offset_x = 0;
  double offset_y = 0;
  DielectricCoefficients coefficients = {};
};

struct Shield {
  ShieldShape shape = ShieldShape::round;
  bool has_diameter = false;
  Turn overlap_direction = Turn::anticlockwise;
  double diameter = 0;  ///< Of the metal's inner face.
  double thickness = 0;
  double conductivity = 0;
  double slot_width = 0;
  double slot_angle = 0;
  double liner_thickness = 0;  ///< Of a dielectric film on the metal's inner face.
  double liner_permittivity = 1;
  double liner_loss_tangent = 0;
  /// At an overlapped seam: the height of the step that the outer lap climbs, and the void's length under it.
  double overlap_step = 0;
  double overlap_void = 0;
  double overlap_angle = 0;
  double roughness = 0;
  DielectricCoefficients liner_coefficients = {};
  double resistivity_coefficient = 0;
};

struct Drain {
  DrainPosition position = DrainPosition::none;
  double diameter = 0;
  double conductivity = 0;
  double plating_conductivity = 0;
  double plating_thickness = 0;
  bool outside = false;  ///< Whether the drains lie against the foil's outer face.
  double resistivity_coefficient = 0;
  double plating_resistivity_coefficient = 0;

  [[nodiscard]] double outer_radius() const { return diameter / 2 + plating_thickness; }
};

/// One cable's parameters for one variation along its length. Each kind of Variation has its own three, which
/// share their storage to keep a cable small.
struct VariationValues {
  static constexpr size_t kFactor = 0;
  static constexpr size_t kLength = 1;
  static constexpr size_t kStart = 2;
  std::array<double, 3> parameters{};

  /// What multiplies the profile: an amplitude, a standard deviation, or a trace's `scale`.
  [[nodiscard]] double factor() const { return parameters[kFactor]; }

  [[nodiscard]] double period() const { return parameters[kLength]; }
  [[nodiscard]] double phase() const { return parameters[kStart]; }

  [[nodiscard]] double correlation_length() const { return parameters[kLength]; }
  /// A uniform random number whose bits seed a random profile. The nominal cable has 0, and no profile.
  [[nodiscard]] double profile_seed() const { return parameters[kStart]; }

  /// Where end 1 of the cable lies on a measured trace.
  [[nodiscard]] double trace_start() const { return parameters[kStart]; }
};

inline constexpr size_t kMaxVariations = 8;

struct Cable {
  CableType type = CableType::twinax;
  bool has_pitch = false;
  double length = 0;
  double pitch = 0;
  double fill_permittivity = 1;
  double fill_loss_tangent = 0;
  double temperature = kRoomTemperature;
  DielectricCoefficients fill_coefficients = {};
  std::array<Wire, 2> wires;
  Extrusion extrusion;
  Shield shield;
  Drain drain;
  std::array<VariationValues, kMaxVariations> along;

  [[nodiscard]] int wire_count() const { return type == CableType::coax ? 1 : 2; }
  [[nodiscard]] bool has_roughness() const {
    return shield.roughness > 0 || wires[0].roughness > 0 || wires[1].roughness > 0;
  }
};

}  // namespace twinyield
