#pragma once

#include <span>

#include "section/currents/currents.h"

namespace twinyield::cli {

struct ModelCurrents {
  CurrentModel model;
  std::vector<ConductorCurrents> conductors;
};

inline constexpr std::string_view kPictureSignature = "<!-- twinyield currents -->";

/// Returns an SVG of the last model's current density to scale, beside every model's across and around each
/// conductor.
std::string picture_of(std::span<const ModelCurrents> models, const std::string& title);

}  // namespace twinyield::cli
