#pragma once

#include "engine/batch.h"

namespace twinyield {

/// A verifier compares a surrogate with direct solves of some cables of one study.
class Verifier {
 public:
  /// Skew follows from the conversion, so that is checked whether or not the study keeps it.
  Verifier(const LinkModel& model, SolveCache& solves, const ForEach& for_each);

  void add(std::vector<Cable> cables);
  /// Adds the `count` cables that the surrogate in use finds best balanced, for each end.
  void add_best_balanced(std::vector<Cable> cables, size_t count);
  void use(std::shared_ptr<const SectionExpansion> surrogate) { fitted_.expansion = std::move(surrogate); }

  /// Returns the least peak amplitude of a conversion among the first cables that were added, but no less
  /// than -80 dB.
  [[nodiscard]] double weakest_conversion(Curve curve) const;
  /// Counts the validation cables that the surrogate covers.
  [[nodiscard]] uint64_t count() const;
  /// Returns the largest error in any worst value or margin, in dB.
  [[nodiscard]] double largest_error() const;

 private:
  /// These cables are kept with their outcomes from direct solves.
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
