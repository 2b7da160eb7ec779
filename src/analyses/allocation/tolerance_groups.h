#pragma once

#include "study/definition.h"
#include "twinyield/study.h"

namespace twinyield {

/// The logarithm of each lever's factor.
using Widths = std::vector<double>;

/// The spreads of a study that an allocation scales: one for each key that gives a distribution.
class Levers {
 public:
  struct Lever {
    const VariedInput* varied;
    double weight;
    double narrowest;  ///< As logarithms. They are equal for a fixed one.
    double widest;
    bool fixed;
    bool floored;
  };

  /// Throws an InputError if none can move.
  explicit Levers(Study study);

  [[nodiscard]] const Study& study() const { return study_; }
  [[nodiscard]] const std::vector<Lever>& all() const { return levers_; }
  /// Each moved by `shift`, as far as it may go.
  [[nodiscard]] Widths shifted(Widths widths, double shift) const;
  /// The sum of weight / factor over those that are not fixed.
  [[nodiscard]] double cost(const Widths& widths) const;
  [[nodiscard]] std::vector<std::string> overrides(const Widths& widths) const;

  /// What stands for no spread at all.
  static constexpr double kNarrowest = -7;

 private:
  [[nodiscard]] double width_at_floor(const VariedInput& varied, double floor) const;

  Study study_;
  std::vector<Lever> levers_;
};

const VariedInput& varied_by(const StudyDefinition& study, const std::string& source);

}  // namespace twinyield
