#pragma once

#include "sampling/saltelli.h"
#include "study/definition.h"

namespace twinyield {

/// What a sensitivity analysis ranks.
struct Factors {
  /// Each input that varies. Correlated ones are one factor, as "a+b", since one cannot change without the
  /// other.
  std::vector<std::string> inputs;
  /// What one acts on together: an input of both wires, all the offsets, the slot, a variation along the
  /// cable.
  std::vector<std::string> groups;
  std::vector<std::string> group_members;
  std::vector<FactorDimensions> dimensions;  ///< Of the inputs, and then of the groups.
};

Factors factors_of(const StudyDefinition& study);

}  // namespace twinyield
