#include "text/table/omissions.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "text/text.h"

namespace twinyield {

std::string_view describe(OmissionReason reason) {
  switch (reason) {
    case OmissionReason::preamble:
      return "above the heading";
    case OmissionReason::note:
      return "a note or a comment";
    case OmissionReason::empty:
      return "empty in this column";
    case OmissionReason::statistic:
      return "labelled as a statistic or a limit";
    case OmissionReason::unusual_label:
      return "labelled unlike the readings";
    case OmissionReason::no_label:
      return "not numbered or timed like the readings";
    case OmissionReason::summary:
      return "statistics of the readings above";
    case OmissionReason::hidden:
      return "hidden or filtered out";
    case OmissionReason::no_corner:
      return "not two plain numbers";
    case OmissionReason::other_table:
      return "part of another table";
    case OmissionReason::far_outside:
      return "far outside the other readings";
    case OmissionReason::outside_rows:
      return "not among the rows that were named";
    case OmissionReason::outside_valid:
      return "outside the valid range";
  }
  return "";
}

void Omission::add(size_t line, std::string_view example, bool doubtful) {
  constexpr size_t kMaxExamples = 6;
  lines.push_back(line);
  is_doubtful = is_doubtful || doubtful;
  if (example.empty() || examples.size() == kMaxExamples) return;
  std::string text = printable(example, 40);
  if (std::ranges::find(examples, text) == examples.end()) examples.push_back(std::move(text));
}

std::string format_lines(std::vector<size_t> lines, size_t max_ranges) {
  std::ranges::sort(lines);
  std::vector<std::string> ranges;
  size_t first = 0;
  for (size_t last = 0; first < lines.size() && ranges.size() < max_ranges; first = ++last) {
    while (last + 1 < lines.size() && lines[last + 1] == lines[last] + 1) ++last;
    ranges.push_back(first == last ? std::to_string(lines[first])
                                   : fmt::format("{}-{}", lines[first], lines[last]));
  }
  return fmt::format("{}{}", fmt::join(ranges, ", "),
                     first < lines.size() ? fmt::format(" and {} more", lines.size() - first) : "");
}

TableAccount::LeftOut account_of(OmissionReason reason, const Omission& omission, size_t max_ranges) {
  return {
      format_lines(omission.lines, max_ranges), omission.lines.size(),
      fmt::format("{}{}", describe(reason),
                  omission.examples.empty() ? "" : fmt::format(" ({})", fmt::join(omission.examples, ", ")))};
}

}  // namespace twinyield
