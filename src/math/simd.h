// Comes before any Highway header, to fix the instruction sets that every kernel is compiled for.
#pragma once

// A vector of unknown size cannot be a member of a struct, as the kernels' complex numbers need.
// So ARM runs on NEON.
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
