#pragma once

#include "engine/surrogate/acceleration.h"

namespace twinyield {

struct SurrogateDemands {
  size_t max_solves;
  Accuracy accuracy;
};

/// Builds a surrogate of the field solver and validates it against direct solves of cables that it was not
/// fitted to: ordinary ones, ones at the very edge of its region, and the best balanced, whose small mode
/// conversion is the hardest to get right. It is refined until they agree. If a surrogate for results stays
/// further off than the verifier allows, the outcome has no expansion, and has a warning.
///
/// The surrogate serves every model of `family`, whose cross-sections may differ only within `ranges`.
Acceleration build_verified_surrogate(std::span<const LinkModel> family, std::span<const InputRange> ranges,
                                      const SurrogateDemands& demands, SolveCache& solves,
                                      const ForEach& for_each);

}  // namespace twinyield
