#include "study/toml/passes.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "metrics/step/gaussian_edge.h"
#include "network/boards/boards.h"
#include "network/measured_line.h"
#include "text/text.h"
#include "twinyield/error.h"

namespace twinyield {
namespace {

/// Returns the outer ports and then the inner ones, or nothing after a problem.
std::optional<PortOrder> read_ports(const Field& outer, const Field& inner, const Touchstone& file,
                                    size_t wires) {
  const size_t problems_before = outer.problems().count();
  const std::optional<MeasuredLine> found = !outer || !inner ? take_line(file, {}) : std::nullopt;
  const PortOrder likely = found && found->order.size() == 2 * wires ? found->order : usual_order(2 * wires);
  PortOrder order;
  for (const Field* side : {&outer, &inner}) {
    const auto first = likely.begin() + (side == &outer ? 0 : std::ssize(likely) / 2);
    const std::string hint = fmt::format("its ports on the {} side, wire 1 first, such as [{}]",
                                         side == &outer ? "instrument's" : "cable's",
                                         describe(PortOrder(first, first + std::ssize(likely) / 2)));
    const std::vector<Field> entries = side->required(hint).entries();
    if (*side && entries.size() != wires) side->reject("must list " + hint);
    for (const Field& entry : entries)
      order.push_back(entry.whole_number(1, file.network.ports).value_or(1) - 1);
  }
  if (outer.problems().count() != problems_before) return std::nullopt;
  if (std::set(order.begin(), order.end()).size() == 2 * wires) return order;
  inner.reject("must, with outer, name each port once");
  return std::nullopt;
}

void check_fixture(const Field& named, const MeasuredLine& line, StudyDefinition& study) {
  const std::string name = printable(named.node().value);
  const std::string slip = !may_be_two_boards(line.mixed, name)
                               ? ""
                               : fmt::format(
                                     "the fixture {0} may be a 2x-thru, which is both test boards at once; a "
                                     "fixture is judged with the "
                                     "cable, so to take the boards out of measured files, give thru = "
                                     "\"{0}\" under [measurement] instead",
                                     name);
  if (!slip.empty()) study.warn(slip);
  for (const std::string& warning : line.warnings) {
    const bool is_doubt = std::ranges::count(line.doubts, warning) > 0;
    is_doubt
        ? study.doubt(named.origin(), slip.empty() ? warning : fmt::format("{}. Besides, {}", warning, slip))
        : study.warn(warning);
  }
  const auto unusable = [&](const std::string& cause) {
    return fmt::format("{} = {} cannot be used: {}", named.path(), printable(format_value(named.node())),
                       cause);
  };
  const Response& mixed = line.mixed;
  if (!line.undriven_ports.empty()) {
    return study.refuse(
        named.origin(),
        unusable(fmt::format(
            "its S-parameters from port {} are 0, as that port was not driven, and a fixture needs both "
            "directions; measure it with a full calibration",
            line.undriven_ports.front() + 1)));
  }
  if (!std::ranges::all_of(interpolate(mixed, study.frequencies).s,
                           [](Complex s) { return std::abs(s) < 1.5; }))
    study.refuse(named.origin(),
                 unusable("it gives out more than it takes in, and a fixture must be passive"));
  double widest = 0;
  double strongest = 0;
  for (size_t f = 0; f < mixed.frequencies.size(); ++f) {
    if (f > 0) widest = std::max(widest, mixed.frequencies[f] - mixed.frequencies[f - 1]);
    strongest = std::max(strongest, std::abs(mixed(f, 1, 0)));
  }
  if (const double needed = 0.25 / delay_of(mixed, 1, 0); needed > 0 && widest > needed) {
    study.doubt(
        named.origin(),
        fmt::format(
            "{} has steps of up to {}, too wide for its own echoes; measure it in steps of {} or less", name,
            hertz(widest), hertz(needed, 2)));
  }
  if (strongest < 0.01)
    study.doubt(
        named.origin(),
        fmt::format("{} has over 40 dB of loss from outer to inner at every frequency; are those its ports?",
                    name));
}

void check_judged_bands(const Field& named, const Response& network, StudyDefinition& study) {
  const auto check = [&](const std::string& what, Band band) {
    if (band.from > band.to || (reaches(network, band.from) && reaches(network, band.to))) return;
    study.refuse(named.origin(),
                 fmt::format("{} covers {} to {} and is never extrapolated, but {} runs from {} to {}; "
                             "narrow that with from and to",
                             printable(named.node().value), hertz(network.frequencies.front()),
                             hertz(network.frequencies.back()), what, hertz(band.from), hertz(band.to)));
  };
  for (const Limit& limit : study.limits) {
    for (const Mask& mask : limit.masks) {
      if (limit.spans_frequencies()) check("limit." + limit.name, study.band_of(mask));
    }
  }
  for (const auto& [metric, band] : study.band_metrics()) check("output.fit_band", band);
}

/// Throws an InputError unless the fixture has data wherever the study solves a cable for a curve.
void require_band(const Response& network, const StudyDefinition& study) {
  double lowest = study.frequencies.front();
  double highest = study.frequencies.back();
  for (const Limit& limit : study.limits) {
    if (!limit.is_at_one_point || limit.metric->axis != &kFrequencyAxis || limit.masks.empty()) continue;
    lowest = std::min(lowest, limit.masks[0].from);
    highest = std::max(highest, limit.masks[0].from);
  }
  if (reaches(network, lowest) && reaches(network, highest)) return;
  throw InputError(fmt::format(
      "it covers {} to {} and is never extrapolated, but the study runs from {} to {}",
      hertz(network.frequencies.front()), hertz(network.frequencies.back()), hertz(lowest), hertz(highest)));
}

void check_for_step(const Field& named, const Response& mixed, StudyDefinition& study) {
  if (study.output.rise_time == 0) return;
  const GaussianEdge edge{study.output.rise_time};
  const double highest = mixed.frequencies.back();
  if (edge.spectrum(highest) > GaussianEdge::kUselessAbove) throw InputError("it " + edge.shortfall(highest));
  const bool is_judged = std::ranges::any_of(
      study.limits, [](const Limit& limit) { return limit.metric->source == Source::steps; });
  const auto complain = [&](const std::string& cause) {
    is_judged ? study.refuse(named.origin(), cause) : study.warn(cause);
  };
  const std::string name = printable(named.node().value);
  if (edge.spectrum(highest) > GaussianEdge::kRingsAbove)
    complain(fmt::format("the TDR and the TDT ring a little, as {} {}", name, edge.shortfall(highest)));
  // A fixture that is short against the wavelength changes little on the way to 0 Hz.
  if (const double needed = 0.1 / std::max(delay_of(mixed, 1, 0), edge.rise_time);
      mixed.frequencies.front() > needed) {
    complain(
        fmt::format("{} starts only at {}, and the TDR and the TDT rest on its extrapolation from there to 0 "
                    "Hz; measure it from {} or below",
                    name, hertz(mixed.frequencies.front()), hertz(needed, 2)));
  }
}

void check_for_pulses(const Response& mixed, const StudyDefinition& study) {
  const double baud_rate = study.signal.baud_rate;
  if (study.has(Source::pulses) && baud_rate > 0 &&
      !(reaches(mixed, baud_rate) && reaches(mixed, baud_rate / 100)))
    throw InputError(fmt::format("it covers {} to {}, and erl needs it from {} to the baud rate, {}",
                                 hertz(mixed.frequencies.front()), hertz(mixed.frequencies.back()),
                                 hertz(baud_rate / 100, 2), hertz(baud_rate, 6)));
}

void read_end(const Field& own, const Field& shared, size_t end, Attachments& attachments,
              StudyDefinition& study) {
  const auto key = [&](std::string_view name) { return own[name] || !shared ? own[name] : shared[name]; };
  const Field named = key("file");
  const std::optional<std::string> name = named.required("the name of a Touchstone file").text();
  if (!name || study.frequencies.empty()) return;
  try {
    const Touchstone file = parse_touchstone(attachments.text_of(*name), *name,
                                             {key("mixed_mode").text().value_or(""), "mixed_mode ="});
    const size_t ports = 2 * static_cast<size_t>(study.nominal.wire_count());
    if (file.network.ports < ports)
      throw InputError(fmt::format("it has {} ports, and this cable needs {}", file.network.ports, ports));
    require_band(file.network, study);
    const std::optional<PortOrder> order = read_ports(key("outer"), key("inner"), file, ports / 2);
    const std::optional<MeasuredLine> line =
        order ? take_line(file, {order, study.port_impedance, "outer and inner", "mixed_mode ="})
              : std::nullopt;
    if (!line) return;
    // A fixture's two sides are unlike, so its order must never be replaced by the file's own.
    if (line->source != OrderSource::given) {
      throw InputError(
          "it is in mixed mode, so give its balanced ports 1 and 2 as [1, 3] and [2, 4], for outer and "
          "inner");
    }
    check_fixture(named, *line, study);
    check_judged_bands(named, line->mixed, study);
    check_for_step(named, line->mixed, study);
    check_for_pulses(line->mixed, study);
    study.fixture_networks[end] = std::make_shared<const Response>(line->mixed);
    study.fixture_delay += std::max(delay_of(line->mixed, 1, 0), 0.0);
  } catch (const InputError& error) {
    named.reject(fmt::format("cannot be used: {}", error.what()));
  }
}

}  // namespace

bool has_fixtures(const Field& root) { return root["fixture"] || root["fixture1"] || root["fixture2"]; }

void read_fixtures(const Field& root, Attachments& attachments, StudyDefinition& study) {
  if (!has_fixtures(root)) return;
  const std::array tables{root["fixture1"], root["fixture2"], root["fixture"]};
  for (size_t end = 0; end < 2; ++end) {
    if (tables[end] || tables[2]) read_end(tables[end], tables[2], end, attachments, study);
  }
}

}  // namespace twinyield
