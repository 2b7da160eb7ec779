// Helps with a word that the study file does not know.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace twinyield {

/// Joins the choices as "a, b or c".
std::string one_of(std::span<const std::string> choices);

/// Returns the choices that a word is but for a slip of the keyboard.
std::vector<std::string> mistyped_as(std::string_view written, std::span<const std::string> choices);

/// Points to the equivalent of a word of the trade, or asks "did you mean x?" about a slip of the keyboard.
/// Otherwise it lists the choices, since a key that merely looks alike has another meaning.
std::string suggestion(std::string_view written, std::span<const std::string> choices);

}  // namespace twinyield
