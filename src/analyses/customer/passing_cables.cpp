#include "analyses/customer/passing_cables.h"

#include <algorithm>
#include <cmath>

namespace twinyield {
namespace {

constexpr uint64_t kRowsAtOnce = 65'536;

std::vector<double> block_of(const Hdf5Node& column, uint64_t first) {
  return column.read(first, std::min(kRowsAtOnce, column.shape().at(0) - first));
}

}  // namespace

void for_each_passing_cable(const Hdf5Node& result, const YieldSummary& run,
                            const std::function<bool(uint64_t)>& visit) {
  const Hdf5Node cables = first_cables_in(result);
  const Hdf5Node status = cables.child("status");
  bool any_passes = false;
  for (uint64_t first = 0; first < status.shape().at(0); first += kRowsAtOnce) {
    std::vector<double> fails = block_of(status, first);
    for (const LimitSummary& limit : run.limits) {
      const std::vector<double> margins = block_of(cables.child("limits/" + limit.name + "/margin"), first);
      for (size_t k = 0; k < fails.size(); ++k) fails[k] += margins.at(k) >= 0 ? 0 : 1;
    }
    for (size_t k = 0; k < fails.size(); ++k) {
      any_passes = any_passes || fails[k] == 0;
      if (fails[k] == 0 && !visit(first + k)) return;
    }
  }
  if (!any_passes)
    throw InputError(
        "no cable that the result keeps passes its limits, so there is none to describe to a customer");
}

BestAndWorst best_and_worst_passing(const Hdf5Node& result, const YieldSummary& run, const Ranking& ranking,
                                    const std::string& condition) {
  const Hdf5Node column = first_cables_in(result.child(condition.empty() ? "." : "conditions/" + condition))
                              .child(ranking.column);
  // A TDR is worst where it lies furthest from its port's impedance.
  const bool has_reference = column.has("reference");
  const double reference = has_reference ? column.number("reference") : 0;
  std::vector<double> values;
  uint64_t first = 0;
  BestAndWorst found{};
  double best = -HUGE_VAL;
  double worst = HUGE_VAL;
  for_each_passing_cable(result, run, [&](uint64_t sample) {
    if (sample >= first + values.size()) values = block_of(column, first = sample);
    const double value =
        has_reference ? std::abs(values[sample - first] - reference) : values[sample - first];
    const double merit = ranking.largest_is_worst ? -value : value;
    if (merit > best) std::tie(best, found.best) = std::pair(merit, sample);
    if (merit < worst) std::tie(worst, found.worst) = std::pair(merit, sample);
    return true;
  });
  return found;
}

}  // namespace twinyield
