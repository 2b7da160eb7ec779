#pragma once

#include "engine/batch.h"

namespace twinyield {

/// Holds a surrogate against direct solves of some cables of one study.
class Verifier {
 public:
  /// Skew follows from the conversion, so that is checked whether or not the study keeps it.
  Verifier(const LinkModel& model, SolveCache& solves, const ForEach& for_each);

  void add(std::vector<Cable> cables);
  /// Adds the `count` cables that the surrogate in use finds best balanced, for each end.
  void add_best_balanced(std::vector<Cable> cables, size_t count);
  void use(std::shared_ptr<const SectionExpansion> surrogate) { fitted_.expansion = std::move(surrogate); }

  /// Returns the least amplitude of a conversion among the first cables, down to where it no longer matters.
  [[nodiscard]] double weakest_conversion(Curve curve) const;
  /// Counts the validation cables that the surrogate covers.
  [[nodiscard]] uint64_t count() const;
  /// Returns the largest error in any worst value or margin, in dB.
  [[nodiscard]] double largest_error() const;

 private:
  /// Cables beside what direct solves make of them.
  struct ValidationCables {
    std::vector<Cable> cables;
    Outcomes direct;
  };

  [[nodiscard]] double error_of(const Outcomes& fitted, const Outcomes& direct, size_t k) const;

  LinkModel direct_;
  LinkModel fitted_;
  const ForEach& for_each_;
  std::vector<Curve> conversions_;
  std::vector<ValidationCables> validation_cables_;
};

}  // namespace twinyield
