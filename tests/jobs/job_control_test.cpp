#include "jobs/job_control.h"

#include <doctest/doctest.h>

#include <numeric>
#include <thread>

#include "engine/threads.h"

namespace twinyield {
namespace {

/// Solves 200 blocks on more threads than a small machine has, so that they finish out of order.
void solve_unevenly(JobControl& control, uint64_t& next, std::vector<uint64_t>& delivered,
                    uint64_t failing = 200) {
  with_threads(6, [&] {
    control.solve_blocks(next, 200, [&](uint64_t block) -> JobControl::Delivery {
      std::this_thread::sleep_for(std::chrono::microseconds(block * 7919 % 500));
      if (block == failing) throw std::domain_error("this block fails");
      return [&, block] {
        delivered.push_back(block);
        control.report(delivered.size(), 200);
      };
    });
  });
}

bool counts_up_from_zero(const std::vector<uint64_t>& blocks) {
  std::vector<uint64_t> expected(blocks.size());
  std::iota(expected.begin(), expected.end(), 0);
  return blocks == expected;
}

TEST_CASE("a job that is stopped saves just what it has delivered, and resumes with the next block") {
  const YieldOptions stopping{.output = {}, .progress = [](uint64_t done, uint64_t /*total*/) {
                                if (done == 50) throw std::range_error("stop");
                              }};
  uint64_t next = 0;
  uint64_t saved = 0;
  std::vector<uint64_t> delivered;
  JobControl first(stopping, 1e6, [&] { saved = next; });
  CHECK_THROWS_AS(solve_unevenly(first, next, delivered), std::range_error);
  CHECK(saved == delivered.size());
  CHECK(saved < 200);

  const YieldOptions plain;
  JobControl second(plain);
  solve_unevenly(second, saved, delivered);
  CHECK(delivered.size() == 200);
  CHECK(counts_up_from_zero(delivered));
}

TEST_CASE("a block that fails ends the job with its own error, and nothing after it is delivered or saved") {
  const YieldOptions plain;
  uint64_t next = 0;
  bool saved = false;
  std::vector<uint64_t> delivered;
  JobControl control(plain, 1e6, [&] { saved = true; });
  CHECK_THROWS_AS(solve_unevenly(control, next, delivered, 70), std::domain_error);
  CHECK(delivered.size() <= 70);
  CHECK(counts_up_from_zero(delivered));
  CHECK_FALSE(saved);
}

}  // namespace
}  // namespace twinyield
