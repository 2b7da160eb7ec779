// The table of a cable's inputs drives parsing, sampling, --set and the names in a result.
#pragma once

#include <cstdint>
#include <cstring>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "cable/cable.h"
#include "text/dimension.h"

namespace twinyield {

enum class Part : uint8_t { cable, wire, shield, drain, extrusion, variation };

/// What the cable's construction must have for an input to mean anything. `own_value` is for an input that
/// follows another unless the study gives it.
enum class Prerequisite : uint8_t {
  nothing,
  pitch,
  shield_diameter,
  plating,
  insulation,
  own_value,
  overlap
};

enum InputTrait : uint8_t {
  kShapesSection = 1,
  kShapesConductor = 2,  ///< The internal impedance of its part's metal depends on it.
  kRequiredInput = 4,
  kTakesWireGauge = 8,
  kIsLossTangent = 16,
  /// The two forms of an offset or an ovality: two components, or a size and an angle. All share one group.
  kIsCartesian = 32,
  kIsPolar = 64,
  kNeedsFieldSolver = 128,  ///< The closed forms cannot take any value but zero.
};

struct Input {
  std::string key;  ///< Such as "wire1.offset_x".
  Dimension dimension;
  double low;  ///< With `high`, the least and the greatest value that a cable can have.
  double high;
  double default_value;  ///< If NaN, an input that is not given keeps the value in cable.h.
  std::string_view meaning;
  size_t offset;  ///< Of its number within a Cable, in bytes.
  unsigned traits = 0;
  Prerequisite prerequisite = Prerequisite::nothing;
  std::string group = {};  ///< A sensitivity analysis also ranks the inputs of one group together.
  Part part = Part::variation;
  int wire = 0;  ///< From 0, for an input of a wire.

  [[nodiscard]] bool has(InputTrait trait) const { return (traits & trait) != 0; }
  [[nodiscard]] std::string_view table() const { return std::string_view(key).substr(0, key.find('.')); }
  [[nodiscard]] std::string_view name() const { return std::string_view(key).substr(key.find('.') + 1); }
  [[nodiscard]] bool shapes_section() const { return has(kShapesSection); }
  [[nodiscard]] bool allows(double value) const { return value >= low && value <= high; }
  [[nodiscard]] double get(const Cable& cable) const {
    double value = 0;
    std::memcpy(&value, reinterpret_cast<const std::byte*>(&cable) + offset, sizeof value);
    return value;
  }
  void set(Cable& cable, double value) const {
    std::memcpy(reinterpret_cast<std::byte*>(&cable) + offset, &value, sizeof value);
  }
};

/// An input's place in this list fixes its random numbers and its status code, so new ones go at the end.
std::span<const Input> inputs();

/// Returns null if there is no such key.
const Input* find_input(std::string_view key);

/// Returns the input that `member` of `cable` holds. Unlike a key, the compiler checks a member's name.
const Input& input_of(const Cable& cable, const double& member);

/// Returns the same input of wire 0 or 1, or `input` itself if it is not a wire's.
const Input& on_wire(const Input& input, int wire);

/// Returns the input of this key, or for a key such as "wire.diameter" that of each of the cable's wires.
std::vector<const Input*> find_inputs(std::string_view key, const Cable& cable);

/// Returns why the input means nothing in this cable, as "needs a drain". Empty if it does apply.
std::string_view missing_prerequisite(const Input& input, const Cable& cable);

/// Returns a text that is equal for two cables that differ in nothing but the values of their inputs.
std::string construction_of(const Cable& cable);

/// The inputs of an offset or an ovality, in polar and in Cartesian form. An oval looks the same after half a
/// turn, so its `symmetry` is 2 and its components go with twice its angle.
struct TurningPart {
  const Input *size, *angle, *x, *y;
  int symmetry;

  /// Moves the polar form into the Cartesian one, which leaves the same cable.
  void make_cartesian(Cable& cable) const;
};

/// Returns the offset and the ovality of each wire.
std::vector<TurningPart> turning_parts();

/// The values that one input takes over a study, and where most of them lie.
struct InputRange {
  const Input* input;
  double low;
  double high;
  double centre;
  double spread;

  [[nodiscard]] bool holds(const Cable& cable) const {
    return input->get(cable) >= low && input->get(cable) <= high;
  }
};

/// Returns the input's entry among `ranges`, or else the one value that it has in `cable`.
InputRange range_of(const Input& input, const Cable& cable, std::span<const InputRange> ranges);

}  // namespace twinyield
