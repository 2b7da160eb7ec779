#pragma once

#include "study/definition.h"
#include "twinyield/study.h"

namespace twinyield {

/// The logarithm of each lever's factor.
using LogFactors = std::vector<double>;

/// The spreads of a study that an allocation scales: one for each key that gives a distribution.
class ToleranceGroups {
 public:
  struct Group {
    const VariedInput* varied;
    double weight;
    double narrowest;  ///< As logarithms. They are equal for a fixed one.
    double widest;
    bool fixed;
    bool floored;
  };

  /// Throws an InputError if none can move.
  explicit ToleranceGroups(Study study);

  [[nodiscard]] const Study& study() const { return study_; }
  [[nodiscard]] const std::vector<Group>& all() const { return groups_; }
  /// Each moved by `shift`, as far as it may go.
  [[nodiscard]] LogFactors shifted(LogFactors log_factors, double shift) const;
  /// The sum of weight / factor over those that are not fixed.
  [[nodiscard]] double cost(const LogFactors& log_factors) const;
  [[nodiscard]] std::vector<std::string> overrides(const LogFactors& log_factors) const;

  /// What stands for no spread at all.
  static constexpr double kNarrowest = -7;

 private:
  [[nodiscard]] double log_factor_at_floor(const VariedInput& varied, double floor) const;

  Study study_;
  std::vector<Group> groups_;
};

const VariedInput& varied_by(const StudyDefinition& study, const std::string& source);

}  // namespace twinyield
