// Whether a cable can exist and can be solved, and if not, why.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "cable/cable.h"
#include "cable/inputs.h"
#include "twinyield/error.h"

namespace twinyield {

/// Results store these numbers, so they never change. Those of wire 2 follow those of wire 1.
enum class Status : uint8_t {
  ok = 0,
  wire1_outside_insulation = 1,
  wire2_outside_insulation = 2,
  wires_touch = 3,
  insulations_overlap = 4,
  wire1_touches_shield = 5,
  wire2_touches_shield = 6,
  insulation1_outside_shield = 7,
  insulation2_outside_shield = 8,
  drain_touches_wire1 = 9,
  drain_touches_wire2 = 10,
  drain_falls_through = 11,  ///< The valley between the wires is too wide to hold the drain.
  drain_outside_shield = 12,
  slot_too_wide = 13,
  slot_beyond_closed_forms = 14,  ///< The slot is too near a wire for their first-order formula.
  variation_out_of_range = 15,    ///< A period or the like was drawn outside its range.
  variation_too_fine = 16,        ///< The variation would need more slices than the limit.
  beyond_trace = 17,              ///< The cable reaches past the end of a gauge's recorded profile.
  field_unresolved = 18,          ///< The field solver's C or R is not positive definite.
  variation_too_strong = 19,      ///< No polynomial follows Z and Y over the range that the variation covers.
  skins1_overlap = 20,
  skins2_overlap = 21,
  insulation1_too_oval = 22,
  insulation2_too_oval = 23,
  wire1_outside_extrusion = 24,
  wire2_outside_extrusion = 25,
  extrusion_outside_shield = 26,
  extrusion_too_flat = 27,
  drain_on_extrusion = 28,  ///< A top or bottom drain has no valley to lie in.
  drain_under_liner = 29,
  slot_with_overlap = 30,
  overlap_too_large = 31,
  origin_outside_shield = 32,  ///< An angle about the origin then names no one point of the shield.
  step_below_half = 33,        ///< A TDT then has no time at which the step arrives.
  beyond_coefficient = 34,
  first_input_out_of_range = 100,  ///< Plus the input's index in `inputs()`.
};

/// Returns true for a cable that may well exist, but that the model cannot solve. It counts in the yield's
/// denominator, and as a pass only in the upper end of the yield's interval.
bool is_unsolved(Status status);

/// Thrown for a cross-section that has passed the checks of its geometry, and still cannot be solved.
class UnsolvedSection : public InputError {
 public:
  explicit UnsolvedSection(Status cause);
  Status status;
};

Status out_of_range(const Input& input);

/// Checks how the parts fit, and that the materials bear the temperature. Each input must already be within
/// its own range.
Status check_geometry(const Cable& cable);

/// Returns the value furthest from the cable's own, towards `wanted`, at which `check_geometry` passes.
double furthest_possible(Cable cable, const Input& input, double wanted);

/// Returns a clause that names the parts, as "the insulation of wire 1 crosses the shield".
std::string describe(Status status);

/// Returns the keys that bear on a status, the likeliest cause first.
std::vector<std::string> keys_behind(Status status);

}  // namespace twinyield
