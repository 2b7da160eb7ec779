#pragma once

#include <string>
#include <string_view>

namespace twinyield {

std::string_view program_version();
/// Returns the commit that the program was built from. If the sources differ from it or there is none, a
/// digest of the sources follows.
std::string_view program_commit();

inline std::string program_identity(std::string_view version = program_version(),
                                    std::string_view commit = program_commit()) {
  return std::string(version) + " (" + std::string(commit) + ")";
}

}  // namespace twinyield
