#include "study/toml/passes.h"

#include <fmt/format.h>

namespace twinyield {

void read_signal(const Field& table, StudyDefinition& study) {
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
  const auto is_integral = [](const Metric* metric) {
    return metric->needs_signal && metric->source == Source::band;
  };
  if (const double end = study.output.scalar_band.to;
      std::ranges::any_of(study.output.scalars, is_integral) && end < 0.49 * baud_rate)
    study.warn(fmt::format(
        "scmr and fom_ild count only up to {}, which is below half the baud rate; output.fit_band sets that",
        hertz(end)));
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
