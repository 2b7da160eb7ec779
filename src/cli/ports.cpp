#include "cli/ports.h"

#include <fmt/format.h>

#include <algorithm>

#include "io/text.h"
#include "twinyield/error.h"

namespace twinyield::cli {

std::optional<PortOrder> choose_port_order(const Touchstone& file, const std::string& option) {
  if (option.empty()) return file.port_order();
  PortOrder order;
  for (const char c : option) {
    if (c != ',' && c != ' ') order.push_back(static_cast<size_t>(c - '1'));
  }
  const size_t ports = file.network.ports;
  if ((ports != 2 && ports != 4) || !std::ranges::is_permutation(order, usual_order(ports))) {
    throw InputError(
        fmt::format("--ports {} must name each port of a two-port or a four-port once, and {} has {} ports",
                    printable(option), file.name, ports));
  }
  return order;
}

MeasuredCable as_measured_cable(const Touchstone& file, const StudyDefinition& study,
                                const std::string& option) {
  const size_t ports = 2 * static_cast<size_t>(study.nominal.wire_count());
  if (file.network.ports != ports)
    throw InputError(
        fmt::format("{} has {} ports, and the result's cable has {}", file.name, file.network.ports, ports));
  const std::optional<PortOrder> order = choose_port_order(file, option);
  if (!order) throw InputError(fmt::format("{}: {}", file.name, kAskForPorts));
  return {*order, to_mixed_mode(file.single_ended(), *order, study.port_impedance)};
}

std::string explain(const PortOrder& order) {
  if (order.size() == 2) return fmt::format("through path {}->{}", order[0] + 1, order[1] + 1);
  return fmt::format(
      "through paths {0}->{2} and {1}->{3}, with ports {0} and {1} at end 1 (--ports {0},{1},{2},{3})",
      order[0] + 1, order[1] + 1, order[2] + 1, order[3] + 1);
}

}  // namespace twinyield::cli
