#include "cable/status.h"

#include <algorithm>

#include "text/text.h"

namespace twinyield {
namespace {

/// A row of `on_each_wire` serves its status and the next, with # for the wire's number.
struct Explanation {
  enum Kind : uint8_t { impossible, unsolved };
  enum Wires : uint8_t { once = 1, on_each_wire = 2 };

  Status status;
  Wires wires;
  Kind kind;
  std::string_view clause;
  std::string_view keys = {};  ///< Separated by spaces, the likeliest cause first.
};

// clang-format off
constexpr auto kExplanations = [] {
  using enum Status;
  using enum Explanation::Kind;
  using enum Explanation::Wires;
  return std::to_array<Explanation>({
    {ok, once, impossible, "the cable can exist"},
    {wire1_outside_insulation, on_each_wire, impossible, "the conductor of wire # does not fit inside its insulation",
     "wire#.insulation_diameter wire#.diameter wire#.plating_thickness wire#.offset_x wire#.offset_y wire#.offset wire#.ovality"},
    {wires_touch, once, impossible, "the bare conductors of wire 1 and wire 2 touch or overlap",
     "cable.pitch wire1.diameter wire2.diameter wire1.offset_x wire2.offset_x"},
    {insulations_overlap, once, impossible, "wire 1 and wire 2 overlap: the pitch is too small for their insulation",
     "cable.pitch wire1.insulation_diameter wire2.insulation_diameter"},
    {wire1_touches_shield, on_each_wire, impossible, "the bare conductor of wire # touches or crosses the shield",
     "shield.diameter cable.pitch wire#.diameter wire#.offset_x wire#.offset_y wire#.offset"},
    {insulation1_outside_shield, on_each_wire, impossible, "the insulation of wire # crosses the shield",
     "shield.diameter wire#.insulation_diameter cable.pitch"},
    {drain_touches_wire1, on_each_wire, impossible, "the drain lies against the bare conductor of wire #", "drain.diameter"},
    {drain_falls_through, once, impossible, "the drain cannot touch the insulation of both wires", "drain.diameter cable.pitch"},
    {drain_outside_shield, once, impossible, "the drain crosses the round shield", "drain.diameter shield.diameter"},
    {slot_too_wide, once, unsolved, "the slot is wider than a tenth of the shield's circumference", "shield.slot_width"},
    {slot_beyond_closed_forms, once, unsolved, "a wire is too near the slot for the closed forms", "shield.slot_width"},
    {variation_out_of_range, once, impossible, "a period, a correlation length or another number of a variation along it is out of range"},
    {variation_too_fine, once, unsolved, "a variation along it is too fine for its length"},
    {beyond_trace, once, unsolved, "it runs beyond the end of a measured trace"},
    {field_unresolved, once, unsolved, "the field solver cannot resolve its cross-section"},
    {variation_too_strong, once, unsolved,
     "its cross-section changes too much along it to be followed; vary fewer inputs along it, or vary them less"},
    {skins1_overlap, on_each_wire, impossible, "the skins of wire # leave no room between its conductor and its insulation's outline",
     "wire#.insulation_diameter wire#.inner_skin_thickness wire#.outer_skin_thickness wire#.diameter wire#.offset_x wire#.offset_y wire#.offset"},
    {insulation1_too_oval, on_each_wire, unsolved,
     "the insulation of wire # is too oval: over five times as long as it is wide, or more sharply curved than its outer skin is thick",
     "wire#.ovality wire#.insulation_diameter wire#.outer_skin_thickness"},
    {wire1_outside_extrusion, on_each_wire, impossible, "wire # does not fit inside the extrusion",
     "extrusion.width extrusion.height cable.pitch wire#.insulation_diameter wire#.diameter extrusion.offset_x extrusion.offset_y"},
    {extrusion_outside_shield, once, impossible, "the extrusion crosses the round shield",
     "shield.diameter extrusion.width extrusion.height shield.liner_thickness"},
    {extrusion_too_flat, once, unsolved, "the elliptical extrusion is over five times as long as it is wide", "extrusion.width extrusion.height"},
    {drain_on_extrusion, once, impossible,
     R"(the extrusion has no valley for the drain to lie in; use position = "sides", or outside = true)", "drain.diameter"},
    {drain_under_liner, once, impossible,
     "the liner keeps the drain from touching the foil; put the drain outside, with drain.outside = true", "shield.liner_thickness"},
    {slot_with_overlap, once, impossible, "the shield has both a slot and an overlap, and its one seam can only be one of them",
     "shield.overlap_step shield.slot_width"},
    {overlap_too_large, once, unsolved,
     "the overlap's void is longer than half of the shield's circumference, or its step is over a twentieth of it",
     "shield.overlap_void shield.overlap_step"},
    {origin_outside_shield, once, unsolved,
     "the origin lies outside the extrusion, so an angle does not say where the seam or the drain is", "extrusion.offset_x extrusion.offset_y"},
    {step_below_half, once, unsolved,
     "its loss or its mismatch keeps the far end from reaching half of the step, so it has no TDT delay or skew"},
    {beyond_coefficient, once, unsolved,
     "at its temperature, a coefficient takes a permittivity below 1, or a loss tangent or a resistivity below 0", "cable.temperature"},
  });
}();
// clang-format on

int number_within(const Explanation& row, Status status) {
  return static_cast<int>(status) - static_cast<int>(row.status) + 1;
}

/// Returns null for an input that is out of range.
const Explanation* explanation_of(Status status) {
  const auto* found = std::ranges::find_if(kExplanations, [&](const Explanation& row) {
    return status >= row.status && number_within(row, status) <= row.wires;
  });
  return found == kExplanations.end() ? nullptr : found;
}

std::string with_wire_number(std::string_view text, const Explanation& row, Status status) {
  std::string result(text);
  replace_all(result, "#", std::to_string(number_within(row, status)));
  return result;
}

const Input& input_behind(Status status) {
  return inputs()[static_cast<size_t>(status) - static_cast<size_t>(Status::first_input_out_of_range)];
}

}  // namespace

bool is_unsolved(Status status) {
  const Explanation* row = explanation_of(status);
  return row != nullptr && row->kind == Explanation::unsolved;
}

UnsolvedSection::UnsolvedSection(Status cause)
    : InputError("the cable cannot be solved: " + describe(cause)), status(cause) {}

Status out_of_range(const Input& input) {
  if (input.part == Part::variation) return Status::variation_out_of_range;
  return static_cast<Status>(static_cast<int>(Status::first_input_out_of_range) + (&input - inputs().data()));
}

std::string describe(Status status) {
  if (const Explanation* row = explanation_of(status)) return with_wire_number(row->clause, *row, status);
  const Input& input = input_behind(status);
  return input.key + (input.low == 0 ? " is negative or out of range" : " is out of range");
}

std::vector<std::string> keys_behind(Status status) {
  const Explanation* row = explanation_of(status);
  if (row == nullptr) return {input_behind(status).key};
  std::vector<std::string> keys;
  for (const std::string_view key : split(row->keys, ' ')) {
    if (!key.empty()) keys.push_back(with_wire_number(key, *row, status));
  }
  return keys;
}

}  // namespace twinyield
