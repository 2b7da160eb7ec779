#include "jobs/memory_limit.h"

#include <fmt/format.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>

#include "engine/threads.h"
#include "study/size_limits.h"
#include "text/text.h"

namespace twinyield {
namespace {

uint64_t soft_limit(auto resource) {
  rlimit limit{RLIM_INFINITY, RLIM_INFINITY};
  getrlimit(resource, &limit);
  return limit.rlim_cur;
}

uint64_t resident_limit() {
  uint64_t bytes = sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE);
  for (const std::filesystem::path& group : control_groups("memory", "/proc/self/cgroup", "/sys/fs/cgroup")) {
    for (const char* name : {"memory.max", "memory.limit_in_bytes"}) {
      if (uint64_t own = 0; std::ifstream(group / name) >> own) bytes = std::min(bytes, own);
    }
  }
  return std::min(bytes, soft_limit(RLIMIT_DATA));
}

}  // namespace

MemoryPlan::MemoryPlan(int wanted, const std::function<uint64_t(size_t threads)>& need)
    : threads(wanted != 0 ? wanted : default_thread_count()) {
  // `with_threads` refuses any other number.
  if (threads < 1 || threads > kMaxThreads) return;
  // A limit on addresses also counts what each thread reserves for its stack and its heap.
  constexpr uint64_t kReservedPerThread = 140'000'000;
  const uint64_t resident = resident_limit();
  const uint64_t addresses = soft_limit(RLIMIT_AS);
  const uint64_t alone = need(1);
  const auto fits = [&](int count) {
    const uint64_t bytes = count == 1 ? alone : need(count);
    return bytes <= resident && bytes + (count - 1) * kReservedPerThread <= addresses;
  };
  const int all = threads;
  while (threads > 1 && !fits(threads)) threads -= std::max(threads / 4, 1);
  const std::string allowed = file_size(std::min(resident, addresses));
  const std::string shortage = fmt::format(
      "even on one thread the job may need {} of memory, and it is allowed {}; allow it more, or lower "
      "frequency.points, list fewer output.metrics or end a TDR's limits earlier",
      file_size(alone), allowed);
  if (threads < all)
    notice =
        fmt::format("the job runs on {} of the {} threads, to fit into the {} of memory that it is allowed",
                    threads, all, allowed);
  if (!fits(1)) notice = shortage;
  if_exhausted =
      "out of memory: " +
      (threads == 1 ? shortage
                    : fmt::format("the job is allowed {}; give fewer --threads than {}", allowed, threads));
}

}  // namespace twinyield
