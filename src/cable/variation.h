// How one input varies along a cable. Each cable has its own numbers for it, in `Cable::along`.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "cable/inputs.h"

namespace twinyield {

struct TracePoint {
  double position;
  double value;
};

struct Variation {
  enum class Kind : uint8_t { periodic, random, measured };

  std::string name;
  Kind kind;
  const Input* input;
  /// Straight between its points, which ascend. Two at one position make a step.
  std::vector<TracePoint> trace = {};

  /// Beyond an end of the trace, that end's value.
  [[nodiscard]] double trace_at(double position) const;
  /// A gauge reads at the start of each stretch or at its end, so the trace may fall short by one of them.
  [[nodiscard]] bool trace_covers(double from, double to) const;
};

/// Of the numbers of a study's variation within a Cable, as Input::offset.
constexpr size_t offset_of_variation(size_t place) {
  return offsetof(Cable, along) + place * sizeof(VariationValues);
}

}  // namespace twinyield
