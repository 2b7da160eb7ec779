// A study states one length, and mostly one loss tangent and one roughness. No reel has exactly those, and an
// error in them would pass for one in the dimensions. So they are fitted too, and so is an error in
// the fixtures' reflection, which would pass for one in the cable's impedance.
#pragma once

#include "study/edits.h"

namespace twinyield {

/// One score moves all its members alike, as the data could not tell them apart.
struct StatedValue {
  struct Member {
    const Input* input;
    double mean;  ///< For a roughness, the mean and the spread are those of its square.
    double spread;
  };
  std::vector<Member> members;  ///< None for the fixtures.
  bool is_squared = false;      ///< A small roughness adds loss as its square does.
  VariedInput leader;           ///< The first member, with its distribution before any reel.

  [[nodiscard]] Member first() const {
    return {leader.input, leader.distribution.mean(), leader.distribution.standard_deviation()};
  }
  [[nodiscard]] double value_of(const Member& member, double score) const;
  [[nodiscard]] double spread_of(const Member& member, double score, double spread) const;
  void set(Cable& cable, double score) const;
  /// The samples' length and their fixtures say nothing of the product.
  [[nodiscard]] bool is_of_plant() const { return leader.input->shapes_section(); }
  /// Gives the members this mean and spread of the score. A spread of 0 gives them fixed values.
  [[nodiscard]] std::vector<Edit> edits(const StudyDefinition& study, double mean, double spread) const;
};

/// Returns those to which the study gives no distribution. That of any fixtures is last.
std::vector<StatedValue> stated_values(const StudyDefinition& study, bool lengths_are_listed);

}  // namespace twinyield
