#pragma once

#include <memory>
#include <optional>

#include "engine/link_model.h"
#include "metrics/single_precision/window.h"

namespace twinyield {

/// Neighbouring frequencies that a tile of cables goes through while its numbers are in the first-level
/// cache.
struct Stretch {
  static constexpr size_t kUsualCount = 8;  ///< Outside a window.

  size_t first;
  size_t count;
  bool in_singles = false;
  std::shared_ptr<const QuickWindow> window = {};
  size_t place_in_window = 0;
};

/// Where, and with what bounds, a model's uniform cables can be solved in single precision.
/// It follows from the study's distributions, so a cable's values do not depend on the others of its tile.
class QuickPlan {
 public:
  /// What it takes of one tile of cables.
  class Cables {
   public:
    QuickCables line;
    WindowFit& window();

   private:
    std::unique_ptr<WindowFit> window_;
  };

  static bool serves(const LinkModel& model);
  explicit QuickPlan(const LinkModel& model);

  /// They hold every frequency, in order.
  [[nodiscard]] std::span<const Stretch> stretches() const { return stretches_; }
  /// From the expansion's coefficients.
  void load(std::span<const Tile> coefficients, const Tile& lengths, Cables& cables) const;
  /// A stretch in singles, after those before it. For each frequency, `doubts` gets a bit for each cable that
  /// must be solved in doubles.
  void solve(Cables& cables, const Stretch& stretch, const LossRows<float>& decibels, uint64_t* doubts) const;

 private:
  [[nodiscard]] std::optional<QuickFrequency> plan_frequency(size_t frequency,
                                                             std::span<const Tile> coefficients,
                                                             const Tile& lengths) const;
  /// In windows as wide as the pilots allow.
  void plan_stretches(size_t first, size_t end, Cables& pilots);
  void plan_one_by_one(size_t first, size_t end, const Cables& pilots);
  bool try_window(QuickWindow window, size_t first, Cables& pilots);
  void add_stretch(size_t frequency, bool in_singles);

  const LinkModel& model_;
  const SectionExpansion& expansion_;
  std::array<size_t, kModalEntries> rest_counts_{};
  double nominal_product_ = 0;
  std::vector<QuickFrequency> frequencies_;
  std::vector<Stretch> stretches_;
};

}  // namespace twinyield
