// The input is a number with its unit, as people type it.
#include "text/quantity.h"

#include "fuzzing.h"
#include "text/encoding.h"

void twinyield::try_input(const std::string& bytes) {
  const std::string text = decode(bytes, "a quantity").text;
  for (int kind = 0; kind <= static_cast<int>(Dimension::loss); ++kind) {
    const auto dimension = static_cast<Dimension>(kind);
    double value = 0;
    try {
      value = parse_quantity(text, {dimension, true, {}, static_cast<Comma>(bytes.size() % 3)});
    } catch (const QuantityError&) {
      continue;
    }
    require(std::isfinite(value));
    if (std::abs(value) > 1e-200 && std::abs(value) < 1e200)
      require(std::abs(parse_quantity(format_quantity(value, dimension, 15), {dimension}) / value - 1) <
              1e-12);
  }
}
