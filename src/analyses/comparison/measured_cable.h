// Takes one cable out of a Touchstone file, as --ports and --mixed-mode direct, and compares it with a
// result.
#pragma once

#include "analyses/comparison/comparison.h"
#include "network/measured_line.h"
#include "network/quality.h"

namespace twinyield {

/// As the user typed them. What is empty, the file itself must show.
struct MeasurementOptions {
  std::string ports;
  std::string mixed_mode;
  std::string condition =
      {};  ///< That in which the files were measured. If empty, they are as the study is written.
};

/// Returns nothing if `ports` is empty and the file does not show its order. The line is referred to
/// `impedance`, or else to the file's own.
std::optional<MeasuredLine> choose_line(const Touchstone& file, const std::string& ports,
                                        std::optional<double> impedance = {});

/// Returns that of the whole file or, if it has very many ports, that of its line alone.
std::optional<Quality> quality_of(const Touchstone& file, const std::optional<MeasuredLine>& line);

/// Returns the message for a file whose port order is not known.
std::string ask_for_ports(const Touchstone& file);
/// Takes the line out of a file, and refers it to the study's ports. Throws an InputError if it is not a
/// cable like the study's, or if its port order is not known.
MeasuredLine line_like(const StudyDefinition& study, const Touchstone& file, const std::string& given_ports);

struct MeasuredCable {
  std::string name;
  MeasuredLine line;  ///< Referred to the study's ports.
  std::optional<Quality> quality;
  Comparison comparison;
};

/// Reads a file and holds it against the result. Throws an InputError if it is not a cable like the study's,
/// or if its port order is not known.
MeasuredCable measure_cable(const std::string& name, const StoredResult& result, const StudyDefinition& study,
                            const MeasurementOptions& options);

/// Adds the cable's warnings to `warnings`, each once.
void add_warnings(const MeasuredCable& cable, std::vector<std::string>& warnings);

}  // namespace twinyield
