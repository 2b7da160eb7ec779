// A study may give a conductivity by the name of a metal.
#pragma once

#include <array>
#include <string_view>

namespace twinyield {

struct Metal {
  std::string_view name;
  double conductivity;             ///< In S/m, at 20 C.
  double resistivity_coefficient;  ///< For each kelvin from there.
};

inline constexpr double kCopper = 5.8e7;
inline constexpr double kAluminium = 3.5e7;

inline constexpr std::array<Metal, 4> kMetals{{{"copper", kCopper, 0.00393},
                                               {"aluminium", kAluminium, 0.00403},
                                               {"tin", 9.17e6, 0.0045},
                                               {"silver", 6.3e7, 0.0038}}};

/// Returns the metal of this lower-case name or chemical symbol, or null.
const Metal* find_metal(std::string_view name);

}  // namespace twinyield
