#pragma once

#include <filesystem>
#include <functional>

#include "math/for_each.h"

namespace twinyield {

/// The processors that affinity, a container's quota and SLURM_CPUS_PER_TASK all allow.
int default_thread_count();

/// The least CPU quota, rounded up, of the control group that `membership` (as /proc/self/cgroup) names under
/// `mount`, and of its ancestors. 0 if there is none.
int cpu_quota(const std::filesystem::path& membership, const std::filesystem::path& mount);

/// Runs `work` with this many threads at hand, or the default for 0.
void with_threads(int threads, const std::function<void()>& work);

/// Inside `with_threads`: how many there are, and which of them this is, from 0.
size_t thread_count();
size_t current_thread();

/// A ForEach on those threads.
void for_each_in_parallel(size_t count, const std::function<void(size_t)>& task);

}  // namespace twinyield
