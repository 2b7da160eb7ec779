#pragma once

#include "text/number.h"
#include "text/table/cells.h"

namespace twinyield {

/// Finds what a comma in a number means from the rows themselves. Where commas are decimal, it removes the
/// points that group thousands. Throws an InputError if a column mixes the two styles.
Comma settle_decimal_marks(std::vector<TableRow>& rows, char separator, const std::string& name);

}  // namespace twinyield
