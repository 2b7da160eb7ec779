// A status says whether a cable can exist and can be solved, and if not, why.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "cable/cable.h"
#include "cable/inputs.h"
#include "twinyield/error.h"

namespace twinyield {

/// These numbers are stored in results, so they never change. Those of wire 2 follow those of wire 1.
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
  drain_falls_through = 11,
  drain_outside_shield = 12,
  slot_too_wide = 13,
  slot_beyond_closed_forms = 14,
  variation_out_of_range = 15,
  variation_too_fine = 16,
  beyond_trace = 17,
  field_unresolved = 18,
  variation_too_strong = 19,
  first_input_out_of_range = 100,  ///< The index of the input in `inputs()` is added to this.
};

/// Returns true for a cable that may well exist, but that the model cannot solve. It neither passes nor
/// fails.
bool is_unsolved(Status status);

/// A solver throws this for a cross-section that has passed every check beforehand.
class UnsolvedSection : public InputError {
 public:
  explicit UnsolvedSection(Status cause);
  Status status;
};

Status out_of_range(const Input& input);

/// Checks how the parts fit. Each input must already be within its own range.
Status check_geometry(const Cable& cable);

/// Returns the value nearest to `wanted`, on the way there from its own, at which the cable can still exist.
double furthest_possible(Cable cable, const Input& input, double wanted);

/// Returns a clause that names the parts, as "the insulations of wire 1 and wire 2 overlap".
std::string describe(Status status);

/// Returns the keys that bear on a status, the likeliest cause first.
std::vector<std::string> keys_behind(Status status);

}  // namespace twinyield
