#pragma once

#include <optional>

#include "analysis/link_model.h"
#include "line/quick_line.h"

namespace twinyield {

/// Where, and with what bounds, a model's uniform cables can be solved in single precision.
/// It follows from the study's distributions, so a cable's values do not depend on the others of its tile.
class QuickPlan {
 public:
  /// What it takes of one tile of cables.
  struct Cables {
    QuickCables main;
    std::vector<SingleTile> rest;
  };

  /// The model must have an expansion.
  explicit QuickPlan(const LinkModel& model);

  /// From the expansion's coefficients.
  void load(std::span<const Tile> coefficients, const Tile& lengths, Cables& cables) const;
  /// Into a row for each of the model's losses. Returns a bit for each cable that must be solved in doubles.
  uint64_t solve(const Cables& cables, size_t frequency, std::span<double* const> decibels) const;

 private:
  [[nodiscard]] std::optional<QuickFrequency> plan_frequency(size_t frequency,
                                                             std::span<const Tile> coefficients,
                                                             const Tile& lengths) const;

  const LinkModel& model_;
  const SectionExpansion& expansion_;
  std::array<size_t, kModalEntries> rest_counts_{};
  double nominal_product_ = 0;
  std::vector<std::optional<QuickFrequency>> frequencies_;
};

}  // namespace twinyield
