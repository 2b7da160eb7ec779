#pragma once

#include <span>
#include <string>

#include "cable/inputs.h"

namespace twinyield {

inline constexpr std::string_view kCrossSectionSignature = "<!-- twinyield cross-section -->";

/// Returns an SVG of a cable that can exist, to scale. Each part is labelled with those of `inputs` that
/// describe it.
std::string cross_section_svg(const Cable& cable, std::span<const Input* const> inputs,
                              const std::string& title);

}  // namespace twinyield
