// These are the two CSV tables that the command `currents` writes.
#pragma once

#include "section/currents/every_model.h"

namespace twinyield {

inline constexpr std::string_view kDensityHeading =
    "model,conductor,x (m),y (m),depth (m),area (m2),conductivity (S/m),J_re (A/m2),J_im (A/m2),J_abs "
    "(A/m2)\n";
inline constexpr std::string_view kImpedanceHeading = "model,part,frequency (Hz),R (ohm/m),L (H/m)\n";

std::string density_table(std::span<const ModelCurrents> models);
/// `impedances` has one list for each of the frequencies.
std::string impedance_table(std::span<const double> frequencies,
                            std::span<const std::vector<PartImpedance>> impedances);

}  // namespace twinyield
