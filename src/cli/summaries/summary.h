// What each kind of result prints: tables, or JSON. `result` is the file's name.
#pragma once

#include "cli/commands.h"
#include "cli/format.h"
#include "cli/table_accounts.h"
#include "results/allocation_table.h"
#include "results/json/table_accounts.h"
#include "results/sensitivity_file.h"
#include "results/sweep_file.h"
#include "twinyield/result.h"

namespace twinyield::cli {

Json as_json(const YieldSummary& summary, const std::string& result);
/// Returns a text such as "83.37 %  (95 % interval ...): 83,366 of 100,000 cables pass".
std::string verdict_of(const YieldSummary& summary);

void print_summary(const YieldSummary& summary, const std::string& result, const Arguments& arguments);
void print_sweep(const SweepSummary& sweep, const std::string& result, const Arguments& arguments);
void print_sensitivity(const SensitivitySummary& summary, const std::string& result,
                       const Arguments& arguments);
void print_allocation(const AllocationTable& table, const YieldSummary& summary, const std::string& result,
                      const Arguments& arguments);

}  // namespace twinyield::cli
