#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "results/result_format.h"
#include "study/definition.h"
#include "twinyield/study.h"

// A result's study serves two ends. New work reads it as any other study, and may refuse it. The result's own
// cables come back as they were, whatever has changed in the rules since.

namespace twinyield {

struct StoredRun {
  StoredResult result;
  Study original;  ///< With all that an earlier release took for granted spelt out.
  Study changed;   ///< The same cables with the user's changes, and judged by today's rules.
  /// What the reader of an earlier release's result should know. Empty for one of today's rules.
  std::string notice;
  bool is_changed = false;

  /// Returns the value that the result holds for an input of one cable, where drawing it again may give
  /// another.
  [[nodiscard]] std::optional<double> stored_value(const VariedInput& varied, uint64_t sample) const;
};

/// Returns the study that a result was run from, for new work.
Study study_in(const StoredResult& result);

/// Returns the study as its result was computed, and not refused for what the result had. With the user's
/// changes it draws the same cables, but a verdict is a new one. Any other study is returned as it is.
Study as_it_ran(const Study& study);

Study with_stored_run(const Study& study, StoredRun run);

}  // namespace twinyield
