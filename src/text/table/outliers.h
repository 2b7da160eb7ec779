// Finds the readings that lie far outside the rest, such as a gauge's error codes.
//
// The test looks for a gap, as Dixon's Q test does (Dixon 1950, Ann. Math. Stat. 21, 488), and not for a
// number of standard deviations. A long tail that thins out gradually is real production, and must stay.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

namespace twinyield {

struct Reading {
  double value;            ///< The value is in SI units.
  std::string_view typed;  ///< This is the cell as it was written.
  bool is_possible;        ///< The input can have this value at all.
};

enum class Outlier : uint8_t {
  no,
  suspect,     ///< The reading stands apart from the rest, but may be real.
  gross,       ///< It is most likely a slip, but could be a real lump or neck.
  error_code,  ///< No cable has this value.
};

std::vector<Outlier> find_outliers(std::span<const Reading> readings);

}  // namespace twinyield
