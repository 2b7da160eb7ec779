#pragma once

namespace twinyield {

/// Returns the size that Student's t with these degrees of freedom exceeds, either way, with this
/// probability.
double student_bound(double probability, double freedom);

}  // namespace twinyield
