// A study file must give each quantity its unit, but a program may give plain numbers in SI units. These
// functions write the units in, so that such a study's text is a study file like any other.
#pragma once

#include "study/toml/document.h"

namespace twinyield {

/// Marks every number in the tree as one in SI units, whose unit the reader is to find.
void allow_si_numbers(Node& node);
/// Gives each marked number the unit that was found for it, and removes the marks.
void write_in_units(Node& node);

/// Returns a marked number among those of a [[sweep]], or null.
const Node* si_number_of_sweep(const Node& axis);
/// Gives all the numbers of a [[sweep]] the unit that was found for one of them.
void share_unit_of_sweep(const Node& axis, const std::string& unit);

}  // namespace twinyield
