// The commands that read Touchstone files describe them in these words.
#pragma once

#include "cli/format.h"
#include "network/quality.h"

namespace twinyield::cli {

/// Returns a clause such as "through paths 1->2 and 3->4, with ports 1 and 3 at end 1 (--ports 1,3,2,4)".
std::string explain(const PortOrder& order);
void print_quality(const std::optional<Quality>& quality);

}  // namespace twinyield::cli
