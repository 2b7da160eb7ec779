// A Touchstone file, whose length picks the ports of its name.
#include "io/touchstone.h"

#include "fuzzing.h"
#include "io/text.h"

void twinyield::try_input(const std::string& bytes) {
  const Touchstone file =
      parse_touchstone(decode_text(bytes, "a"), "a.s" + std::to_string(1 << bytes.size() % 3) + "p");
  const auto require_finite = [](const Network& network) {
    for (const Complex s : network.s) require(std::isfinite(s.real()) && std::isfinite(s.imag()));
  };
  require_finite(file.network);
  if (const auto order = file.port_order())
    require_finite(interpolate(to_mixed_mode(file.single_ended(), *order, 50),
                               std::span(file.network.frequencies).first(1)));
}
