// Holds the fitted process against the reels' own margins, which owe nothing to the model.
#pragma once

#include "analyses/fitting/calibration.h"
#include "analyses/trial_margins.h"

namespace twinyield {

/// The margins of some cables from each of the processes that the reels leave likely.
struct LikelyPlants {
  std::vector<Margins> as_written;  ///< As the reels were measured.
  /// If the study has conditions: in them all, and then in each. That has only its own limits.
  std::vector<std::vector<Margins>> in_conditions;
  /// The yields of those plants as they ran on their last day, if that differs. They are in all the
  /// conditions.
  std::vector<double> yields_now;
  /// Those of the likeliest plant: over all the reels, on its last day, and for each change without it and
  /// with it.
  double yield = 0;
  std::optional<double> yield_now;
  std::vector<std::array<double, 2>> costs;
};

/// Counts the cables that pass one limit, or all of them.
double passing_share(const Margins& margins, std::optional<size_t> limit = {});

/// `calibrated` gives the shapes of their distributions, and all that was not fitted.
LikelyPlants likely_plants(const Calibration& calibration, const StudyDefinition& calibrated,
                           JobControl& control);

class PlantCheck {
 public:
  /// The calibration must outlive this.
  PlantCheck(const Calibration& calibration, LikelyPlants plants);

  /// Says why the model does not describe the plant, or returns an empty text.
  [[nodiscard]] std::string mismatch() const;
  /// Widens the intervals of the calibrated study's run to all that the reels leave open.
  void widen(YieldSummary& run) const;

 private:
  [[nodiscard]] bool reaches_beyond_reels(const Limit& limit) const;
  /// Each takes one limit, or all of them together.
  [[nodiscard]] std::array<double, 2> interval(std::optional<size_t> limit) const;
  /// Counts the reels that surely pass, and those that may.
  [[nodiscard]] std::array<uint64_t, 2> passing_reels(std::optional<size_t> limit) const;
  /// Widens the yields of one condition or of them all, in which `plants` are the likely plants.
  void widen_in_conditions(YieldSummary& run, std::span<const Margins> plants) const;

  [[nodiscard]] std::string mismatch_in_share() const;
  [[nodiscard]] std::string mismatch_in_margins(size_t limit) const;
  [[nodiscard]] std::string mismatch_in_each_reel(size_t limit) const;

  const StudyDefinition* study_;
  std::vector<const FittedReel*> reels_;  ///< Those that have margins.
  std::vector<Margins> plants_;
  std::vector<std::vector<Margins>> in_conditions_;
  std::vector<double> yields_now_;
  Margins pooled_;
};

/// Says what the residuals show of a variation along the cable that the study lacks, or returns an empty
/// text.
std::string unstated_variation(const Calibration& calibration);

}  // namespace twinyield
