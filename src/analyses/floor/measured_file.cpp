#include "analyses/floor/measured_file.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "network/touchstone/mode_order.h"
#include "text/text.h"
#include "twinyield/error.h"

namespace twinyield {
namespace {

PortOrder read_port_list(const std::string& option, const Touchstone& file) {
  PortOrder order;
  std::string_view rest = option;
  while (const std::optional<size_t> port = take_port_number(rest)) {
    order.push_back(*port - 1);
    if (rest = trim(rest); rest.starts_with(',')) rest.remove_prefix(1);
  }
  // The ports of a small file may be written without commas, as 1324.
  if (order.size() == 1 && rest.empty() && file.network.ports < 10) {
    order.clear();
    for (const char digit : trim(option)) order.push_back(static_cast<size_t>(digit - '1'));
  }
  const bool is_whole = rest.empty() && (order.size() == 2 || order.size() == 4);
  if (!is_whole || std::set(order.begin(), order.end()).size() != order.size() ||
      std::ranges::max(order) >= file.network.ports) {
    throw InputError(fmt::format(
        "--ports {} must name four different ports of a pair, or two of a coax, and {} has {} ports",
        printable(option), file.name, file.network.ports));
  }
  return order;
}

/// A coax may be driven from end 1 alone, but a pair needs all its ports.
void check_drive(const Touchstone& file, MeasuredLine& line) {
  if (line.undriven_ports.empty()) return;
  if (line.order.size() != 2 || line.undriven_ports != PortOrder{line.order[1]}) {
    throw InputError(
        fmt::format("{}: its S-parameters from port {} are 0, as that port was not driven; measure it with a "
                    "full calibration",
                    file.name, line.undriven_ports.front() + 1));
  }
  line.assumptions.emplace_back(
      "the cable is the same from end 2, which was not measured, except where a limit binds that end");
}

}  // namespace

std::optional<MeasuredLine> choose_line(const Touchstone& file, const std::string& ports,
                                        std::optional<double> impedance) {
  // Only a line that is held against a study may lose points.
  return take_line(file, {.order = ports.empty() ? std::nullopt : std::optional(read_port_list(ports, file)),
                          .impedance = impedance,
                          .drops_dead_points = impedance.has_value()});
}

std::optional<Quality> quality_of(const Touchstone& file, const std::optional<MeasuredLine>& line) {
  // The singular values of a larger matrix would take minutes.
  constexpr size_t kMostPorts = 64;
  if (file.network.ports <= kMostPorts) return quality_of(file.network);
  return line ? std::optional(quality_of(subnetwork(file.single_ended(), line->order))) : std::nullopt;
}

std::string about_file(const std::string& name, const std::string& message) {
  return message.find(std::filesystem::path(name).filename().string()) != std::string::npos
             ? message
             : name + ": " + message;
}

std::string ask_for_ports(const Touchstone& file) {
  return fmt::format(
      "{}: {}; give --ports with wire 1 and wire 2 at end 1 and then at end 2, such as --ports 1,3,2,4",
      file.name,
      file.network.ports == 4
          ? "its port order cannot be told, as no two through paths stand out"
          : fmt::format("it has {} ports, and one line must be picked from them", file.network.ports));
}

MeasuredLine line_of(const Touchstone& file, size_t ports, const std::string& given_ports, double impedance) {
  if (file.network.ports < ports)
    throw InputError(
        fmt::format("{} has {} ports, and the cable has {}", file.name, file.network.ports, ports));
  std::optional<MeasuredLine> line = choose_line(file, given_ports, impedance);
  if (!line) throw InputError(ask_for_ports(file));
  if (line->order.size() != ports) {
    throw InputError(
        fmt::format("{}: the cable has {} ports, so give that many with --ports, such as --ports {}",
                    file.name, ports, describe(usual_order(ports))));
  }
  check_drive(file, *line);
  return std::move(*line);
}

}  // namespace twinyield
