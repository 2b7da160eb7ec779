// The files that a study names: a gauge's readings, a limit's corners and a fixture's S-parameters.
#pragma once

#include <filesystem>
#include <map>
#include <optional>

#include "cable/variation.h"
#include "stats/mask.h"
#include "study/reader.h"

namespace twinyield {

/// Finds those files, and keeps their text so that a result can carry it.
class Attachments {
 public:
  /// `embedded` is the study's own table of texts, which comes before the disk.
  Attachments(std::filesystem::path folder, const Field& embedded);

  /// The `column` of a distribution's `file`, in SI. Empty after a problem.
  std::vector<double> readings(const Field& distribution, Dimension dimension);
  /// A variation's `file` of positions and values, ascending. Empty after a problem.
  std::vector<TracePoint> trace(const Field& variation, Dimension dimension);
  /// From the columns whose headings have the right units, or else from the only two. Empty after a problem.
  std::vector<Mask::Corner> corners(const Field& file, Dimension dimension);

  /// Decoded. Throws an InputError if it cannot be read.
  const std::string& text_of(const std::string& name);

  /// Every text that was read, by the name that the study gives it.
  [[nodiscard]] const std::map<std::string, std::string>& used() const { return used_; }

 private:
  std::filesystem::path folder_;
  std::map<std::string, std::string> embedded_;
  std::map<std::string, std::string> used_;
};

}  // namespace twinyield
