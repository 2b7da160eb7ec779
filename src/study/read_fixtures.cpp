#include "study/read_fixtures.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "io/touchstone.h"
#include "twinyield/error.h"

namespace twinyield {
namespace {

/// Outer ports first. Nothing after a problem.
std::optional<PortOrder> read_ports(const Field& outer, const Field& inner, const Touchstone& file) {
  const size_t ports = file.network.ports;
  const size_t problems_before = outer.problems().count();
  const PortOrder likely = file.port_order().value_or(usual_order(ports));
  PortOrder order;
  for (const Field* side : {&outer, &inner}) {
    const auto first = likely.begin() + (side == &outer ? 0 : std::ssize(likely) / 2);
    const std::string hint = fmt::format("its ports on the {} side, wire 1 first, such as [{}]",
                                         side == &outer ? "instrument's" : "cable's",
                                         describe(PortOrder(first, first + std::ssize(likely) / 2)));
    const std::vector<Field> entries = side->required(hint).entries();
    if (*side && entries.size() != ports / 2) side->reject("must list " + hint);
    for (const Field& entry : entries) order.push_back(entry.whole_number(1, ports).value_or(1) - 1);
  }
  if (outer.problems().count() != problems_before) return std::nullopt;
  if (std::set(order.begin(), order.end()).size() == ports) return order;
  inner.reject("must, with outer, name each port once");
  return std::nullopt;
}

void warn_of_doubts(const Touchstone& file, const PortOrder& order, const Network& mixed,
                    std::vector<std::string>& warnings) {
  std::vector<std::string> doubts = file.warnings;
  const auto paths = [](const PortOrder& ports) {
    std::set<std::set<size_t>> found;
    for (size_t i = 0; i < ports.size() / 2; ++i)
      found.insert(std::set{ports[i], ports[i + ports.size() / 2]});
    return found;
  };
  if (const auto found = find_port_order(file.single_ended()); found && paths(*found) != paths(order)) {
    doubts.push_back(
        fmt::format("in {}, the ports given as outer and inner ({}) are not joined wire to wire; its through "
                    "paths suggest {}",
                    file.name, describe(order), describe(*found)));
  }
  double widest = 0;
  for (size_t f = 1; f < mixed.frequencies.size(); ++f)
    widest = std::max(widest, mixed.frequencies[f] - mixed.frequencies[f - 1]);
  if (4 * delay_of(mixed, 1, 0) * widest > 1) {
    doubts.push_back(
        fmt::format("{} has steps of up to {}, too wide for its own echoes; its reflections are uncertain "
                    "between its points",
                    file.name, hertz(widest)));
  }
  for (const std::string& doubt : doubts) {
    if (std::ranges::find(warnings, doubt) == warnings.end()) warnings.push_back(doubt);
  }
}

Fixture fixture_at(const Network& mixed, size_t f) {
  const auto block = [&](size_t to, size_t from) -> std::array<Complex, 4> {
    if (mixed.ports == 2) return {mixed(f, to, from), 0, 0, mixed(f, to, from)};
    return {mixed(f, to, from), mixed(f, to, from + 2), mixed(f, to + 2, from), mixed(f, to + 2, from + 2)};
  };
  return {block(0, 0), block(1, 0), block(0, 1), block(1, 1)};
}

void read_end(const Field& own, const Field& shared, size_t end, Attachments& attachments,
              StudyDefinition& study) {
  const auto key = [&](std::string_view name) { return own[name] || !shared ? own[name] : shared[name]; };
  const Field named = key("file");
  const std::optional<std::string> name = named.required("the name of a Touchstone file").text();
  if (!name || study.frequencies.empty()) return;
  try {
    const Touchstone file = parse_touchstone(attachments.text_of(*name), *name);
    const size_t ports = 2 * static_cast<size_t>(study.nominal.wire_count());
    if (file.network.ports != ports)
      throw InputError(fmt::format("it has {} ports, and this cable needs {}", file.network.ports, ports));
    if (!reaches(file.network, study.frequencies.front()) ||
        !reaches(file.network, study.frequencies.back())) {
      throw InputError(
          fmt::format("it covers {} to {} and is never extrapolated, but the study runs from {} to {}",
                      hertz(file.network.frequencies.front()), hertz(file.network.frequencies.back()),
                      hertz(study.frequencies.front()), hertz(study.frequencies.back())));
    }
    const std::optional<PortOrder> order = read_ports(key("outer"), key("inner"), file);
    if (!order) return;
    const Network mixed = to_mixed_mode(file.single_ended(), *order, study.port_impedance);
    const Network on_grid = interpolate(mixed, study.frequencies);
    if (!std::ranges::all_of(on_grid.s, [](Complex s) { return std::abs(s) < 1.5; })) {
      throw InputError("it gives out more than it takes in, and a fixture must be passive");
    }
    warn_of_doubts(file, *order, mixed, study.warnings);
    for (size_t f = 0; f < study.frequencies.size(); ++f) study.fixtures[f][end] = fixture_at(on_grid, f);
  } catch (const InputError& error) {
    named.reject(fmt::format("cannot be used: {}", error.what()));
  }
}

}  // namespace

bool has_fixtures(const Field& root) { return root["fixture"] || root["fixture1"] || root["fixture2"]; }

void read_fixtures(const Field& root, Attachments& attachments, StudyDefinition& study) {
  if (!has_fixtures(root)) return;
  study.fixtures.assign(study.frequencies.size(), {kNoFixture, kNoFixture});
  const std::array tables{root["fixture1"], root["fixture2"], root["fixture"]};
  for (const Field& table : tables) table.expect_table({"file", "outer", "inner"});
  for (size_t end = 0; end < 2; ++end) {
    if (tables[end] || tables[2]) read_end(tables[end], tables[2], end, attachments, study);
  }
}

}  // namespace twinyield
