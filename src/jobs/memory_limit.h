#pragma once

#include <cstdint>
#include <functional>
#include <string>

namespace twinyield {

/// How a job fits into the memory that `ulimit`, a container or the machine itself allows.
struct MemoryPlan {
  /// `wanted` threads are the default if 0. `need` gives the job's memory on so many.
  MemoryPlan(int wanted, const std::function<uint64_t(size_t threads)>& need);

  int threads;         ///< As many of those wanted as fit, and at least one.
  std::string notice;  ///< Empty if they all fit.
  std::string if_exhausted;
};

}  // namespace twinyield
