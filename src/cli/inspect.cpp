#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "analysis/comparison.h"
#include "cli/commands.h"
#include "cli/format.h"
#include "cli/ports.h"

namespace twinyield::cli {
namespace {

std::vector<std::string> mode_names(const Touchstone& file) {
  std::vector<std::string> names;
  names.reserve(file.modes.size());
  for (const Mode& mode : file.modes) {
    names.push_back(fmt::format("{}{}{}", mode.kind, mode.positive + 1,
                                mode.kind == 'S' ? "" : fmt::format(",{}", mode.negative + 1)));
  }
  return names;
}

std::vector<const CurveMetric*> metrics_for(const Network& mixed) {
  std::vector<const CurveMetric*> metrics;
  for (const CurveMetric& metric : curve_metrics(Link::any)) {
    if (metric.is_usual() && (mixed.ports == 4 || metric.in_coax)) metrics.push_back(&metric);
  }
  return metrics;
}

/// A large file's matrices are printed as they are formatted, as a tree of them would take gigabytes.
void print_as_json(const Touchstone& file, const std::optional<PortOrder>& order, const Network& mixed) {
  Json json{{"ports", file.network.ports},
            {"version", file.version},
            {"parameter", std::string(1, file.parameter)},
            {"reference", file.references},
            {"noise_points", file.noise_points},
            {"mixed_mode_order", nullptr},
            {"port_order", nullptr},
            {"frequency", file.network.frequencies}};
  if (!file.modes.empty())
    json[file.modes_from_comments ? "mixed_mode_order_in_comments" : "mixed_mode_order"] = mode_names(file);
  if (order) {
    for (const size_t port : *order) json["port_order"].push_back(port + 1);
    for (const CurveMetric* metric : metrics_for(mixed))
      json["metrics"][std::string(metric->name)] = losses_of(mixed, *metric);
  }
  const std::string head = json.dump(-1, ' ', false, Json::error_handler_t::replace);
  fmt::print("{}", std::string_view(head).substr(0, head.size() - 1));
  const auto print_matrices = [](std::string_view key, const Network& network) {
    for (const bool real : {true, false}) {
      fmt::print(",\"{}_{}\":[", key, real ? "re" : "im");
      std::vector<double> row(network.ports);
      for (size_t i = 0; i < network.s.size() / network.ports; ++i) {
        std::ranges::transform(std::span(network.s).subspan(i * row.size(), row.size()), row.begin(),
                               [&](Complex s) { return real ? s.real() : s.imag(); });
        fmt::print("{}{}[{}]{}", i == 0 ? "" : ",", i % row.size() == 0 ? "[" : "", fmt::join(row, ","),
                   (i + 1) % row.size() == 0 ? "]" : "");
      }
      fmt::print("]");
    }
  };
  print_matrices("S", file.network);
  if (order && mixed.ports == 4) print_matrices("mixed", mixed);
  fmt::print("}}\n");
}

void print_metrics(const Network& mixed) {
  const std::vector<double>& frequencies = mixed.frequencies;
  std::vector<std::vector<std::string>> rows{{"metric", "worst", "at", hertz(frequencies.front()),
                                              hertz(frequencies[frequencies.size() / 2]),
                                              hertz(frequencies.back())}};
  for (const CurveMetric* metric : metrics_for(mixed)) {
    const std::vector<double> curve = losses_of(mixed, *metric);
    const size_t worst = place_of_worst(curve, metric->loss);
    rows.push_back({std::string(metric->name), with_unit(curve[worst], "dB"), hertz(frequencies[worst]),
                    with_unit(curve.front(), "dB"), with_unit(curve[curve.size() / 2], "dB"),
                    with_unit(curve.back(), "dB")});
  }
  print_table(rows, 1);
}

void print_content(const Touchstone& file) {
  const Network& network = file.network;
  fmt::print("{}: Touchstone {}, {}-parameters of {}\n{} from {} to {}\nReference: {} ohm\n", file.name,
             file.version, file.parameter, counted(network.ports, "port", "ports"),
             counted(network.frequencies.size(), "frequency", "frequencies"),
             hertz(network.frequencies.front()), hertz(network.frequencies.back()),
             fmt::join(file.references, ", "));
  if (file.noise_points > 0)
    fmt::print("Noise data at {}, not used\n", counted(file.noise_points, "frequency", "frequencies"));
  if (!file.modes.empty())
    fmt::print("Mixed mode{}: {}\n", file.modes_from_comments ? ", by its comments" : "",
               fmt::join(mode_names(file), " "));
}

}  // namespace

ExitStatus inspect_command(const Arguments& arguments) {
  const Touchstone file = read_touchstone(arguments.file);
  const std::optional<PortOrder> order = choose_port_order(file, arguments.ports);
  const Network mixed =
      order ? to_mixed_mode(file.single_ended(), *order, file.references[order->front()]) : Network{};
  std::vector<std::string> warnings = file.warnings;
  if (!order && file.network.ports == 4) warnings.push_back(fmt::format("{}: {}", file.name, kAskForPorts));
  if (arguments.json) {
    print_as_json(file, order, mixed);
  } else {
    print_content(file);
    if (order) {
      fmt::print("Port order, {}: {}\n", arguments.ports.empty() ? "as found" : "as given", explain(*order));
      print_metrics(mixed);
    }
  }
  print_warnings(warnings, arguments.quiet);
  return kDone;
}

}  // namespace twinyield::cli
