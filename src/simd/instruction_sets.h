#pragma once

#include <string>
#include <vector>

namespace twinyield {

/// Returns the instruction sets that both this processor and this build offer, widest first.
std::vector<std::string> instruction_sets();

/// Returns the one that the kernels run on: the widest, unless another was chosen.
std::string instruction_set_in_use();

/// Makes every kernel run on one of `instruction_sets()`, or returns false. No kernel may be running.
bool use_instruction_set(const std::string& name);

}  // namespace twinyield
