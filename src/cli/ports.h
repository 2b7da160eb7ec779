#pragma once

#include "io/touchstone.h"
#include "study/definition.h"

namespace twinyield::cli {

inline constexpr std::string_view kAskForPorts =
    "its port order cannot be told, as no two through paths stand out; give --ports with wire 1 and wire 2 "
    "at end 1 "
    "and then at end 2, such as --ports 1,3,2,4";

/// From --ports if that was given, and else from the file.
std::optional<PortOrder> choose_port_order(const Touchstone& file, const std::string& option);

struct MeasuredCable {
  PortOrder order;
  Network mixed;  ///< Referred to the study's ports.
};

/// Throws an InputError if it is not a cable like the study's, or its port order is not known.
MeasuredCable as_measured_cable(const Touchstone& file, const StudyDefinition& study,
                                const std::string& option);

/// As "through paths 1->2 and 3->4, with ports 1 and 3 at end 1 (--ports 1,3,2,4)".
std::string explain(const PortOrder& order);

}  // namespace twinyield::cli
