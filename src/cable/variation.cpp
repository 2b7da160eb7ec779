#include "cable/variation.h"

#include <algorithm>
#include <cmath>

namespace twinyield {

double Variation::trace_at(double position) const {
  const auto after = std::ranges::upper_bound(trace, position, {}, &TracePoint::position);
  if (after == trace.begin()) return after->value;
  const TracePoint& before = *(after - 1);
  if (after == trace.end()) return before.value;
  return std::lerp(before.value, after->value,
                   (position - before.position) / (after->position - before.position));
}

bool Variation::trace_covers(double from, double to) const {
  const double span = trace.back().position - trace.front().position;
  const double slack = std::min(span / static_cast<double>(trace.size() - 1), span / 10) * (1 + 1e-6);
  return from >= trace.front().position - slack && to <= trace.back().position + slack;
}

std::optional<TwinInput> twin_on_wire1(const std::string& key) {
  if (const Input* input = find_input(key)) {
    if (input->wire == 0) return std::nullopt;
    return TwinInput{on_wire(*input, 0).key, std::string(input->name())};
  }
  if (!key.ends_with(kWireSuffixes[1])) return std::nullopt;
  const std::string name = key.substr(0, key.size() - kWireSuffixes[1].size());
  return TwinInput{name + std::string(kWireSuffixes[0]), name};
}

}  // namespace twinyield
