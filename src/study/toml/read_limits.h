#pragma once

#include "study/definition.h"
#include "study/toml/attachments.h"

namespace twinyield {

/// Returns each entry's own name, or else its metric's, numbered if that is taken.
std::vector<std::string> limit_names(const Node& list);

/// Returns the names of the curves and then of the scalars, as far as this type of cable has them.
std::vector<std::string> metric_names(CableType type);

/// Reads one of `choices`, or the name of an S-parameter, for which it returns that of its loss.
std::optional<std::string> read_metric_name(const Field& field, CableType type,
                                            const std::vector<std::string>& choices);

/// Reads each [[limit]] up to its masks, and returns the table of each. The study's frequencies and output
/// must have been read.
std::vector<Field> read_limits(const Field& list, Attachments& attachments, StudyDefinition& study);

}  // namespace twinyield
