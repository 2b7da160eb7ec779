#pragma once

#include <span>

#include "section/currents/every_model.h"

namespace twinyield {

inline constexpr std::string_view kPictureSignature = "<!-- twinyield currents -->";

/// Returns an SVG of the last model's current density to scale, beside every model's across and around each
/// conductor.
std::string picture_of(std::span<const ModelCurrents> models, const std::string& title);

}  // namespace twinyield
