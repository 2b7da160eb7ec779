#pragma once

#include "cable/cable.h"

namespace twinyield {

/// Returns the frequency from which the first waveguide mode travels inside the shield, to about 0.5 %. The
/// metal is taken as perfect, and the shield as closed and without a seam. The cable must be able to exist.
double cutoff_of(const Cable& cable);

}  // namespace twinyield
