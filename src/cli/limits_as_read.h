// These functions show each limit as it was understood, for `check`.
#pragma once

#include "cli/format.h"
#include "results/yield_file.h"
#include "study/definition.h"

namespace twinyield::cli {

void print_limits_as_read(const StudyDefinition& study, const YieldLayout& layout);
Json limits_as_json(const StudyDefinition& study, const YieldLayout& layout);

}  // namespace twinyield::cli
