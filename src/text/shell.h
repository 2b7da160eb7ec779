#pragma once

#include <string>
#include <vector>

namespace twinyield {

/// Returns a file's name, quoted for a shell if it needs to be.
std::string shell_word(const std::string& text);
/// Returns a command line whose words a shell will pass on just as they are.
std::string shell_command(const std::vector<std::string>& words);

}  // namespace twinyield
