#pragma once

#include <cstdint>
#include <map>

#include "engine/along/step_check.h"
#include "engine/link_model.h"
#include "math/for_each.h"
#include "twinyield/result.h"
#include "twinyield/study.h"

namespace twinyield {

struct Acceleration {
  std::shared_ptr<const SectionExpansion> expansion;  ///< This is null if no expansion passed its checks.
  std::optional<SurrogateCheck> surrogate;
  /// This is empty unless the expansion is missing or less accurate, against the study's wish.
  std::string warning;
  /// If the surrogate only screens the cables, this holds a distance by each limit's name. A cable whose
  /// margin is nearer to zero is solved again directly.
  std::map<std::string, double> guard_bands = {};
  std::optional<CheckedSteps> long_steps = {};  ///< This is present if the cables vary along their length.

  /// Returns false if the surrogate screens, and was not checked against every limit of this study.
  [[nodiscard]] bool serves(const StudyDefinition& study) const;
};

/// The search of an allocation only has to tell good cables from bad, so a rougher surrogate serves it.
enum class Accuracy : uint8_t { for_results, for_search };

/// The work to come decides how much may be spent on making it faster.
struct Workload {
  uint64_t cables;
  Accuracy accuracy = Accuracy::for_results;
};

/// Returns how many field solves may go into fitting and checking a surrogate for this work.
size_t affordable_solves(const StudyDefinition& study, const Workload& workload);

/// Returns the expansion that the model's study calls for. It depends on neither the seed nor the threads.
Acceleration acceleration_for(const LinkModel& model, const Workload& workload, SolveCache& solves,
                              const ForEach& for_each);

/// Returns one surrogate for several studies, whose cross-sections differ only within `ranges`. It is checked
/// on each of them.
Acceleration shared_acceleration(std::span<const Study> studies, std::span<const InputRange> ranges,
                                 const Workload& workload, SolveCache& solves, const ForEach& for_each);

}  // namespace twinyield
