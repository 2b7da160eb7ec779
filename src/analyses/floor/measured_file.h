// Takes one cable out of a Touchstone file, as --ports and --mixed-mode direct.
#pragma once

#include <map>

#include "network/measured_line.h"
#include "network/quality.h"
#include "study/measurement_setup.h"

namespace twinyield {

/// As the user gave them. What is empty comes from the study's [measurement], or else from the file itself.
struct MeasurementOptions : MeasurementSetup {
  std::vector<std::string> files = {};
  std::string condition =
      {};  ///< That in which the files were measured. If empty, they are as the study is written.
  /// The files that stand for what a program holds in memory, by the names that it gave them.
  std::map<std::string, std::filesystem::path> stand_ins = {};

  [[nodiscard]] std::filesystem::path path_of(const std::string& name) const {
    return stand_ins.contains(name) ? stand_ins.at(name) : std::filesystem::path(name);
  }
};

/// Returns nothing if `ports` is empty and the file does not show its order. The line is referred to
/// `impedance`, or else to the file's own.
std::optional<MeasuredLine> choose_line(const Touchstone& file, const std::string& ports,
                                        std::optional<double> impedance = {});

/// Returns that of the whole file or, if it has very many ports, that of its line alone.
std::optional<Quality> quality_of(const Touchstone& file, const std::optional<MeasuredLine>& line);

/// Returns a message that names the file, once.
std::string about_file(const std::string& name, const std::string& message);
/// Returns the message for a file whose port order is not known.
std::string ask_for_ports(const Touchstone& file);
/// Takes a line with so many ports out of a file, and refers it to `impedance`. Throws an InputError if it
/// has none, or if its port order is not known.
MeasuredLine line_of(const Touchstone& file, size_t ports, const std::string& given_ports, double impedance);

}  // namespace twinyield
