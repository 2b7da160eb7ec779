#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace twinyield {

/// A quantity's dimension decides which units it may be written in. A `loss` is in decibels.
enum class Dimension : uint8_t { none, length, angle, conductivity, frequency, impedance, time, loss };

constexpr std::string_view si_unit(Dimension dimension) {
  constexpr std::array<std::string_view, 8> kUnits{"1", "m", "rad", "S/m", "Hz", "ohm", "s", "dB"};
  return kUnits[static_cast<size_t>(dimension)];
}

}  // namespace twinyield
