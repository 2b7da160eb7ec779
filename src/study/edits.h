// A program changes a study by these typed edits. The edited study is validated again, and its text is
// brought up to date, so that a result or a shard can carry it.
#pragma once

#include <span>

#include <string>
#include "study/definition.h"
#include "study/toml/overrides.h"
#include "twinyield/study.h"

namespace twinyield {

Edit set_samples(uint64_t samples);
Edit set_stored_curves(bool stored);
/// Gives `key` a fixed value in SI units, to the last bit.
Edit set_value(const std::string& key, double value, Dimension dimension);
/// Gives an input a distribution of the kind and the middle that it has, but with another spread. The spread
/// keeps the form that the study's author chose, such as a tolerance at a Cpk, rounded to `digits`.
Edit set_spread(const VariedInput& varied, const Distribution& distribution, int digits);
/// Gives `key` the distribution of `varied`, moved to this mean and with its spread multiplied by `factor`.
/// It keeps its kind and the form of its spread, except that measured readings become a normal distribution.
/// Numbers are rounded to `digits`, or to as many more as the spread needs.
Edit set_mean(const std::string& key, const VariedInput& varied, double mean, double factor, int digits);
/// Gives `key` a fixed value that is rounded to `digits`, in the study's own kind of units.
Edit set_rounded_value(const StudyDefinition& study, const std::string& key, double value,
                       Dimension dimension, int digits);
std::vector<Edit> set_swept_value(const SweepAxis& axis, size_t index);

/// Returns the edited study, which has no [[sweep]] and no [[variant]]. Throws an InputError that lists every
/// mistake.
Study edited(const Study& study, const std::vector<Edit>& edits);

// Scaling an input's spread keeps its middle. One that starts at the least value that the input can have, as
// a slot's width does at 0, stays there.

Distribution scaled_distribution(const VariedInput& varied, double factor);

/// For a search's trials: changes only what is derived, and so reads nothing again. `set_spread` makes it
/// last.
void scale_spread(StudyDefinition& study, const std::string& source, double factor);

/// Returns the cable that all others close in on as every spread shrinks.
Cable cable_without_spread(const StudyDefinition& study);

/// Returns the factor that gives the input at least this standard deviation.
double factor_for_deviation(const VariedInput& varied, double deviation);

/// Returns the factor beyond which a bounded distribution, or more than `tail` of any other, would leave what
/// its input can be, or an angle would go round the circle. It is infinite if there is none.
double widest_factor(const VariedInput& varied, double tail);

}  // namespace twinyield
