#pragma once

#include <memory>

#include "cable/inputs.h"
#include "math/for_each.h"
#include "section/expansion.h"

namespace twinyield {

/// Returns the closed forms with their Bessel functions tabulated over the ranges of the inputs. The table is
/// checked against the functions themselves to 1e-6. Returns null if no table of modest size passes.
std::unique_ptr<SectionExpansion> tabulate_closed_forms(const Cable& nominal,
                                                        std::span<const InputRange> ranges,
                                                        const SectionOptions& options,
                                                        const std::vector<double>& frequencies,
                                                        const ForEach& for_each);

}  // namespace twinyield
