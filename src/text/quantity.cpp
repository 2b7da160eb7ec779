#include "text/quantity.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <utility>

#include "text/metals.h"
#include "text/suggestions.h"
#include "text/text.h"

namespace twinyield {
namespace {

using enum Dimension;

struct Unit {
  Dimension dimension;
  std::string_view symbol;
  int power_of_ten;
  double factor;
  std::string_view other_spellings;  ///< In lower case, without a plural s.
  double zero = 0;                   ///< Where its scale starts, in SI.
};

constexpr std::string_view kCelsius = "°c ºc ˚c oc ℃ degc deg.c degreec degreesc celsius degreescelsius";
constexpr std::string_view kFahrenheit =
    "°f ºf ˚f ℉ degf deg.f degreef degreesf fahrenheit degreesfahrenheit";
constexpr double kZeroCelsius = 273.15;

// clang-format off
constexpr auto kUnits = std::to_array<Unit>({
    {none, "%", -2, 1, "percent"},
    {none, "ppm", -6, 1, ""},
    {length, "nm", -9, 1, "nanometre nanometer"},
    {length, "um", -6, 1, "micron micrometre micrometer"},
    {length, "mm", -3, 1, "millimetre millimeter"},
    {length, "cm", -2, 1, "centimetre centimeter"},
    {length, "m", 0, 1, "metre meter"},
    {length, "km", 3, 1, "kilometre kilometer"},
    {length, "uin", -10, 254, "microinch microinche"},
    {length, "mil", -7, 254, "thou"},
    {length, "in", -4, 254, "inch inche \" ″"},
    {length, "ft", -4, 3048, "foot feet ' ′"},
    {angle, "deg", 0, std::numbers::pi / 180, "degree ° º ˚"},
    {angle, "rad", 0, 1, "radian"},
    {angle, "mrad", -3, 1, "milliradian"},
    {conductivity, "S/m", 0, 1, "siemens/m siemens/metre siemens/meter siemenspermetre siemenspermeter"},
    {conductivity, "MS/m", 6, 1, ""},
    {conductivity, "%IACS", 4, 58, ""},
    {frequency, "Hz", 0, 1, "hertz"},
    {frequency, "kHz", 3, 1, "kilohertz"},
    {frequency, "MHz", 6, 1, "megahertz"},
    {frequency, "GHz", 9, 1, "gigahertz"},
    {frequency, "THz", 12, 1, "terahertz"},
    {impedance, "ohm", 0, 1, "\u03A9 \u2126 \u03C9"},
    {impedance, "kohm", 3, 1, "kiloohm kilohm k\u03A9 k\u2126"},
    {Dimension::time, "fs", -15, 1, "femtosecond"},
    {Dimension::time, "ps", -12, 1, "picosecond psec"},
    {Dimension::time, "ns", -9, 1, "nanosecond nsec"},
    {Dimension::time, "us", -6, 1, "microsecond usec"},
    {Dimension::time, "ms", -3, 1, "millisecond msec"},
    {Dimension::time, "s", 0, 1, "second sec"},
    {loss, "dB", 0, 1, "decibel"},
    {temperature, "C", 0, 1, kCelsius, kZeroCelsius},
    {temperature, "K", 0, 1, "kelvin °k"},
    {temperature, "F", 0, 5.0 / 9, kFahrenheit, kZeroCelsius - 32 * 5.0 / 9},
    {temperature_difference, "K", 0, 1, "kelvin °k"},
    {temperature_difference, "C", 0, 1, kCelsius},
    {temperature_difference, "F", 0, 5.0 / 9, kFahrenheit},
    {per_kelvin, "ppm/K", -6, 1, "ppm/c ppm/°c ppm/ºc ppm/℃ ppm/degc ppmperk ppmperkelvin ppmper°c"},
    {per_kelvin, "%/K", -2, 1, "%/c %/°c %/ºc %/℃ %/degc %perk %perkelvin %per°c"},
    {per_kelvin, "1/K", 0, 1, "/k /c /°c /ºc /℃ /degc 1/c 1/°c perk perkelvin per°c"},
    {per_kelvin, "ppm/F", -6, 1.8, "ppm/°f ppm/ºf ppm/degf"},
    {per_kelvin, "%/F", -2, 1.8, "%/°f %/ºf %/degf"},
    {symbol_rate, "Bd", 0, 1, "baud"},
    {symbol_rate, "MBd", 6, 1, "mbaud megabaud mhz"},
    {symbol_rate, "GBd", 9, 1, "gbaud gigabaud ghz"},
});
// clang-format on

std::string normalised(std::string_view unit) {
  std::string text = lower_case(unit);
  for (const auto* micro : {"\u00B5", "\u03BC", "\u039C"}) replace_all(text, micro, "u");
  std::erase(text, ' ');
  if (text.ends_with('.')) text.pop_back();
  return text;
}

const Unit* find_unit(std::string_view written, Dimension dimension) {
  // A gauge file asks once for each of its readings, so the spellings are indexed.
  static const auto units_by_spelling = [] {
    std::map<std::pair<Dimension, std::string>, const Unit*> index;
    for (const Unit& unit : kUnits) {
      index.emplace(std::pair(unit.dimension, lower_case(unit.symbol)), &unit);
      for (const std::string_view spelling : split(unit.other_spellings, ' '))
        index.emplace(std::pair(unit.dimension, std::string(spelling)), &unit);
    }
    return index;
  }();
  std::string text = normalised(written);
  if (text.empty()) return nullptr;
  auto found = units_by_spelling.find({dimension, text});
  if (found == units_by_spelling.end() && text.size() > 3 && text.ends_with('s')) {
    text.pop_back();
    found = units_by_spelling.find({dimension, text});
  }
  return found == units_by_spelling.end() ? nullptr : found->second;
}

std::string units_of(Dimension dimension) {
  std::vector<std::string> symbols;
  for (const Unit& unit : kUnits) {
    if (unit.dimension == dimension) symbols.emplace_back(unit.symbol);
  }
  return one_of(symbols);
}

double wire_gauge_diameter(double gauge) { return 0.127e-3 * std::pow(92, (36 - gauge) / 39); }

/// A temperature is rounded to a nanokelvin, so that 68 F is exactly 20 C.
double from_zero_of(const Unit& unit, double value) {
  return unit.zero == 0 ? value : std::round((value + unit.zero) * 1e9) / 1e9;
}

double to_si(const TypedNumber& number, const QuantityForm& form) {
  const std::string_view written = number.rest.empty() ? form.implied_unit : number.rest;
  if (written.empty()) {
    const bool is_plain_zero = number.value() == 0 && form.dimension != temperature;
    if (form.dimension == none || form.dimension == loss || is_plain_zero) return number.value();
    throw MissingUnit("is ambiguous without a unit; add one of " + units_of(form.dimension) +
                      ", all in quotes");
  }
  if (form.wire_gauge && normalised(written) == "awg") return wire_gauge_diameter(number.value());
  if (const Unit* unit = find_unit(written, form.dimension))
    return from_zero_of(*unit, number.value(unit->power_of_ten) * unit->factor);
  if (written.starts_with('+') || written.starts_with("\u00B1")) {
    throw QuantityError(
        R"(has a tolerance that cannot stand here; an input takes one as "0.72 ± 0.01 mm, Cpk 1.33", or an uneven one as a distribution with min and max)");
  }
  if (form.dimension == none) throw QuantityError("must be a plain number, without a unit");
  throw QuantityError(
      fmt::format("has the unit \"{}\"; expected {}", printable(written, 30), units_of(form.dimension)));
}

/// Returns nothing if the text names no levels after its time.
std::optional<double> edge_time(std::string_view text, QuantityForm form) {
  // A normal distribution passes 90 % and 80 % at so many standard deviations.
  const auto width_of = [](Edge edge) {
    return edge == Edge::from_10_to_90 ? 1.2815515655446004 : 0.8416212335729143;
  };
  const size_t start = text.find_first_of("0123456789", lower_case(text).find('s'));
  if (start == std::string_view::npos) return std::nullopt;
  std::string levels(text.substr(start));
  std::erase_if(levels, [](char c) { return c < '0' || c > '9'; });
  if (levels != "1090" && levels != "2080")
    throw QuantityError(R"(must be from 10 to 90 % or from 20 to 80 %, as "15 ps, 20-80 %")");
  const double factor = width_of(std::exchange(form.edge, Edge::none)) /
                        width_of(levels == "1090" ? Edge::from_10_to_90 : Edge::from_20_to_80);
  const std::string_view rest = read_number(text, form.comma).rest;
  const size_t unit = text.find(rest);
  return factor * parse_quantity(text.substr(0, text.find_first_of(" ,;(@", unit)), form);
}

}  // namespace

double parse_quantity(std::string_view text, const QuantityForm& form) {
  if (const std::optional<double> time = form.edge != Edge::none ? edge_time(text, form) : std::nullopt)
    return *time;
  const std::string word = lower_case(trim(text));
  const TypedNumber number =
      word.starts_with("awg") ? read_number(word.substr(3)) : read_number(text, form.comma);
  if (number.reading == TypedNumber::Reading::none) {
    if (form.dimension != conductivity) {
      throw QuantityError(form.dimension == none
                              ? "is not a number"
                              : "is not a number with a unit of " + units_of(form.dimension));
    }
    if (const Metal* known = find_metal(word)) return known->conductivity;
    std::vector<std::string> names(kMetals.size());
    std::ranges::transform(kMetals, names.begin(), &Metal::name);
    throw QuantityError("is not a metal that twinyield knows; " + suggestion(word, names) +
                        " (a conductivity such as \"4.1e7 S/m\" serves too)");
  }
  if (number.reading == TypedNumber::Reading::ambiguous) {
    throw QuantityError(
        fmt::format("is ambiguous, as its comma may be decimal or part thousands; write {} or {}",
                    read_number(text, Comma::decimal).value(), read_number(text, Comma::thousands).value()));
  }
  const double value =
      to_si(word.starts_with("awg") ? TypedNumber{number.reading, number.digits, 0, "AWG"} : number, form);
  if (!std::isfinite(value)) throw QuantityError("is too large a number");
  return value == 0 ? 0 : value;  // A negative zero would print as -0.
}

double unit_size(std::string_view unit, Dimension dimension) {
  const Unit* found = find_unit(unit, dimension);
  return found == nullptr ? 0 : std::pow(10, found->power_of_ten) * found->factor;
}

bool is_any_unit(std::string_view unit) {
  if (unit.empty() || unit.size() > 20) return false;
  // A lone C, F or K is likelier a label.
  if (unit.size() > 1 && find_unit(unit, temperature) != nullptr) return true;
  return std::ranges::any_of(
      std::array{per_kelvin, none, length, angle, conductivity, frequency, impedance, Dimension::time, loss},
      [&](Dimension dimension) { return find_unit(unit, dimension) != nullptr; });
}

double unit_zero(std::string_view unit, Dimension dimension) {
  const Unit* found = find_unit(unit, dimension);
  return found == nullptr ? 0 : found->zero;
}

bool remove_plus_minus(std::string& text) {
  const auto* sign =
      std::ranges::find_if(kPlusMinusSigns, [&](std::string_view own) { return text.starts_with(own); });
  if (sign != kPlusMinusSigns.end()) text.erase(0, sign->size());
  return sign != kPlusMinusSigns.end();
}

std::optional<double> remove_per_length(std::string& text) {
  const size_t word = lower_case(text).rfind(" per ");
  const size_t mark = word != std::string::npos ? word : text.rfind('/');
  if (mark == std::string::npos) return std::nullopt;
  std::string_view below = trim(std::string_view(text).substr(mark + (mark == word ? 5 : 1)));
  if (below.starts_with('(') && below.ends_with(')')) below = below.substr(1, below.size() - 2);
  const TypedNumber number = read_number(below, Comma::thousands);
  const double metres = number.reading == TypedNumber::Reading::none
                            ? unit_size(below, length)
                            : number.value() * unit_size(number.rest, length);
  if (metres <= 0 || !std::isfinite(metres)) return std::nullopt;
  text = trim(std::string_view(text).substr(0, mark));
  return metres;
}

double parse_yield(std::string_view text) {
  const TypedNumber number = read_number(text, Comma::decimal);
  const double value = parse_quantity(text, {none, false, {}, Comma::decimal});
  if (value >= 0 && value <= 1) return value;
  if (number.rest.empty() && value >= 50 && value <= 100) return number.value(-2);
  throw QuantityError("must be a share from 0 to 1, or a percentage such as 99.9%");
}

std::optional<LengthUnits> length_units_of(std::string_view text) {
  const TypedNumber number = read_number(text);
  const Unit* unit = number.reading == TypedNumber::Reading::none ? nullptr : find_unit(number.rest, length);
  if (unit == nullptr) return std::nullopt;
  return unit->factor == 1 ? LengthUnits::metric : LengthUnits::inches;
}

std::string_view unit_for(double value, Dimension dimension, LengthUnits lengths) {
  const auto by_size = [&](std::initializer_list<std::pair<double, std::string_view>> from_size) {
    std::string_view symbol = from_size.begin()->second;
    // Round-off error must not turn 1 ns into 1000 ps.
    for (const auto& [least, larger] : from_size)
      symbol = std::abs(value) >= least * (1 - 1e-9) ? larger : symbol;
    return symbol;
  };
  switch (dimension) {
    case none:
      return "";
    case length:
      if (lengths == LengthUnits::inches)
        return by_size({{0, "in"}, {1e-15, "uin"}, {2.54e-6, "in"}, {3.048, "ft"}});
      return by_size({{0, "um"}, {1.5e-4, "mm"}, {0.1, "m"}, {1e3, "km"}});
    case angle:
      return "deg";
    case conductivity:
      return by_size({{0, "S/m"}, {1e5, "MS/m"}});
    case frequency:
      return by_size({{0, "Hz"}, {1e3, "kHz"}, {1e6, "MHz"}, {1e9, "GHz"}, {1e12, "THz"}});
    case Dimension::time:
      return by_size({{0, "ps"}, {1e-9, "ns"}, {1e-6, "us"}});
    case temperature:
      // No cable is as cold as this, so a smaller value is a difference.
      return by_size({{0, "K"}, {150, "C"}});
    case per_kelvin:
      return by_size({{0, "ppm/K"}, {1e-3, "%/K"}});
    case symbol_rate:
      return by_size({{0, "MBd"}, {1e9, "GBd"}});
    default:
      return si_unit(dimension);
  }
}

std::string format_quantity(double value, Dimension dimension, int digits, LengthUnits lengths) {
  const std::string_view unit = unit_for(value, dimension, lengths);
  if (const double zero = unit_zero(unit, dimension); zero != 0)
    value = std::round((value - zero) * 1e9) / 1e9;
  if (unit.empty()) return fmt::format("{:.{}g}", value, digits);
  // To two digits, 123 MHz is 120 MHz and not 1.2e+02 MHz.
  const double rounded = to_significant_digits(value / unit_size(unit, dimension), digits);
  return fmt::format("{:.{}g} {}", rounded, std::max(digits, 3), unit);
}

Dimension dimension_of_unit(std::string_view si_unit) {
  const auto* found = std::ranges::find(kUnits, si_unit, &Unit::symbol);
  return found == kUnits.end() ? none : found->dimension;
}

}  // namespace twinyield
