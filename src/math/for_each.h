#pragma once

#include <cstddef>
#include <functional>

namespace twinyield {

/// Runs `task(0)` to `task(count - 1)` in any order, perhaps at once.
/// The physics takes one of these, and so needs to know nothing of threads.
using ForEach = std::function<void(size_t count, const std::function<void(size_t)>& task)>;

inline void for_each_in_turn(size_t count, const std::function<void(size_t)>& task) {
  for (size_t i = 0; i < count; ++i) task(i);
}

}  // namespace twinyield
