// These functions run Slurm's own commands.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace twinyield::slurm {

using Words = std::vector<std::string>;

bool is_on_path();

/// Returns how many tasks an array may have, with indices from 0.
uint64_t largest_array();

/// Runs an sbatch command that has --parsable, and returns the job's number.
std::string submit(const Words& command);
void cancel(const std::string& job);

struct Task {
  std::string job;
  uint64_t index;  ///< This is the task's index in its array, or 0.
  bool can_never_start;
};

/// Returns this user's waiting and running tasks, or nothing if the controller does not answer.
std::optional<std::vector<Task>> queue();

}  // namespace twinyield::slurm
