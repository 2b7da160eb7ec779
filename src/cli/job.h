// The commands that run an analysis share these steps.
#pragma once

#include "cli/commands.h"
#include "results/findings.h"

namespace twinyield::cli {

/// Returns the name given by -o, or else the study's name with `ending`, in the current folder.
std::string output_name(const Arguments& arguments, const std::string& ending);
/// Returns the ending of this kind of result's name, such as "-sweep.h5".
std::string ending_of(ResultKind kind);

/// Returns the result's name with the ending .html.
std::string report_name(const std::string& result);
/// Throws an InputError at once if --report is given and the report could not be written.
void require_report_name_free(const std::string& result, const Arguments& arguments);

/// Reads the value of an option such as --min-yield.
double read_share(const std::string& option, const std::string& text);

/// Runs the job, or one shard of it, and prints what it found.
ExitStatus run_as_job(ResultKind kind, const Arguments& arguments);

/// Prints the findings of any analysis, writes the --report of their result, and holds them against
/// --min-yield.
ExitStatus print_findings(const Findings& findings, const std::string& result, const Arguments& arguments);
/// Does the same for a result that was written earlier.
ExitStatus print_result(const std::string& result, const Arguments& arguments);

}  // namespace twinyield::cli
