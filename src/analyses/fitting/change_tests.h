// Whether the reels differ at all by more than chance. Each test allows for all that it tries, so together
// they raise a false alarm in under one steady plant of fifty.
#pragma once

#include "analyses/fitting/patterns.h"
#include "sampling/distribution.h"

namespace twinyield {

/// For each way in which a reel could be off, how far each reel is, in its own standard deviations.
using ReelScores = std::vector<std::vector<double>>;

/// Holds the best pattern in any of the scores against the best in shuffled reels (Westfall and Young 1993,
/// Resampling-Based Multiple Testing). That needs no normal distribution.
bool follows_labels_or_dates(const Patterns& patterns, const ReelScores& scores);

/// Says whether the scores fall into two groups more clearly than those of a normal distribution would, or of
/// `shape`. So many `tries` are made in all.
bool has_two_groups(const std::vector<double>& scores, const Distribution& shape, size_t tries);

/// Says whether an estimate from so many reels, in its own standard errors, is not zero by Student's test.
bool is_off_centre(double score, size_t reels, size_t tries);

}  // namespace twinyield
