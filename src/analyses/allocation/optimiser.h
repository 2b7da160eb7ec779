#pragma once

#include <functional>
#include <vector>

namespace twinyield {

using Objective = std::function<double(const std::vector<double>&)>;

/// Returns the point of the box with the least `cost` at which `slack` is not negative, by NLopt's COBYLA. It
/// needs no gradient, and bears the small steps of a function that is made of samples.
std::vector<double> minimise(const Objective& cost, const Objective& slack, std::vector<double> start,
                             const std::vector<double>& low, const std::vector<double>& high);

}  // namespace twinyield
