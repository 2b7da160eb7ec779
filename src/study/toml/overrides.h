#pragma once

#include <string>

#include <optional>
#include "cable/inputs.h"
#include "study/toml/document.h"
#include "study/toml/problems.h"
#include "study/written.h"

namespace twinyield {

/// Reads one "KEY=VALUE" of --set. The value is read as TOML if it can be, and else as text.
std::optional<Edit> parse_override(const std::string& assignment, Problems& problems);

/// The edited value is validated later, with the rest of the study.
void apply_edit(WrittenStudy& study, const Edit& edit, Problems& problems);

/// Of keys that say the same thing, the one that is set last holds. `schema` is the table's, or null.
void drop_rivals(Node& table, const Key* schema, const Node& value);

struct MovedDistribution {
  Node table;
  bool leaves_range = false;  ///< Now reaches values that no cable can have.
};

/// Gives a distribution the mean `value`. A lognormal or a Rayleigh one is scaled, and any other is shifted.
/// Returns nothing if that is its mean already. A mistake in either is left for the reader of the study to
/// report.
std::optional<MovedDistribution> move_mean(const Node& table, const Node& value, const Input& input);

}  // namespace twinyield
