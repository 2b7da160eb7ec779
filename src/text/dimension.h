#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace twinyield {

/// A quantity's dimension decides which units it may be written in. A `loss` is in decibels.
enum class Dimension : uint8_t {
  none,
  length,
  angle,
  conductivity,
  frequency,
  impedance,
  time,
  loss,
  temperature,
  temperature_difference,
  per_kelvin,
  symbol_rate
};

constexpr std::string_view si_unit(Dimension dimension) {
  constexpr std::array<std::string_view, 12> kUnits{"1", "m",  "rad", "S/m", "Hz",  "ohm",
                                                    "s", "dB", "K",   "K",   "1/K", "Bd"};
  return kUnits[static_cast<size_t>(dimension)];
}

/// Returns the dimension of a spread or an amplitude: 5 C is 278 K, but a tolerance of 5 C is one of 5 K.
constexpr Dimension difference_of(Dimension dimension) {
  return dimension == Dimension::temperature ? Dimension::temperature_difference : dimension;
}

}  // namespace twinyield
