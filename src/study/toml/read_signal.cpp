#include "study/toml/passes.h"

#include <fmt/format.h>

namespace twinyield {
namespace {

/// A band that ends below the Nyquist frequency flatters a cable, so a verdict needs the study to state it.
void check_band(const Field& band, StudyDefinition& study) {
  const auto is_integral = [](const Metric* metric) {
    return metric->needs_signal && metric->source == Source::band;
  };
  const double end = study.output.scalar_band.to;
  if (end >= 0.49 * study.signal.baud_rate || std::ranges::none_of(study.output.scalars, is_integral)) return;
  const std::string cause =
      fmt::format("scmr and fom_ild count only up to {}, which is below half the baud rate", hertz(end));
  const bool states_end = band && (!band.is(Node::Kind::table) || band["to"]);
  if (states_end || std::ranges::none_of(study.limits, is_integral, &Limit::metric))
    return study.warn(cause + "; output.fit_band sets that");
  study.refuse(band.origin(),
               fmt::format(R"({}; state your specification's band, as output.fit_band = ["50 MHz", "{}"])",
                           cause, hertz(study.signal.baud_rate / 2, 6)));
}

}  // namespace

void read_signal(const Field& table, const Field& output, StudyDefinition& study) {
  constexpr double kBaudOf8023ck = 53.125e9;
  const double baud_rate = table["baud_rate"].quantity().value_or(0);
  const bool is_8023ck = std::abs(baud_rate / kBaudOf8023ck - 1) < 1e-6;
  study.signal = {
      .baud_rate = baud_rate,
      .levels = study.setting<int>("signal.levels"),
      .transition_time = table["transition_time"].quantity().value_or(10e-12),
      .error_ratio = study.setting("signal.error_ratio"),
      .deviations = -normal_quantile(study.setting("signal.error_ratio")),
      .receiver_bandwidth = table["receiver_bandwidth"].quantity().value_or(0.75 * baud_rate),
      .transmitter_bandwidth = table["transmitter_bandwidth"].quantity().value_or(0.5936 * baud_rate),
      .fixture_time = study.setting("signal.fixture_time"),
      .reflection_span = study.setting("signal.reflection_span"),
      .reflection_factor = study.setting("signal.reflection_factor")};
  const auto needing = std::ranges::find_if(study.output.scalars, &Metric::needs_signal);
  if (needing == study.output.scalars.end()) return;
  std::ignore = table["baud_rate"].required(fmt::format(
      R"(the symbol rate that {} is for, as "106.25 GBd" in a table [signal])", (*needing)->name));
  check_band(output["fit_band"], study);
  if (baud_rate == 0 || !study.has(Source::pulses)) return;
  if (!is_8023ck)
    std::ignore = table["transition_time"].required(
        "the 20 to 80 % time of the edge for erl, which has a default only at 53.125 GBd");
  if (study.signal.receiver_bandwidth >= baud_rate)
    table["receiver_bandwidth"].reject("must be below the baud rate, where the window of erl ends");
  if (study.signal.transition_time * baud_rate > 3)
    table["transition_time"].reject("is over three unit intervals long, so the edge would hide the echoes");
}

}  // namespace twinyield
