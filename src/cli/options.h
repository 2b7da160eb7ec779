#pragma once

#include <CLI/App.hpp>

#include "cli/commands.h"

namespace twinyield::cli {

using Command = ExitStatus (*)(const Arguments&);

/// Adds every command to `app`. Parsing then fills `arguments`, and sets `chosen`.
void define_commands(CLI::App& app, Arguments& arguments, Command& chosen);

}  // namespace twinyield::cli
