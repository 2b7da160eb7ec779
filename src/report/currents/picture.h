#pragma once

#include <span>

#include "section/currents/every_model.h"

namespace twinyield {

inline constexpr std::string_view kPictureSignature = "<!-- twinyield currents -->";

/// Returns the magnitude of a cell's current density, in A/mm^2.
inline double current_density_of(const Cell& cell) { return std::abs(cell.density) * 1e-6; }

/// Returns the cells from the surface inwards, where the surface has its greatest density.
std::span<const Cell> under_surface_peak(const ConductorCurrents& conductor);
/// Returns a text such as "Wire 1".
std::string name_in_words(const ConductorCurrents& conductor);

/// Returns an SVG of the current density over the cable's cross-section.
std::string picture_of(const Cable& cable, const ModelCurrents& currents, const std::string& title);

}  // namespace twinyield
