// Applies to a parsed file what its comments and the user say about its modes and its reference impedances.
#pragma once

#include "network/touchstone/impedance_comments.h"
#include "network/touchstone/touchstone.h"

namespace twinyield {

/// Sets the file's modes, which a keyword may have set already. Throws a CommentError or an InputError.
void settle_modes(const ModeComments& comments, const ModeDeclaration& declared, bool is_by_columns,
                  Touchstone& file);

/// Takes the stated impedances as the file's references. If they are complex or change with frequency, the
/// data are renormalised to the references that the file has already. Throws a CommentError.
void apply_impedances(const StatedImpedances& stated, Touchstone& file);

}  // namespace twinyield
