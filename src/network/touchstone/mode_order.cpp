#include "network/touchstone/mode_order.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <set>

#include "text/text.h"

namespace twinyield {

std::optional<size_t> take_port_number(std::string_view& text) {
  const std::string_view digits = text.substr(std::min(text.find_first_not_of(" \t"), text.size()));
  size_t number = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), number);
  if (error != std::errc()) return std::nullopt;
  text = digits.substr(end - digits.data());
  return number;
}

std::optional<NamedMode> take_mode(std::string_view& text) {
  if (text.empty() || std::string_view("dcs").find(text[0]) == std::string_view::npos) return std::nullopt;
  std::string_view rest = text.substr(1);
  const std::optional<size_t> first = take_port_number(rest);
  if (!first) return std::nullopt;
  NamedMode mode{static_cast<char>(text[0] - 'a' + 'A'), *first};
  if (std::string_view partner = rest.substr(std::min<size_t>(1, rest.size()));
      rest.starts_with(',') && mode.kind != 'S') {
    // In "1 -> d1, 2 -> c1", the number after the comma starts the next assignment.
    const std::optional<size_t> second = take_port_number(partner);
    if (second && !trim(partner).starts_with("->")) std::tie(mode.second, rest) = std::pair(*second, partner);
  }
  text = rest;
  return mode;
}

std::vector<NamedMode> read_mode_list(std::string_view text) {
  const std::string lower = lower_case(text);
  std::vector<NamedMode> modes;
  for (std::string_view rest = lower;;) {
    rest.remove_prefix(std::min(rest.find_first_not_of(" \t,;"), rest.size()));
    if (rest.empty()) return modes;
    const std::optional<NamedMode> mode = take_mode(rest);
    if (!mode) return {};
    modes.push_back(*mode);
  }
}

std::optional<size_t> unaccounted_port(std::span<const Mode> modes, size_t ports) {
  std::vector<std::multiset<std::pair<char, size_t>>> uses(ports);
  for (const Mode& mode : modes) {
    if (std::max(mode.positive, mode.negative) >= ports) return 0;
    uses[mode.positive].emplace(mode.kind, mode.negative);
    if (mode.kind != 'S') uses[mode.negative].emplace(mode.kind, mode.positive);
  }
  for (size_t port = 0; port < ports; ++port) {
    const size_t partner = uses[port].empty() ? port : uses[port].begin()->second;
    const auto expected = partner == port ? std::multiset{std::pair('S', port)}
                                          : std::multiset{std::pair('C', partner), std::pair('D', partner)};
    if (uses[port] != expected) return port;
  }
  return std::nullopt;
}

std::optional<ModeOrder> resolve_modes(std::span<const NamedMode> named, size_t ports) {
  const auto names_both = [](const NamedMode& mode) { return mode.kind == 'S' || mode.second != 0; };
  ModeOrder order{{}, std::ranges::all_of(named, names_both)};
  std::set<size_t> balanced;
  std::set<size_t> single;
  for (const NamedMode& mode : named) (mode.kind == 'S' ? single : balanced).insert(mode.first);
  for (const NamedMode& mode : named) {
    const std::set<size_t>& own = mode.kind == 'S' ? single : balanced;
    const auto rank = static_cast<size_t>(std::distance(own.begin(), own.find(mode.first)));
    if (mode.kind == 'S') {
      const size_t port = order.names_physical_ports ? mode.first - 1 : 2 * balanced.size() + rank;
      order.modes.push_back({'S', port, port});
    } else {
      order.modes.push_back(order.names_physical_ports ? Mode{mode.kind, mode.first - 1, mode.second - 1}
                                                       : Mode{mode.kind, rank, rank + balanced.size()});
    }
  }
  if (named.size() != ports || unaccounted_port(order.modes, ports)) return std::nullopt;
  return order;
}

std::string name_of(const Mode& mode) {
  return fmt::format("{}{}{}", mode.kind, mode.positive + 1,
                     mode.kind == 'S' ? "" : fmt::format(",{}", mode.negative + 1));
}

}  // namespace twinyield
