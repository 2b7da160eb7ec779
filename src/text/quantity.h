// Units exist only here, where text becomes SI and SI becomes text.
#pragma once

#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>

#include "text/dimension.h"
#include "text/number.h"

namespace twinyield {

/// Its message continues a sentence that starts with the value, as "has no unit; ...".
class QuantityError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

class MissingUnit : public QuantityError {
 public:
  using QuantityError::QuantityError;
};

/// The two levels of a Gaussian edge between which a time is taken.
enum class Edge : uint8_t { none, from_10_to_90, from_20_to_80 };

struct QuantityForm {
  Dimension dimension;
  bool wire_gauge = false;             ///< "26 AWG" is allowed.
  std::string_view implied_unit = {};  ///< A bare number has this unit, as a column's heading gives it.
  Comma comma = Comma::unknown;
  Edge edge =
      Edge::none;  ///< A time may then name other levels, as "15 ps, 20-80 %", and is converted to these.
};

/// Returns a finite number in SI, or throws a QuantityError. A conductivity may be the name of a metal.
double parse_quantity(std::string_view text, const QuantityForm& form);

/// Returns the size in SI of a unit by any of its spellings, or 0 if it is not one of this dimension.
double unit_size(std::string_view unit, Dimension dimension);

/// Returns where a unit's scale starts in SI, which is not 0 only for degrees Celsius and Fahrenheit.
double unit_zero(std::string_view unit, Dimension dimension);

bool is_any_unit(std::string_view unit);

/// Removes a leading plus-or-minus sign in any of its spellings, and returns whether there was one.
bool remove_plus_minus(std::string& text);
inline constexpr std::array<std::string_view, 4> kPlusMinusSigns{"\u00B1", "+/-", "+-", "+/\u2013"};

/// Removes an ending such as "/m", "/100 ft" or "per km" from a text, and returns that length in metres.
/// Returns nothing, and leaves the text, if it has no such ending.
std::optional<double> remove_per_length(std::string& text);

/// Reads a yield as 0.999, 99.9 % or 99.9. A bare number from 1 to 50 is likelier a Cpk or a number of sigmas
/// than a percentage, and is refused with a QuantityError.
double parse_yield(std::string_view text);

enum class LengthUnits : uint8_t { metric, inches };

/// Returns nothing unless the text is a number with a unit of length.
std::optional<LengthUnits> length_units_of(std::string_view text);

std::string_view unit_for(double value, Dimension dimension, LengthUnits lengths = LengthUnits::metric);
/// Prints a value in the unit that suits its size, as "0.415 mm".
std::string format_quantity(double value, Dimension dimension, int digits = 4,
                            LengthUnits lengths = LengthUnits::metric);

inline std::string hertz(double frequency, int digits = 4) {
  return format_quantity(frequency, Dimension::frequency, digits);
}

Dimension dimension_of_unit(std::string_view si_unit);

}  // namespace twinyield
