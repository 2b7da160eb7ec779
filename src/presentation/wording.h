// The terminal speaks to whoever wrote the study, in its keys and in units that can be typed. A page goes to
// people who have never seen a study file, so it has the trade's words and signs.
#pragma once

#include <map>
#include <string>

#include "study/definition.h"
#include "text/quantity.h"

namespace twinyield {

enum class Medium : uint8_t { terminal, page };

struct DisplayUnit {
  double size;  ///< In SI.
  std::string symbol;
  double zero = 0;  ///< Where its scale starts, in SI.
};

class Wording {
 public:
  /// `study` may be null. It names the limits and the variations along the cable, and may be in inches.
  explicit Wording(Medium medium = Medium::terminal, const StudyDefinition* study = nullptr);

  [[nodiscard]] bool is_page() const { return medium_ == Medium::page; }

  /// `key` is that of a metric, a limit, an input or one of its parameters, or of several inputs joined by +.
  [[nodiscard]] std::string name(const std::string& key) const;
  [[nodiscard]] std::string metric(const std::string& name) const {
    return words_.contains(name) ? words_.at(name) : name;
  }
  [[nodiscard]] std::string limit(const std::string& name, const std::string& metric) const;
  [[nodiscard]] std::string of_both_wires(const TwinInput& twin) const;
  /// Returns what tells a limit from the others on its metric: its author's name for it, or its frequency.
  [[nodiscard]] std::string tag_of_limit(const std::string& name) const;
  /// Returns a message with each key in it named.
  [[nodiscard]] std::string in_words(const std::string& message) const;

  /// `unit` is an SI unit, or dB. By default decibels and ohms have two decimals, and all else four digits.
  [[nodiscard]] std::string quantity(double value, std::string_view unit, int digits = 0) const;
  [[nodiscard]] std::string number(double value, int digits = 4) const {
    return quantity(value, "1", digits);
  }
  /// Gives a metric's value or a margin to it, but says "balanced" for a conversion that is nil.
  [[nodiscard]] std::string value(const Metric& metric, double value) const;
  /// Gives a spread of a metric, with the digits that its values have.
  [[nodiscard]] std::string difference(const Metric& metric, double value) const;
  /// Says where a margin lies, or gives "-".
  [[nodiscard]] std::string place(const Metric& metric, double position) const;
  /// Returns the unit that suits a value. A "share" is in per cent.
  [[nodiscard]] DisplayUnit unit_for(double value, std::string_view unit) const;
  /// On a page, puts the proper signs in place of "um", "ohm", "deg", "-", "<=" and ">=".
  [[nodiscard]] std::string typeset(std::string text) const;

 private:
  void name_limits(const StudyDefinition& study);

  Medium medium_;
  LengthUnits lengths_ = LengthUnits::metric;
  std::map<std::string, std::string> words_;
  std::map<std::string, std::string> limits_, tags_;
};

/// Returns a text such as "Insulation outer diameter", which does not say of which wire.
std::string words_for(const Input& input);
/// Returns a text for a drawing, such as "0.4 µm" or the name of a metal.
std::string value_in_words(double value, Dimension dimension, LengthUnits lengths);

}  // namespace twinyield
