#pragma once

#include <string>

#include "engine/surrogate/acceleration.h"

namespace twinyield {

/// Returns a clause that names what takes most of a long run's time, and then says what would shorten it.
std::string why_slow(const StudyDefinition& study, const Acceleration& acceleration);

}  // namespace twinyield
