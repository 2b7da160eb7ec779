// The libFuzzer targets share these declarations. tools/fuzz builds and runs them.
#pragma once

#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <string>

#include "twinyield/error.h"

namespace twinyield {

/// Each target defines this. It may throw an InputError, and nothing else.
void try_input(const std::string& bytes);

inline void require(bool holds) {
  if (!holds) std::abort();
}

}  // namespace twinyield
