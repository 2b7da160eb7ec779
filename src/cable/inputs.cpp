#include "cable/inputs.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <stdexcept>

#include "text/metals.h"

namespace twinyield {
namespace {

constexpr double kNone = std::numeric_limits<double>::quiet_NaN();

constexpr unsigned kSection = kShapesSection;
constexpr unsigned kMetal = kShapesSection | kShapesConductor;

/// Adds the rows of one part, whose struct lies `base` bytes into a Cable.
void add(std::vector<Input>& table, Part part, const std::string& name, size_t base,
         std::initializer_list<Input> rows) {
  for (Input row : rows) {
    row.key = name + "." + row.key;
    row.offset += base;
    row.part = part;
    row.wire = part == Part::wire ? static_cast<int>((base - offsetof(Cable, wires)) / sizeof(Wire)) : 0;
    table.push_back(row);
  }
}

void add_plain_cable(std::vector<Input>& table) {
  using enum Dimension;
  using enum Prerequisite;
  constexpr unsigned kCore = kMetal | kRequiredInput | kTakesWireGauge;
  // clang-format off
  add(table, Part::cable, "cable", 0, {
    {"length",            length, 1e-6, 1e5,  kNone, "the cable's length",                   offsetof(Cable, length), kRequiredInput},
    {"pitch",             length, 1e-6, 1,    kNone, "the wire spacing, centre to centre",   offsetof(Cable, pitch), kSection, pitch},
    {"fill_permittivity", none,   1,    100,  1,     "the fill's relative permittivity",     offsetof(Cable, fill_permittivity), kSection},
    {"fill_loss_tangent", none,   0,    1,    0,     "the fill's loss tangent",              offsetof(Cable, fill_loss_tangent), kSection | kIsLossTangent}});
  for (size_t i = 0; i < 2; ++i) add(table, Part::wire, "wire" + std::to_string(i + 1), offsetof(Cable, wires) + i * sizeof(Wire), {
    {"diameter",            length,       1e-6, 1,    kNone,   "the conductor's diameter, unplated",     offsetof(Wire, diameter), kCore},
    {"material",            conductivity, 1e3,  1e12, kCopper, "the conductor's metal",                  offsetof(Wire, conductivity), kMetal},
    {"plating",             conductivity, 1e3,  1e12, kNone,   "the plating's metal",                    offsetof(Wire, plating_conductivity), kMetal, plating},
    {"plating_thickness",   length,       0,    0.1,  0,       "the plating's thickness",                offsetof(Wire, plating_thickness), kMetal, plating},
    {"insulation_diameter", length,       1e-6, 1,    kNone,   "the insulation's outer diameter",        offsetof(Wire, insulation_diameter), kSection, insulation},
    {"permittivity",        none,         1,    100,  1,       "the insulation's relative permittivity", offsetof(Wire, permittivity), kSection, insulation},
    {"loss_tangent",        none,         0,    1,    0,       "the insulation's loss tangent",          offsetof(Wire, loss_tangent), kSection | kIsLossTangent, insulation},
    {"offset_x",            length,       -1,   1,    0,       "the conductor's offset along x",         offsetof(Wire, offset_x), kSection | kIsCartesian, nothing, "wire.offsets"},
    {"offset_y",            length,       -1,   1,    0,       "the conductor's offset along y",         offsetof(Wire, offset_y), kSection | kIsCartesian, nothing, "wire.offsets"},
    {"offset",              length,       -1,   1,    0,       "the conductor's eccentricity",           offsetof(Wire, offset), kSection | kIsPolar, nothing, "wire.offsets"},
    {"offset_angle",        angle,        -1e3, 1e3,  0,       "the direction of the eccentricity, which is any if that scatters and this is left out",      offsetof(Wire, offset_angle), kSection | kIsPolar, nothing, "wire.offsets"}});
  add(table, Part::shield, "shield", offsetof(Cable, shield), {
    {"diameter",   length,       1e-6, 1,    kNone,      "the shield's inner diameter", offsetof(Shield, diameter), kMetal, shield_diameter},
    {"thickness",  length,       1e-8, 0.1,  kNone,      "the shield's thickness",      offsetof(Shield, thickness), kMetal | kRequiredInput},
    {"material",   conductivity, 1e3,  1e12, kAluminium, "the shield's metal",          offsetof(Shield, conductivity), kMetal},
    {"slot_width", length,       0,    1,    0,          "the slot's full width",       offsetof(Shield, slot_width), kSection, nothing, "shield.slot"},
    {"slot_angle", angle,        -1e3, 1e3,  0,          "the direction of the slot",   offsetof(Shield, slot_angle), kSection, nothing, "shield.slot"}});
  add(table, Part::drain, "drain", offsetof(Cable, drain), {
    {"diameter", length,       1e-6, 1,    kNone,   "the drain's diameter", offsetof(Drain, diameter), kCore},
    {"material", conductivity, 1e3,  1e12, kCopper, "the drain's metal",    offsetof(Drain, conductivity), kMetal}});
  // clang-format on
}

void add_constructions(std::vector<Input>& table) {
  using enum Dimension;
  using enum Prerequisite;
  // clang-format off
  constexpr unsigned kField = kShapesSection | kNeedsFieldSolver;
  constexpr size_t kInner = offsetof(Wire, inner_skin);
  constexpr size_t kOuter = offsetof(Wire, outer_skin);
  for (size_t i = 0; i < 2; ++i) add(table, Part::wire, "wire" + std::to_string(i + 1), offsetof(Cable, wires) + i * sizeof(Wire), {
    {"foaming",                 none,   0,    0.99, 0,     "the insulation's foaming, as a share of gas", offsetof(Wire, foaming), kField, insulation},
    {"inner_skin_thickness",    length, 0,    0.1,  0,     "the inner skin's thickness",               kInner + offsetof(Skin, thickness), kField, insulation},
    {"inner_skin_permittivity", none,   1,    100,  kNone, "the inner skin's relative permittivity",   kInner + offsetof(Skin, permittivity), kField, own_value},
    {"inner_skin_loss_tangent", none,   0,    1,    kNone, "the inner skin's loss tangent",            kInner + offsetof(Skin, loss_tangent), kField | kIsLossTangent, own_value},
    {"outer_skin_thickness",    length, 0,    0.1,  0,     "the outer skin's thickness",               kOuter + offsetof(Skin, thickness), kField, insulation},
    {"outer_skin_permittivity", none,   1,    100,  kNone, "the outer skin's relative permittivity",   kOuter + offsetof(Skin, permittivity), kField, own_value},
    {"outer_skin_loss_tangent", none,   0,    1,    kNone, "the outer skin's loss tangent",            kOuter + offsetof(Skin, loss_tangent), kField | kIsLossTangent, own_value},
    {"ovality",                 length, 0,    1,    0,     "the ovality, largest less least diameter", offsetof(Wire, ovality), kField | kIsPolar, insulation, "wire.ovalities"},
    {"ovality_angle",           angle,  -1e3, 1e3,  0,     "the direction of the ovality, which is any if that scatters and this is left out",             offsetof(Wire, ovality_angle), kSection | kIsPolar, insulation, "wire.ovalities"},
    {"ovality_x",               length, -1,   1,    0,     "the ovality along x, less that along y",   offsetof(Wire, ovality_x), kField | kIsCartesian, insulation, "wire.ovalities"},
    {"ovality_diagonal",        length, -1,   1,    0,     "the ovality at 45 deg, less that at 135",  offsetof(Wire, ovality_diagonal), kField | kIsCartesian, insulation, "wire.ovalities"},
    {"roughness",               length, 0,    1e-4, 0,     "the conductor's RMS roughness",            offsetof(Wire, roughness), kMetal}});
  add(table, Part::extrusion, "extrusion", offsetof(Cable, extrusion), {
    {"width",        length, 1e-6, 1,    kNone, "the extrusion's width along x",         offsetof(Extrusion, width), kField | kRequiredInput},
    {"height",       length, 1e-6, 1,    kNone, "the extrusion's height along y",        offsetof(Extrusion, height), kField | kRequiredInput},
    {"permittivity", none,   1,    100,  kNone, "the extrusion's relative permittivity", offsetof(Extrusion, permittivity), kField | kRequiredInput},
    {"loss_tangent", none,   0,    1,    0,     "the extrusion's loss tangent",          offsetof(Extrusion, loss_tangent), kField | kIsLossTangent},
    {"foaming",      none,   0,    0.99, 0,     "the extrusion's foaming, as a share of gas", offsetof(Extrusion, foaming), kField},
    {"offset_x",     length, -1,   1,    0,     "the extrusion's offset along x",        offsetof(Extrusion, offset_x), kField, nothing, "extrusion.offsets"},
    {"offset_y",     length, -1,   1,    0,     "the extrusion's offset along y",        offsetof(Extrusion, offset_y), kField, nothing, "extrusion.offsets"}});
  add(table, Part::shield, "shield", offsetof(Cable, shield), {
    {"liner_thickness",    length, 0,    0.1,  0,     "the liner's thickness",             offsetof(Shield, liner_thickness), kField},
    {"liner_permittivity", none,   1,    100,  kNone, "the liner's relative permittivity", offsetof(Shield, liner_permittivity), kSection},
    {"liner_loss_tangent", none,   0,    1,    0,     "the liner's loss tangent",          offsetof(Shield, liner_loss_tangent), kSection | kIsLossTangent},
    {"overlap_step",       length, 0,    0.1,  0,     "the height of the seam's step",     offsetof(Shield, overlap_step), kField, overlap, "shield.overlap"},
    {"overlap_void",       length, 1e-6, 1,    kNone, "the length of the seam's void",     offsetof(Shield, overlap_void), kSection, overlap, "shield.overlap"},
    {"overlap_angle",      angle,  -1e3, 1e3,  0,     "the direction of the seam's step",  offsetof(Shield, overlap_angle), kSection, overlap, "shield.overlap"},
    {"roughness",          length, 0,    1e-4, 0,     "the shield's RMS roughness",        offsetof(Shield, roughness), kMetal}});
  add(table, Part::drain, "drain", offsetof(Cable, drain), {
    {"plating",           conductivity, 1e3, 1e12, kNone, "the drain plating's metal",     offsetof(Drain, plating_conductivity), kMetal, plating},
    {"plating_thickness", length,       0,   0.1,  0,     "the drain plating's thickness", offsetof(Drain, plating_thickness), kMetal, plating}});
  // clang-format on
}

void add_temperature(std::vector<Input>& table) {
  using enum Dimension;
  using enum Prerequisite;
  // clang-format off
  constexpr unsigned kField = kShapesSection | kNeedsFieldSolver;
  constexpr size_t kDf = offsetof(DielectricCoefficients, loss_tangent);
  constexpr size_t kInner = offsetof(Wire, inner_skin) + offsetof(Skin, coefficients);
  constexpr size_t kOuter = offsetof(Wire, outer_skin) + offsetof(Skin, coefficients);
  add(table, Part::cable, "cable", 0, {
    {"temperature", temperature, kRoomTemperature - 120, kRoomTemperature + 280, kNone, "the temperature, by default the 20 C at which all materials are stated", offsetof(Cable, temperature), kMetal},
    {"fill_permittivity_coefficient", per_kelvin, -0.1, 0.1, kNone, "the fill's permittivity coefficient", offsetof(Cable, fill_coefficients), kSection},
    {"fill_loss_tangent_coefficient", per_kelvin, -0.1, 0.1, kNone, "the fill's loss tangent coefficient", offsetof(Cable, fill_coefficients) + kDf, kSection}});
  for (size_t i = 0; i < 2; ++i) add(table, Part::wire, "wire" + std::to_string(i + 1), offsetof(Cable, wires) + i * sizeof(Wire), {
    {"permittivity_coefficient",            per_kelvin, -0.1, 0.1, kNone, "the insulation's permittivity coefficient, the share that it gains for a kelvin", offsetof(Wire, coefficients), kField, insulation},
    {"loss_tangent_coefficient",            per_kelvin, -0.1, 0.1, kNone, "the insulation's loss tangent coefficient", offsetof(Wire, coefficients) + kDf, kField, insulation},
    {"inner_skin_permittivity_coefficient", per_kelvin, -0.1, 0.1, kNone, "the inner skin's permittivity coefficient", kInner, kField, insulation},
    {"inner_skin_loss_tangent_coefficient", per_kelvin, -0.1, 0.1, kNone, "the inner skin's loss tangent coefficient", kInner + kDf, kField, insulation},
    {"outer_skin_permittivity_coefficient", per_kelvin, -0.1, 0.1, kNone, "the outer skin's permittivity coefficient", kOuter, kField, insulation},
    {"outer_skin_loss_tangent_coefficient", per_kelvin, -0.1, 0.1, kNone, "the outer skin's loss tangent coefficient", kOuter + kDf, kField, insulation},
    {"resistivity_coefficient",             per_kelvin, -0.1, 0.1, kNone, "the conductor's resistivity coefficient, by default its named metal's", offsetof(Wire, resistivity_coefficient), kMetal},
    {"plating_resistivity_coefficient",     per_kelvin, -0.1, 0.1, kNone, "the plating's resistivity coefficient, likewise", offsetof(Wire, plating_resistivity_coefficient), kMetal, plating}});
  add(table, Part::extrusion, "extrusion", offsetof(Cable, extrusion), {
    {"permittivity_coefficient", per_kelvin, -0.1, 0.1, kNone, "the extrusion's permittivity coefficient", offsetof(Extrusion, coefficients), kField},
    {"loss_tangent_coefficient", per_kelvin, -0.1, 0.1, kNone, "the extrusion's loss tangent coefficient", offsetof(Extrusion, coefficients) + kDf, kField}});
  add(table, Part::shield, "shield", offsetof(Cable, shield), {
    {"liner_permittivity_coefficient", per_kelvin, -0.1, 0.1, kNone, "the liner's permittivity coefficient", offsetof(Shield, liner_coefficients), kSection},
    {"liner_loss_tangent_coefficient", per_kelvin, -0.1, 0.1, kNone, "the liner's loss tangent coefficient", offsetof(Shield, liner_coefficients) + kDf, kSection},
    {"resistivity_coefficient",        per_kelvin, -0.1, 0.1, kNone, "the shield's resistivity coefficient, by default its named metal's", offsetof(Shield, resistivity_coefficient), kMetal}});
  add(table, Part::drain, "drain", offsetof(Cable, drain), {
    {"resistivity_coefficient",         per_kelvin, -0.1, 0.1, kNone, "the drain's resistivity coefficient, by default its named metal's", offsetof(Drain, resistivity_coefficient), kMetal},
    {"plating_resistivity_coefficient", per_kelvin, -0.1, 0.1, kNone, "the drain plating's resistivity coefficient, likewise", offsetof(Drain, plating_resistivity_coefficient), kMetal, plating}});
  // clang-format on
}

std::vector<Input> make_table() {
  std::vector<Input> table;
  add_plain_cable(table);
  add_constructions(table);
  add_temperature(table);
  // Add a new input here, in a call of its own, so that no released input moves.
  return table;
}

}  // namespace

std::span<const Input> inputs() {
  static const std::vector<Input> table = make_table();
  return table;
}

const Input* find_input(std::string_view key) {
  const auto found = std::ranges::find(inputs(), key, &Input::key);
  return found == inputs().end() ? nullptr : &*found;
}

const Input& input_of(const Cable& cable, const double& member) {
  const auto offset =
      reinterpret_cast<const std::byte*>(&member) - reinterpret_cast<const std::byte*>(&cable);
  const auto found = std::ranges::find(inputs(), static_cast<size_t>(offset), &Input::offset);
  if (found == inputs().end())
    throw std::logic_error("a member of a cable has no row in the table of inputs");
  return *found;
}

const Input& on_wire(const Input& input, int wire) {
  const size_t stride = input.part == Part::wire ? sizeof(Wire) : 0;
  return *std::ranges::find(inputs(), input.offset - input.wire * stride + wire * stride, &Input::offset);
}

std::vector<const Input*> find_inputs(std::string_view key, const Cable& cable) {
  std::vector<const Input*> found;
  for (const Input& input : inputs()) {
    const bool of_both_wires = input.part == Part::wire && input.wire < cable.wire_count() &&
                               key == "wire." + std::string(input.name());
    if (input.key == key || of_both_wires) found.push_back(&input);
  }
  return found;
}

std::string_view missing_prerequisite(const Input& input, const Cable& cable) {
  if (input.part == Part::drain && cable.drain.position == DrainPosition::none) return "needs a drain";
  if (input.part == Part::extrusion && cable.extrusion.shape == ExtrusionShape::none)
    return "needs an extrusion";
  if (input.wire >= cable.wire_count()) return "means nothing in a coax, which has one wire";
  switch (input.prerequisite) {
    case Prerequisite::pitch:
      return cable.has_pitch ? "" : "needs a cable.pitch";
    case Prerequisite::shield_diameter:
      return cable.shield.has_diameter ? "" : "needs a shield.diameter";
    case Prerequisite::own_value:
      return input.allows(input.get(cable))
                 ? ""
                 : "needs a value of its own, and otherwise follows the solid polymer";
    case Prerequisite::overlap:
      return cable.shield.overlap_void > 0 ? "" : "needs a shield.overlap_void";
    case Prerequisite::plating:
      if (input.part == Part::drain)
        return cable.drain.plating_conductivity > 0 ? "" : "needs the drain's plating";
      return cable.wires[input.wire].plating_conductivity > 0 ? "" : "needs the wire's plating";
    case Prerequisite::insulation:
      return cable.wires[input.wire].insulated ? "" : "needs the wire's insulation_diameter";
    case Prerequisite::nothing:
      break;
  }
  return "";
}

std::string construction_of(const Cable& cable) {
  return {static_cast<char>(cable.type),
          static_cast<char>(cable.has_pitch),
          static_cast<char>(cable.wires[0].insulated),
          static_cast<char>(cable.wires[1].insulated),
          static_cast<char>(cable.shield.shape),
          static_cast<char>(cable.shield.has_diameter),
          static_cast<char>(cable.drain.position),
          static_cast<char>(cable.drain.outside),
          static_cast<char>(cable.extrusion.shape),
          static_cast<char>(cable.shield.overlap_direction)};
}

void TurningPart::make_cartesian(Cable& cable) const {
  if (size->get(cable) == 0) return;
  x->set(cable, x->get(cable) + size->get(cable) * std::cos(symmetry * angle->get(cable)));
  y->set(cable, y->get(cable) + size->get(cable) * std::sin(symmetry * angle->get(cable)));
  size->set(cable, 0);
}

std::vector<TurningPart> turning_parts() {
  const Cable cable;
  const auto input = [&](const double& member) { return &input_of(cable, member); };
  std::vector<TurningPart> parts;
  for (const Wire& wire : cable.wires) {
    parts.push_back(
        {input(wire.offset), input(wire.offset_angle), input(wire.offset_x), input(wire.offset_y), 1});
    parts.push_back({input(wire.ovality), input(wire.ovality_angle), input(wire.ovality_x),
                     input(wire.ovality_diagonal), 2});
  }
  return parts;
}

InputRange range_of(const Input& input, const Cable& cable, std::span<const InputRange> ranges) {
  const auto found = std::ranges::find(ranges, &input, &InputRange::input);
  const double fixed = input.get(cable);
  return found != ranges.end() ? *found : InputRange{&input, fixed, fixed, fixed, 0};
}

}  // namespace twinyield
