#include "cable/status.h"

#include <algorithm>

namespace twinyield {
namespace {

struct Explanation {
  std::string clause;
  std::vector<std::string> keys;
};

std::string wire_number(Status status) {
  using enum Status;
  constexpr std::array kOfWire2{wire2_outside_insulation, wire2_touches_shield, insulation2_outside_shield,
                                drain_touches_wire2,      skins2_overlap,       insulation2_too_oval,
                                wire2_outside_extrusion};
  return std::ranges::find(kOfWire2, status) != kOfWire2.end() ? "2" : "1";
}

/// Explains the statuses of skins, ovals, extrusions, liners and seams, and those of an input out of range.
Explanation explain_construction(Status status) {
  const std::string number = wire_number(status);
  const std::string wire = "wire" + number + ".";
  using enum Status;
  switch (status) {
    case skins1_overlap:
    case skins2_overlap:
      return {
          "the skins of wire " + number + " leave no room between its conductor and its insulation's outline",
          {wire + "insulation_diameter", wire + "inner_skin_thickness", wire + "outer_skin_thickness",
           wire + "diameter", wire + "offset_x", wire + "offset_y", wire + "offset"}};
    case insulation1_too_oval:
    case insulation2_too_oval:
      return {"the insulation of wire " + number +
                  " is too oval: over five times as long as it is wide, or more sharply curved than its "
                  "outer skin is thick",
              {wire + "ovality", wire + "insulation_diameter", wire + "outer_skin_thickness"}};
    case wire1_outside_extrusion:
    case wire2_outside_extrusion:
      return {"wire " + number + " does not fit inside the extrusion",
              {"extrusion.width", "extrusion.height", "cable.pitch", wire + "insulation_diameter",
               wire + "diameter", "extrusion.offset_x", "extrusion.offset_y"}};
    case extrusion_outside_shield:
      return {"the extrusion crosses the round shield",
              {"shield.diameter", "extrusion.width", "extrusion.height", "shield.liner_thickness"}};
    case extrusion_too_flat:
      return {"the elliptical extrusion is over five times as long as it is wide",
              {"extrusion.width", "extrusion.height"}};
    case drain_on_extrusion:
      return {
          R"(the extrusion has no valley for the drain to lie in; use position = "sides", or outside = true)",
          {"drain.diameter"}};
    case drain_under_liner:
      return {
          "the liner keeps the drain from touching the foil; put the drain outside, with drain.outside = "
          "true",
          {"shield.liner_thickness"}};
    case slot_with_overlap:
      return {"the shield has both a slot and an overlap, and its one seam can only be one of them",
              {"shield.overlap_step", "shield.slot_width"}};
    case overlap_too_large:
      return {
          "the overlap's void is longer than half of the shield's circumference, or its step is over a "
          "twentieth of it",
          {"shield.overlap_void", "shield.overlap_step"}};
    case origin_outside_shield:
      return {
          "the origin lies outside the extrusion, so an angle does not say where the seam or the drain is",
          {"extrusion.offset_x", "extrusion.offset_y"}};
    default: {
      const Input& input =
          inputs()[static_cast<size_t>(status) - static_cast<size_t>(first_input_out_of_range)];
      return {input.key + (input.low == 0 ? " is negative or out of range" : " is out of range"),
              {input.key}};
    }
  }
}

Explanation explain(Status status) {
  const std::string number = wire_number(status);
  const std::string wire = "wire" + number + ".";
  using enum Status;
  switch (status) {
    case ok:
      return {"the cable can exist", {}};
    case wire1_outside_insulation:
    case wire2_outside_insulation:
      return {"the conductor of wire " + number + " does not fit inside its insulation",
              {wire + "insulation_diameter", wire + "diameter", wire + "plating_thickness", wire + "offset_x",
               wire + "offset_y", wire + "offset", wire + "ovality"}};
    case wires_touch:
      return {"the bare conductors of wire 1 and wire 2 touch or overlap",
              {"cable.pitch", "wire1.diameter", "wire2.diameter", "wire1.offset_x", "wire2.offset_x"}};
    case insulations_overlap:
      return {"wire 1 and wire 2 overlap: the pitch is too small for their insulation",
              {"cable.pitch", "wire1.insulation_diameter", "wire2.insulation_diameter"}};
    case wire1_touches_shield:
    case wire2_touches_shield:
      return {"the bare conductor of wire " + number + " touches or crosses the shield",
              {"shield.diameter", "cable.pitch", wire + "diameter", wire + "offset_x", wire + "offset_y",
               wire + "offset"}};
    case insulation1_outside_shield:
    case insulation2_outside_shield:
      return {"the insulation of wire " + number + " crosses the shield",
              {"shield.diameter", wire + "insulation_diameter", "cable.pitch"}};
    case drain_touches_wire1:
    case drain_touches_wire2:
      return {"the drain lies against the bare conductor of wire " + number, {"drain.diameter"}};
    case drain_falls_through:
      return {"the drain cannot touch the insulation of both wires", {"drain.diameter", "cable.pitch"}};
    case drain_outside_shield:
      return {"the drain crosses the round shield", {"drain.diameter", "shield.diameter"}};
    case slot_too_wide:
      return {"the slot is wider than a tenth of the shield's circumference", {"shield.slot_width"}};
    case slot_beyond_closed_forms:
      return {"a wire is too near the slot for the closed forms", {"shield.slot_width"}};
    case variation_out_of_range:
      return {"a period, a correlation length or another number of a variation along it is out of range", {}};
    case variation_too_fine:
      return {"a variation along it is too fine for its length", {}};
    case beyond_trace:
      return {"it runs beyond the end of a measured trace", {}};
    case field_unresolved:
      return {"the field solver cannot resolve its cross-section", {}};
    case variation_too_strong:
      return {
          "its cross-section changes too much along it to be followed; vary fewer inputs along it, or vary "
          "them less",
          {}};
    default:
      return explain_construction(status);
  }
}

}  // namespace

bool is_unsolved(Status status) {
  using enum Status;
  constexpr std::array kUnsolved{slot_too_wide,        slot_beyond_closed_forms, variation_too_fine,
                                 beyond_trace,         field_unresolved,         variation_too_strong,
                                 insulation1_too_oval, insulation2_too_oval,     extrusion_too_flat,
                                 overlap_too_large,    origin_outside_shield};
  return std::ranges::find(kUnsolved, status) != kUnsolved.end();
}

UnsolvedSection::UnsolvedSection(Status cause)
    : InputError("the cable cannot be solved: " + describe(cause)), status(cause) {}

Status out_of_range(const Input& input) {
  if (input.part == Part::variation) return Status::variation_out_of_range;
  return static_cast<Status>(static_cast<int>(Status::first_input_out_of_range) + (&input - inputs().data()));
}

std::string describe(Status status) { return explain(status).clause; }

std::vector<std::string> keys_behind(Status status) { return explain(status).keys; }

}  // namespace twinyield
