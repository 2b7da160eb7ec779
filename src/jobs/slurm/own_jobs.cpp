#include "jobs/slurm/own_jobs.h"

#include <fmt/format.h>

#include <algorithm>

namespace twinyield::slurm {

std::optional<OwnJobs> OwnJobs::find(const Submission& submission, const std::string& cluster) {
  const std::optional<std::vector<Task>> tasks = queue(cluster);
  if (!tasks) return std::nullopt;
  OwnJobs own;
  std::map<std::filesystem::path, std::optional<Submission::Step>> steps;
  for (const Task& task : *tasks) {
    if (!steps.contains(task.folder)) steps[task.folder] = submission.step_working_in(task.folder);
    if (const std::optional<Submission::Step> step = steps[task.folder]) own.entries.push_back({*step, task});
  }
  std::ranges::sort(own.entries, {}, [](const Entry& entry) {
    return std::tuple(entry.step, entry.task.job.size(), std::string_view(entry.task.job), entry.task.index);
  });
  return own;
}

Words OwnJobs::jobs(const std::function<bool(const Entry&)>& is_wanted) const {
  Words numbers;
  for (const Entry& entry : entries) {
    if (is_wanted(entry) && (numbers.empty() || numbers.back() != entry.task.job))
      numbers.push_back(entry.task.job);
  }
  return numbers;
}

Words OwnJobs::unfinished_jobs() const {
  return jobs([](const Entry& entry) { return !entry.task.has_ended(); });
}

std::string OwnJobs::why_they_wait() const {
  const Task* first = nullptr;
  bool any_runs = false;
  for (const auto& [step, task] : entries) {
    if (task.is_held()) {
      return fmt::format(
          "job {0} is held ({1}); `scontrol release {0}` lets it go on, or after `scancel {0}`, submit again "
          "to replace it",
          task.job, task.state);
    }
    if (task.is_stuck() && !task.reason.starts_with("Dependency")) {
      return fmt::format("job {} cannot start, as {}; submit again with other options to replace it",
                         task.job, task.why_it_waits());
    }
    if (first == nullptr && task.is_pending()) first = &task;
    any_runs = any_runs || (!task.is_pending() && !task.has_ended());
  }
  // For a moment after one step ends, the next still gives that step as its reason.
  const bool follows_a_step =
      first != nullptr && first->reason == "Dependency" && first != &entries.front().task;
  if (first == nullptr || any_runs || follows_a_step || first->reason == "None") return "";
  return fmt::format("job {} waits: {}", first->job, first->why_it_waits());
}

}  // namespace twinyield::slurm
