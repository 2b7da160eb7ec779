#pragma once

#include <array>

#include "line/scattering.h"

namespace twinyield {

/// A fixture at one frequency. Each block holds dd, dc, cd and cc. By default there is none.
struct Fixture {
  using Block = std::array<Complex, 4>;
  Block outer_reflection{};
  Block inward{1, 0, 0, 1};
  Block outward{1, 0, 0, 1};
  Block inner_reflection{};
};

/// Turns the S-parameters of a uniform cable into those of the link, driven through `near`.
/// A fixture need not be reciprocal, as a measured one never quite is.
void add_fixtures(const Fixture& near, const Fixture& far, ScatteringTile& s);

}  // namespace twinyield
