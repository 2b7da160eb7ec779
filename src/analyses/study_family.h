// The studies of a family differ only in the values of their cross-section's inputs, and so can share a
// surrogate. Each is known by a number, its point.
#pragma once

#include <cmath>

#include "jobs/job_control.h"
#include "study/definition.h"

namespace twinyield {

struct StudyFamily {
  std::vector<uint64_t> points;
  std::vector<InputRange> ranges;  ///< Over all its points.
  /// The surrogate is checked at these points, which are all of them or a spread of them.
  std::vector<uint64_t> validation_points;
};

/// Returns a key that is equal for studies that can share a surrogate, or an empty text for a study that
/// needs none.
std::string family_of(const StudyDefinition& study);

/// Returns a plan with one surrogate for some studies of a family, and one more for each of their conditions.
SolverPlan plan_for_family(std::span<const Study> studies, std::span<const InputRange> ranges,
                           const Workload& workload, JobControl& control);

/// The values that each input takes over the points of a family.
class Envelope {
 public:
  void add(uint64_t point, const StudyDefinition& study);
  [[nodiscard]] StudyFamily family() const;

 private:
  struct InputExtent {
    double low = HUGE_VAL;
    double high = -HUGE_VAL;
    double least_centre = HUGE_VAL;
    double greatest_centre = -HUGE_VAL;
    double spread = 0;
    uint64_t lowest_point = 0;
    uint64_t highest_point = 0;
  };
  std::vector<uint64_t> points_;
  std::vector<InputExtent> extents_ = std::vector<InputExtent>(inputs().size());
};

}  // namespace twinyield
