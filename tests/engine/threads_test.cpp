#include "engine/threads.h"

#include <doctest/doctest.h>

#include <fstream>

#include "scratch_folder.h"

namespace twinyield {
namespace {

TEST_CASE("a container's CPU quota is the least on the way down to its group, in either version") {
  const ScratchFolder folder;
  const std::filesystem::path& root = folder.path();
  const auto write = [&](const std::string& name, const char* text) {
    std::filesystem::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text;
  };
  write("version2", "0::/pod/job\n");
  write("pod/job/cpu.max", "max 100000\n");
  CHECK(cpu_quota(root / "version2", root) == 0);
  write("pod/cpu.max", "250000 100000\n");
  CHECK(cpu_quota(root / "version2", root) == 3);

  write("version1", "5:cpuset:/pod\n4:cpu,cpuacct:/docker/1\n");
  write("cpu,cpuacct/cpu.cfs_quota_us", "-1\n");
  write("cpu,cpuacct/cpu.cfs_period_us", "100000\n");
  CHECK(cpu_quota(root / "version1", root) == 0);
  write("cpu,cpuacct/cpu.cfs_quota_us", "50000\n");
  CHECK(cpu_quota(root / "version1", root) == 1);
}

}  // namespace
}  // namespace twinyield
