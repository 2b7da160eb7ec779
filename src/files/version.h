#pragma once

#include <string>
#include <string_view>

namespace twinyield {

std::string_view program_version();
/// The commit that the program was built from, or "unknown".
std::string_view program_commit();

inline std::string program_identity(std::string_view version = program_version(),
                                    std::string_view commit = program_commit()) {
  return std::string(version) + " (" + std::string(commit) + ")";
}

}  // namespace twinyield
