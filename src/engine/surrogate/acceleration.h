#pragma once

#include <cstdint>

#include "engine/link_model.h"
#include "math/for_each.h"
#include "twinyield/result.h"
#include "twinyield/study.h"

namespace twinyield {

struct Acceleration {
  std::shared_ptr<const SectionExpansion> expansion;  ///< This is null if no expansion passed its checks.
  std::optional<SurrogateCheck> surrogate;
  /// This is empty unless every cable must be solved directly, against the study's wish.
  std::string warning;
};

/// The search of an allocation only has to tell good cables from bad, so a rougher surrogate serves it.
enum class Accuracy : uint8_t { for_results, for_search };

/// Returns the expansion that the model's study calls for. It depends on neither the seed nor the threads.
Acceleration acceleration_for(const LinkModel& model, SolveCache& solves, const ForEach& for_each,
                              Accuracy accuracy = Accuracy::for_results);

/// Returns one surrogate for several studies, whose cross-sections differ only within `ranges`. It is checked
/// on each of them.
Acceleration shared_acceleration(std::span<const Study> studies, std::span<const InputRange> ranges,
                                 SolveCache& solves, const ForEach& for_each);

}  // namespace twinyield
