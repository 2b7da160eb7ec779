#pragma once

#include <span>
#include <string>

#include "cable/inputs.h"
#include "text/quantity.h"

namespace twinyield {

inline constexpr std::string_view kCrossSectionSignature = "<!-- twinyield cross-section -->";

/// Labels are a study's keys for its author, or the trade's words for a customer. The second kind are fewer:
/// they leave out what is zero, and what wire 2 has in common with wire 1.
enum class Labels : uint8_t { keys, words };

/// Returns an SVG of a cable that can exist, to scale. Each part is labelled with those of `inputs` that
/// describe it.
std::string cross_section_svg(const Cable& cable, std::span<const Input* const> inputs,
                              const std::string& title, Labels labels = Labels::keys,
                              LengthUnits lengths = LengthUnits::metric);

}  // namespace twinyield
