// The ways in which some of the reels may differ from the rest: by a label, over time, or by neither.
#pragma once

#include <Eigen/Core>

#include "analyses/floor/reel_sheet.h"

namespace twinyield {

struct Pattern {
  /// A `constant` one has all the reels, and so can only set one wire against the other. A `drift` grows
  /// evenly from its first day to its last, and a `population` is a set of reels that no label describes.
  enum class Kind : uint8_t { difference, step, drift, excursion, population, constant };
  /// Each label by its place, with its value.
  using Labels = std::vector<std::pair<size_t, std::string>>;

  Kind kind;
  Labels where = {};
  std::optional<double> from = {}, until = {};  ///< In days. Only a drift and an excursion have an end.
  /// Minus the logarithm of its prior probability, which falls with the number of patterns like it.
  double penalty = 0;
  Eigen::VectorXd weights = {};  ///< How much of its shift each reel has.
  Eigen::VectorXd weights_now =
      {};  ///< How much a reel with that one's labels would have after the last day.
};

std::string_view name_of(Pattern::Kind kind);

/// Every pattern that the reels' labels and dates allow.
class Patterns {
 public:
  explicit Patterns(std::span<const ReelOrigin> reels);

  // Both take a standardised score for each reel.

  /// Returns the best of the differences, steps and drifts by one label at most, as the logarithm of its
  /// odds.
  [[nodiscard]] double best_evidence(std::span<const double> scores) const;
  /// Returns the best rise and the best fall of each kind that labels and dates describe. One line's rise is
  /// the other's fall, and the scores cannot say which has moved.
  [[nodiscard]] std::vector<Pattern> best_of_each_kind(std::span<const double> scores) const;

 private:
  /// The reels that have some labels.
  struct Scope {
    Pattern::Labels where;
    std::vector<size_t> reels;  ///< Those with a date come first, in its order.
    std::vector<double> days = {};
    std::vector<size_t> starts =
        {};  ///< The place in `reels` where each of `days` starts, and last where they end.
    double penalty = 0;
  };
  /// A pattern of one scope, with its days by their places.
  struct Found {
    double evidence = -HUGE_VAL;
    double penalty = 0;
    const Scope* scope = nullptr;
    size_t first = 0, end = 0;
  };
  /// Each kind has its best rise and then its best fall.
  using BestByKind = std::array<Found, 8>;

  void add_scopes(std::span<const ReelOrigin> reels, const std::vector<size_t>& labels, double penalty);
  [[nodiscard]] BestByKind scan(std::span<const double> scores, bool is_thorough) const;
  [[nodiscard]] Pattern pattern_of(Pattern::Kind kind, const Found& found) const;

  size_t reels_;
  std::vector<Scope> scopes_;
};

/// The best division of some scores into a low and a high group.
struct TwoGroups {
  explicit TwoGroups(std::vector<double> scores);

  /// Returns the smaller group of the scores that this was found from.
  [[nodiscard]] Pattern as_pattern(std::span<const double> scores) const;

  double evidence =
      -HUGE_VAL;          ///< The gain in the classification likelihood (Symons 1981, Biometrics 37, 35).
  double separation = 0;  ///< Of the groups' means, in standard deviations within them.
  double distance = 0;    ///< The same in the scores' own units.
  double boundary = 0;
  double penalty = 0;
};

}  // namespace twinyield
