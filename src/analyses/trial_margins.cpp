#include "analyses/trial_margins.h"

#include <algorithm>
#include <cmath>

#include "math/constants.h"
#include "stats/scans.h"

namespace twinyield {

Margins trial_margins(const Engine& engine, std::vector<Cable> cables) {
  Margins margins =
      engine.evaluate(std::move(cables), {.in_assemblies = true, .settle_verdicts = false}).margins;
  for (std::vector<double>& column : margins)
    std::ranges::replace_if(column, [](double margin) { return std::isnan(margin); }, -HUGE_VAL);
  return margins;
}

double scatter_of(std::vector<double> margins) {
  std::erase_if(margins, [](double margin) { return std::isinf(margin); });
  if (margins.empty()) return 0;
  const RowSums row = sum_about(margins, margins[0]);
  const auto count = static_cast<double>(margins.size());
  return std::sqrt(std::max(row.sum_of_squares / count - square(row.sum / count), 0.0));
}

void SearchProgress::add(uint64_t cables) {
  solved_ += cables;
  // A search that outlasts its estimate must not seem to be finished.
  control_.report(solved_, std::max(expected_, solved_ + solved_ / 10));
}

}  // namespace twinyield
