// The sheet of reels has a row for each measured file, with what the floor knows of that reel.
#pragma once

#include <filesystem>

#include "study/definition.h"

namespace twinyield {

inline constexpr size_t kMaxReels = 10'000;

struct GaugeReading {
  std::string key;  ///< Such as "wire1.diameter". With "wire.", it is the mean of the two wires.
  double value;
  double error;  ///< The standard deviation that the sheet states, or else that of its rounding.
  bool states_error;
};

/// When and where a reel was made.
struct ReelOrigin {
  std::optional<double> day = {};        ///< Since 1970.
  std::vector<std::string> labels = {};  ///< One for each of the sheet's. It is empty if it is not known.
};

struct ListedReel {
  std::string name;  ///< As the user wrote it.
  std::filesystem::path path = {};
  std::string fault = {};  ///< Why its row alone rules it out.
  std::optional<double> length = {};
  ReelOrigin origin = {};
  std::vector<GaugeReading> gauges = {};
};

struct ReelSheet {
  std::vector<ListedReel> reels = {};
  std::vector<std::string> labels = {};  ///< The headings, in lower case.
  std::vector<std::string> warnings = {};
};

struct SheetRequest {
  std::string name;
  std::string sheet;  ///< Of a workbook. If it is empty, just one may have a column of files.
  bool plain_numbers_are_si = false;
};

/// Leaves the reels' paths empty. Throws an InputError for a fault that is not one row's alone.
ReelSheet read_reel_sheet(const std::string& bytes, const SheetRequest& request,
                          const StudyDefinition& study);

}  // namespace twinyield
