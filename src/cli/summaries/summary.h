// Each kind of findings is printed as tables for people to read.
#pragma once

#include "cli/format.h"
#include "results/findings.h"

namespace twinyield::cli {

/// Returns a text such as "83.37 %  (95 % interval ...): 83,366 of 100,000 cables pass".
std::string verdict_of(const YieldSummary& summary);

void print_summary(const YieldSummary& summary);
void print_summary(const SweepSummary& sweep);
void print_summary(const SensitivitySummary& summary);
void print_summary(const AllocationSummary& allocation);

}  // namespace twinyield::cli
