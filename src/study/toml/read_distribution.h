#pragma once

#include "sampling/distribution.h"
#include "study/definition.h"
#include "study/toml/attachments.h"

namespace twinyield {

/// Returns how a value of this input is written.
QuantityForm form_of(const Input& input);

/// Returns the distribution that a table describes, or nothing after a problem.
std::optional<Distribution> read_distribution(const Field& table, const Input& input,
                                              Attachments& attachments, StudyDefinition& study);

std::string name_of(Distribution::Kind kind);

}  // namespace twinyield
