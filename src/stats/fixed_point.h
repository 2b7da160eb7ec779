#pragma once

namespace twinyield {

/// This is a sum in fixed point, which comes to the same bits in any order.
__extension__ using FixedPointSum = __int128;

}  // namespace twinyield
