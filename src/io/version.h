#pragma once

#include <string_view>

namespace twinyield {

std::string_view program_version();
/// The commit that the program was built from, or "unknown".
std::string_view program_commit();

}  // namespace twinyield
