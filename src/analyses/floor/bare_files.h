// Writes measured files without their test boards.
#pragma once

#include "analyses/floor/test_boards.h"

namespace twinyield {

struct BareFiles {
  /// `output` is a file if there is one input, unless it is a folder already or ends in a slash. Throws an
  /// InputError if the boards are unusable, or if an output would replace what `deembed` did not write.
  BareFiles(const MeasurementOptions& options, const std::filesystem::path& output);

  [[nodiscard]] nlohmann::ordered_json as_json() const;

  TestBoards boards;
  std::vector<std::string> written;
  std::vector<std::string> faults;  ///< One for each file that could not be used.
  std::vector<std::string> warnings;
};

}  // namespace twinyield
