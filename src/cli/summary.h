#pragma once

#include "cli/commands.h"
#include "twinyield/result.h"

namespace twinyield::cli {

/// For `run` and `show` alike.
void print_summary(const YieldSummary& summary, const std::string& result, const Arguments& arguments);

}  // namespace twinyield::cli
