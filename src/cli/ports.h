// How the commands that read Touchstone files follow --ports and --mixed-mode.
#pragma once

#include "analyses/comparison/comparison.h"
#include "cli/commands.h"
#include "cli/format.h"
#include "network/measured_line.h"

namespace twinyield::cli {

/// Returns nothing if --ports is absent and the file does not show its order. The line is referred to
/// `impedance`, or else to the file's own.
std::optional<MeasuredLine> choose_line(const Touchstone& file, const Arguments& arguments,
                                        std::optional<double> impedance = {});

std::string ask_for_ports(const Touchstone& file);
/// Returns a clause such as "through paths 1->2 and 3->4, with ports 1 and 3 at end 1 (--ports 1,3,2,4)".
std::string explain(const PortOrder& order);
/// Returns the keys `port_order` and `port_order_source`.
Json order_as_json(const MeasuredLine& line);

struct MeasuredCable {
  std::string name;
  MeasuredLine line;  ///< It is referred to the study's ports.
  Comparison comparison;
};

/// Reads a file and holds it against the result. Throws an InputError if it is not a cable like the study's,
/// or if its port order is not known.
MeasuredCable measure_cable(const std::string& name, const StudyDefinition& study,
                            const Arguments& arguments);

/// Adds the cable's warnings to `warnings`, each once.
void add_warnings(const MeasuredCable& cable, std::vector<std::string>& warnings);

}  // namespace twinyield::cli
