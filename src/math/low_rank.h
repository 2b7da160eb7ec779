#pragma once

#include <span>
#include <vector>

namespace twinyield {

/// Returns a few orthonormal vectors whose span comes within `tolerance` of every one of `rows`.
std::vector<std::vector<double>> spanning_basis(std::vector<std::vector<double>> rows, double tolerance);

/// Returns the coordinates of `row` along each vector of such a basis.
std::vector<double> components(const std::vector<std::vector<double>>& basis, std::span<const double> row);

}  // namespace twinyield
