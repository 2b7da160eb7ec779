// A condition is a study of its own, which shares the drawn cables and nothing else. Its yield is therefore
// that of a separate run.
#pragma once

#include "study/definition.h"
#include "twinyield/study.h"

namespace twinyield {

/// Returns the study in one of its conditions. It follows what an analysis has changed in `study`: the
/// distributions, and the limits and metrics that it has dropped.
StudyDefinition in_condition(const StudyDefinition& study, const Condition& condition);

/// Throws an InputError that lists the conditions, if none has this name in any letter case.
const Condition& condition_named(const StudyDefinition& study, const std::string& name);

/// Returns the study in the condition of this name, or with an empty name the study itself.
Study in_condition(const Study& study, const std::string& name);

/// Returns a message about the study in a condition, which says so.
inline std::string in_words_of(const Condition& condition, const std::string& message) {
  return "in condition \"" + condition.name + "\": " + message;
}

/// Returns the place of the limit of this name, or nothing if it does not hold in the study.
std::optional<size_t> place_of_limit(const StudyDefinition& study, const std::string& name);

}  // namespace twinyield
