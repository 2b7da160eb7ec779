// This file comes before any Highway header, to fix the instruction sets that every kernel is compiled for.
#pragma once

// A vector of unknown size cannot be a member of a struct, as the kernels' complex numbers need.
// So ARM runs on NEON.
#define TWINYIELD_SIZELESS_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)

#ifdef __SANITIZE_ADDRESS__
// Kernels compile slowly under the sanitizers, and the widest and the narrowest show any fault of bounds.
#define HWY_DISABLED_TARGETS (TWINYIELD_SIZELESS_TARGETS | HWY_SSSE3 | HWY_SSE4 | HWY_AVX2)
#else
#define HWY_DISABLED_TARGETS TWINYIELD_SIZELESS_TARGETS
#endif
