#pragma once

#include <string>
#include <vector>

namespace twinyield {

/// How measured files are read, as a study's [measurement] or the options of the same names have it. What is
/// empty was not given.
struct MeasurementSetup {
  std::string ports = {};
  std::string mixed_mode = {};
  std::string thru = {};
  std::vector<std::string> remove = {};
  std::string reels = {};
  std::string sheet = {};

  [[nodiscard]] bool has_boards() const { return !thru.empty() || !remove.empty(); }
};

}  // namespace twinyield
