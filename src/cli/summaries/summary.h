// Each kind of findings is printed as tables for people to read.
#pragma once

#include "cli/format.h"
#include "results/findings.h"

namespace twinyield::cli {

/// Prints the yield with its interval, and that of the assemblies. `qualifier` follows each heading.
void print_yields(const YieldSummary& summary, std::string_view qualifier, bool with_ppm = true);

/// Prints each limit's yield and worst margin.
void print_limits(const YieldSummary& summary);

void print_summary(const YieldSummary& summary);
void print_summary(const SweepSummary& sweep);
void print_summary(const SensitivitySummary& summary);
void print_summary(const AllocationSummary& allocation);
void print_summary(const CentringSummary& centring);
void print_summary(const FitSummary& fit);

}  // namespace twinyield::cli
