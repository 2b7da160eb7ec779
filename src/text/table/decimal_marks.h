#pragma once

#include "text/number.h"
#include "text/table/cells.h"

namespace twinyield {

/// Finds what a comma in a number means from the rows themselves. Where commas are decimal, it removes the
/// points that group thousands. Throws an InputError if a column mixes the two styles.
Comma settle_decimal_marks(std::vector<TableRow>& rows, char separator, const std::string& name);

/// Returns a complaint if every point in the rows could as well group thousands.
std::string doubt_of_points(const std::vector<TableRow>& rows);

}  // namespace twinyield
