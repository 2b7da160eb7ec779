#pragma once

#include <string>
#include <string_view>

#include "results/result_format.h"
#include "twinyield/study.h"

// Brings up to date the study of a result that has no attribute `study_rules`.

namespace twinyield {

inline constexpr std::string_view kEarlierRulesNotice =
    "this result is from an earlier release, which judged only the study's own frequencies, and only end 1 "
    "unless told otherwise, and drew no tails beyond a gauge's readings; run its study again before relying "
    "on a verdict";

/// Reads the text by today's rules. If a gauge's table can no longer be read, the values that the result drew
/// from it take its place, or the lines of a trace that it read, and the study is refused for new work.
Study read_earlier_study(const std::string& text, const StoredResult& result);

/// These return the study with the earlier releases' defaults stated: those that decide which cables are
/// drawn, and those that decide where a limit is judged.
Study with_earlier_draws(const Study& study, const StoredResult& result);
Study with_earlier_verdicts(const Study& study);

}  // namespace twinyield
