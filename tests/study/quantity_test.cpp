#include "text/quantity.h"

#include <doctest/doctest.h>

#include "math/constants.h"

namespace twinyield {
namespace {

using enum Dimension;

TEST_CASE("one length is one double however it is typed") {
  for (const char* text : {"0.535mm", "535 \u00B5m", "535 \u03BCm", "0,535 mm", " +.535 MM ", "5.35e-4 m",
                           "535 microns", "535 000 nm", "535,000.0 nm", "0.535 millimetres"}) {
    CAPTURE(std::string(text));
    CHECK(parse_quantity(text, {length}) == 0.535e-3);
  }
}

TEST_CASE("the trade's units have their defined sizes") {
  CHECK(parse_quantity("1000 mils", {length}) == doctest::Approx(0.0254));
  CHECK(parse_quantity("3 ft", {length}) == doctest::Approx(0.9144));
  CHECK(parse_quantity("36 AWG", {length, true}) * 1e3 == doctest::Approx(0.127));
  CHECK(parse_quantity("AWG 26", {length, true}) * 1e3 == doctest::Approx(0.40489));
  CHECK(parse_quantity("20 ghz", {frequency}) == 2e10);
  CHECK(parse_quantity("90\u00B0", {angle}) == doctest::Approx(kPi / 2));
  CHECK(parse_quantity("100 \u03A9", {impedance}) == 100);
  CHECK(parse_quantity("Aluminum", {conductivity}) == 3.5e7);
  CHECK(parse_quantity("100 % IACS", {conductivity}) == 5.8e7);
  CHECK(parse_quantity("0", {length}) == 0);
}

TEST_CASE("what is ambiguous or no quantity is refused with the cause") {
  const auto complaint = [](const char* text, Dimension dimension) -> std::string {
    try {
      return std::to_string(parse_quantity(text, {dimension}));
    } catch (const QuantityError& error) {
      return error.what();
    }
  };
  CHECK(complaint("0.535", length).starts_with("is ambiguous without a unit"));
  CHECK(complaint("1,000 MHz", frequency).ends_with("write 1 or 1000"));
  CHECK(complaint("3 GHz", length).starts_with("has the unit \"GHz\""));
  CHECK(complaint("26 AWG", length).starts_with("has the unit"));
  CHECK(complaint("coper", conductivity).find("did you mean copper?") != std::string::npos);
  CHECK(complaint("1e999 m", length) == "is too large a number");
  for (const char* text : {"nan", "inf", "", "1.2.3", "1 2", "--1"})
    CHECK(complaint(text, none) == "is not a number");
}

}  // namespace
}  // namespace twinyield
