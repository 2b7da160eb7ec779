// What the page shows beside the form. Each is a presentation, and is made of the report's own sections.
#pragma once

#include "results/findings.h"

namespace twinyield::serve {

/// Labels, each with its value as people read it.
using Figures = std::vector<std::pair<std::string, std::string>>;

struct Design {
  std::string text;      ///< Of its study.
  Figures figures = {};  ///< Its yields. There are none until it has an answer.
  uint64_t cables = 0;   ///< Those that its yields are of.
};

/// Returns the yield, with every warning.
Presentation verdict_view(const Study& study, const Findings& findings);
Presentation drawing_view(const Study& study);
/// Returns what is to blame, and the charts of what has a limit. The findings must have their result.
Presentation charts_view(const Study& study, const Findings& findings);
/// Takes the findings of `allocate`.
Presentation proposal_view(const Study& study, const Findings& findings);

Figures figures_of(const Study& study, const Findings& findings);
/// Returns a row for each field in which two studies differ: its words, and its value in each.
TextRows differences_between(const std::string& one, const std::string& other);
Presentation comparison_view(const Design& kept, const Design& now);

}  // namespace twinyield::serve
