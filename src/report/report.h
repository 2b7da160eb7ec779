#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace twinyield {

/// This is a measured cable, to lay over a run's bands.
struct MeasuredCurves {
  struct Margin {
    std::optional<double> value;  ///< There is none if the limit was not judged.
    double position;              ///< This is a frequency, or for a TDR a time.
  };
  struct Points {
    std::vector<double> positions;
    std::vector<double> values;
  };

  std::string name;
  std::string verdict;
  std::map<std::string, Points> by_metric;  ///< A metric that the measurement does not give is absent.
  std::vector<Margin> margins;              ///< There is one for each limit of the result.
};

/// Throws an InputError if this name is taken by anything but an earlier report.
void require_free_for_report(const std::filesystem::path& page);

/// Writes one HTML page that needs nothing else, from a result of any kind. `result_word` is its name as a
/// shell takes it.
void write_report(const std::filesystem::path& result, const std::string& result_word,
                  const std::vector<MeasuredCurves>& measured, const std::filesystem::path& page);

}  // namespace twinyield
