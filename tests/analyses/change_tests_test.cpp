#include "analyses/fitting/change_tests.h"

#include <doctest/doctest.h>

#include <cmath>

#include "seeded.h"

namespace twinyield {
namespace {

constexpr size_t kReelsOfPlant = 40;
constexpr size_t kScoresOfReel = 12;

/// Two lines take turns, each with a reel a day, and three lots do too.
std::vector<ReelOrigin> two_lines() {
  std::vector<ReelOrigin> reels;
  reels.reserve(kReelsOfPlant);
  for (size_t k = 0; k < kReelsOfPlant; ++k)
    reels.push_back(
        {std::floor(static_cast<double>(k) / 2), {std::to_string(1 + k % 2), std::to_string(k / 2 % 3)}});
  return reels;
}

ReelScores steady_scores(const Distribution& distribution, Seeded& random) {
  ReelScores scores(kScoresOfReel, std::vector<double>(kReelsOfPlant));
  for (std::vector<double>& own : scores)
    std::ranges::generate(own, [&] { return distribution.quantile(random.uniform(1e-12, 1)); });
  return scores;
}

TEST_CASE("a steady plant seldom seems to have changed, whatever the shape of its scatter") {
  constexpr int kPlants = 150;
  const Patterns patterns(two_lines());
  Seeded random(1);
  const Distribution normal = Distribution::normal(0, 1, -HUGE_VAL, HUGE_VAL);
  const Distribution skewed = Distribution::lognormal(1, 1);
  int by_labels = 0, by_groups = 0;
  for (int plant = 0; plant < kPlants; ++plant) {
    by_labels += follows_labels_or_dates(patterns, steady_scores(skewed, random)) ? 1 : 0;
    for (const std::vector<double>& own : steady_scores(normal, random))
      by_groups += has_two_groups(own, normal, kScoresOfReel) ? 1 : 0;
  }
  // At the stated levels of 1 and 0.3 %, either count is exceeded about once in two hundred.
  CHECK(by_labels <= 5);
  CHECK(by_groups <= 3);
}

TEST_CASE("a step of three standard deviations on one line is found among many scores, with its day") {
  const Patterns patterns(two_lines());
  Seeded random(2);
  const Distribution normal = Distribution::normal(0, 1, -HUGE_VAL, HUGE_VAL);
  ReelScores scores = steady_scores(normal, random);
  for (size_t k = 23; k < kReelsOfPlant; k += 2) scores[5][k] = 3 + scores[5][k] / 2;
  CHECK(follows_labels_or_dates(patterns, scores));
  const std::vector<Pattern> found = patterns.best_of_each_kind(scores[5]);
  const Pattern& step = *std::ranges::find(found, Pattern::Kind::step, &Pattern::kind);
  CHECK(step.where == Pattern::Labels{{0, "2"}});
  CHECK(step.from == 11);
}

TEST_CASE("a mean counts as off centre beyond Student's bound") {
  // With two degrees of freedom, P(|t| > x) = 1 - x / sqrt(2 + x^2), which is 0.002 at 22.33.
  CHECK(!is_off_centre(22.3, 3, 1));
  CHECK(is_off_centre(-22.4, 3, 1));
}

}  // namespace
}  // namespace twinyield
