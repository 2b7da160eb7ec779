#pragma once

#include <functional>
#include <vector>

namespace twinyield {

using Objective = std::function<double(const std::vector<double>&)>;

/// Returns a local minimum of `cost` between `low` and `high`, under the constraint that `slack` is not
/// negative. The method is COBYLA (Powell 1994), from NLopt. It needs no gradient, and tolerates the small
/// steps in a function that is estimated from samples. The number of evaluations is limited, so the point may
/// be unconverged or violate the constraint, and the caller must check it.
std::vector<double> minimise(const Objective& cost, const Objective& slack, std::vector<double> start,
                             const std::vector<double>& low, const std::vector<double>& high);

}  // namespace twinyield
