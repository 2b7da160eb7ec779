#include "cable/status.h"

#include <algorithm>
#include <numbers>

#include "cable/foil.h"

namespace twinyield {
namespace {

/// A slot may take a tenth of the circumference, with room for a width that was rounded up.
constexpr double kWidestSlotShare = 0.101;

Status for_wire(Status of_wire1, size_t wire) {
  return static_cast<Status>(static_cast<size_t>(of_wire1) + wire);
}

/// Insulation may touch anything. Metal must stand clear by a share of its radius that is still far finer
/// than any wire's surface: 20 nm on 26 AWG.
bool clashes(double gap, double radius, bool may_touch) {
  constexpr double kLeastClearance = 1e-4;
  return may_touch ? gap < -kTouching * radius : gap <= kLeastClearance * radius;
}

Status check_wires(const Cable& cable, const Layout& layout) {
  for (size_t i = 0; i < layout.wire_count; ++i) {
    const Circle& body = layout.bodies[i];
    if (cable.wires[i].insulated &&
        clashes(gap_within(layout.conductors[i], body), layout.conductors[i].radius, false)) {
      return for_wire(Status::wire1_outside_insulation, i);
    }
  }
  if (layout.wire_count == 1) return Status::ok;
  const bool insulated = cable.wires[0].insulated || cable.wires[1].insulated;
  if (!clashes(gap_between(layout.bodies[0], layout.bodies[1]), layout.bodies[0].radius, insulated)) {
    return Status::ok;
  }
  return insulated ? Status::insulations_overlap : Status::wires_touch;
}

Status check_drains(const Cable& cable, const Layout& layout) {
  if (cable.drain.position == DrainPosition::none) return Status::ok;
  for (size_t i = 0; i < layout.wire_count; ++i) {
    if (!cable.wires[i].insulated) return for_wire(Status::drain_touches_wire1, i);
  }
  return layout.drain_falls_through ? Status::drain_falls_through : Status::ok;
}

Status check_shield(const Cable& cable, const Layout& layout) {
  const bool round = cable.shield.shape == ShieldShape::round;
  for (size_t i = 0; i < layout.body_count; ++i) {
    // A wrapped shield lies on every wire.
    const double gap = round ? gap_within(layout.bodies[i], layout.round_shield) : 0;
    const bool drain = i >= layout.wire_count;
    if (!clashes(gap, layout.bodies[i].radius, drain || cable.wires[i].insulated)) continue;
    if (drain) return Status::drain_outside_shield;
    return for_wire(
        cable.wires[i].insulated ? Status::insulation1_outside_shield : Status::wire1_touches_shield, i);
  }
  const double shortest_path = cable.shield.slot_width / kWidestSlotShare;
  // Most slots are narrow even beside one wire's circumference, so the foil's own need not be found.
  const double enclosed = round ? layout.round_shield.radius : layout.bodies[0].radius;
  if (shortest_path <= 2 * std::numbers::pi * enclosed) return Status::ok;
  return shortest_path <= foil_of(cable, layout).circumference() ? Status::ok : Status::slot_too_wide;
}

struct Explanation {
  std::string clause;
  std::vector<std::string> keys;
};

Explanation explain(Status status) {
  const auto code = static_cast<size_t>(status);
  const std::string number = code % 2 == 1 ? "1" : "2";
  const std::string wire = "wire" + number + ".";
  using enum Status;
  switch (status) {
    case ok:
      return {"the cable can exist", {}};
    case wire1_outside_insulation:
    case wire2_outside_insulation:
      return {"the conductor of wire " + number + " does not fit inside its insulation",
              {wire + "insulation_diameter", wire + "diameter", wire + "plating_thickness", wire + "offset_x",
               wire + "offset_y", wire + "offset"}};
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
    default: {
      const Input& input = inputs()[code - static_cast<size_t>(first_input_out_of_range)];
      return {input.key + (input.low == 0 ? " is negative or out of range" : " is out of range"),
              {input.key}};
    }
  }
}

}  // namespace

bool is_unsolved(Status status) {
  using enum Status;
  constexpr std::array kUnsolved{slot_too_wide, slot_beyond_closed_forms, variation_too_fine,
                                 beyond_trace,  field_unresolved,         variation_too_strong};
  return std::ranges::find(kUnsolved, status) != kUnsolved.end();
}

UnsolvedSection::UnsolvedSection(Status cause)
    : InputError("the cable cannot be solved: " + describe(cause)), status(cause) {}

Status out_of_range(const Input& input) {
  if (input.part == Part::variation) return Status::variation_out_of_range;
  return static_cast<Status>(static_cast<int>(Status::first_input_out_of_range) + (&input - inputs().data()));
}

Status check_geometry(const Cable& cable) {
  const Layout layout = lay_out(cable);
  for (const auto check : {check_wires, check_drains, check_shield}) {
    if (const Status status = check(cable, layout); status != Status::ok) return status;
  }
  return Status::ok;
}

double furthest_possible(Cable cable, const Input& input, double wanted) {
  double good = input.get(cable);
  const auto exists = [&](double value) {
    input.set(cable, value);
    return check_geometry(cable) == Status::ok;
  };
  if (exists(wanted)) return wanted;
  for (int halving = 0; halving < 20; ++halving) {
    const double middle = (good + wanted) / 2;
    (exists(middle) ? good : wanted) = middle;
  }
  return good;
}

std::string describe(Status status) { return explain(status).clause; }

std::vector<std::string> keys_behind(Status status) { return explain(status).keys; }

}  // namespace twinyield
