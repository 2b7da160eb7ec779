#pragma once

#include <CLI/App.hpp>
#include <string>

namespace twinyield::cli {

/// Returns a script for bash that completes the commands and their options, and leaves file names to the
/// shell.
std::string bash_completion(const CLI::App& app);

}  // namespace twinyield::cli
