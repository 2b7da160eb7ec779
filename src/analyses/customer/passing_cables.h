// What leaves the building describes only the cables that pass.
#pragma once

#include "analyses/yield/columns.h"

namespace twinyield {

/// Visits the number of each cable that meets every limit, in order, until `visit` returns false. A result
/// without a row for each cable has only its first ones to choose from. Throws an InputError if none passes.
void for_each_passing_cable(const Hdf5Node& result, const YieldSummary& run,
                            const std::function<bool(uint64_t)>& visit);

struct BestAndWorst {
  uint64_t best, worst;
};

/// Returns the cables that pass in every condition, and lie furthest apart in a ranking of one `condition`.
/// That is empty if there are none.
BestAndWorst best_and_worst_passing(const Hdf5Node& result, const YieldSummary& run, const Ranking& ranking,
                                    const std::string& condition);

}  // namespace twinyield
