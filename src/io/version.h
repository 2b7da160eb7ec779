#pragma once

#include <string>
#include <string_view>

namespace twinyield {

std::string_view program_version();
/// The commit that the program was built from, or "unknown".
std::string_view program_commit();

inline std::string program_identity() {
  return std::string(program_version()) + " (" + std::string(program_commit()) + ")";
}

}  // namespace twinyield
