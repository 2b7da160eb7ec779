#pragma once

#include <span>
#include <string>

#include "twinyield/solve.h"

namespace twinyield {

inline constexpr std::string_view kWElementSignature = "* Computed by twinyield";

/// Returns an HSPICE subcircuit of one W-element, with a tabular model of R, L, G and C. Its nodes are those
/// of a Touchstone file in their order, and then the shield.
std::string w_element_text(const CableSolution& line, double length, const std::string& name,
                           std::span<const std::string> remarks);

}  // namespace twinyield
