#pragma once

#include "study/definition.h"

namespace twinyield {

/// Returns why the study cannot vary this input of its cable, as "needs a drain", or an empty text if it can.
std::string_view why_unusable(const Input& input, const StudyDefinition& study);

/// Returns the inputs that a program names by a key: one of the cable, one of each wire, or a parameter of a
/// variation along the cable. Throws an InputError if the study has no such input, or no use for it.
std::vector<const Input*> inputs_named(const StudyDefinition& study, const std::string& key);

}  // namespace twinyield
