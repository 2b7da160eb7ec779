#include "jobs/slurm/submitter.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <thread>

#include "text/shell.h"

namespace twinyield::slurm {
namespace {

using Entry = OwnJobs::Entry;

/// Returns a text such as "0-3,7".
std::string as_ranges(const std::vector<uint64_t>& numbers) {
  Words ranges;
  for (size_t first = 0, last = 0; first < numbers.size(); first = ++last) {
    while (last + 1 < numbers.size() && numbers[last + 1] == numbers[last] + 1) ++last;
    ranges.push_back(first == last ? std::to_string(numbers[first])
                                   : fmt::format("{}-{}", numbers[first], numbers[last]));
  }
  return fmt::format("{}", fmt::join(ranges, ","));
}

Words live_jobs(const OwnJobs& queued, SubmissionStep::Kind kind) {
  return queued.jobs([&](const Entry& entry) { return entry.step.kind == kind && entry.task.is_live(); });
}

/// A task that is ending may still hold the file that its successor will write.
Words after_ending_tasks(const OwnJobs& queued, SubmissionStep::Kind kind) {
  Words conditions;
  for (const auto& [step, task] : queued.entries) {
    if (step.kind != kind || !task.is_ending()) continue;
    conditions.push_back("afterany:" + task.job +
                         (kind == SubmissionStep::kShards ? fmt::format("_{}", task.index) : ""));
  }
  return conditions;
}

}  // namespace

Submitter::Submitter(const Submission& submission, SubmitOptions options)
    : submission_(submission),
      options_(std::move(options)),
      clusters_(submission.clusters()),
      site_(describe_cluster("")) {
  local_name_ = site_.name;
  const Words& wanted = options_.sbatch.clusters;
  if (wanted.empty() && !local_name_.empty()) clusters_.insert(local_name_);
  clusters_.insert(wanted.begin(), wanted.end());
  // The name "all" stands for every cluster, and sbatch says which one it took.
  clusters_.erase("all");
  if (!wanted.empty() && wanted.front() != "all") cluster_ = as_remote(wanted.front());
  if (is_on_path()) find_earlier_jobs();
  if (!cluster_.empty()) site_ = describe_cluster(cluster_);
}

void Submitter::find_earlier_jobs() {
  const std::string wanted = cluster_;
  const std::set<std::string> recorded = submission_.clusters();
  std::set<std::string> places{wanted};
  for (const std::string& name : clusters_) places.insert(as_remote(name));
  for (const std::string& place : places) {
    const std::optional<OwnJobs> found = OwnJobs::find(submission_, place);
    const std::string& name = place.empty() ? local_name_ : place;
    if (!found && place != wanted && recorded.contains(name)) {
      throw std::runtime_error(
          fmt::format("squeue failed for cluster {}, so it is not known whether the earlier jobs still run "
                      "there; if none does, remove {}",
                      name, submission_.file_of_clusters().string()));
    }
    if (!found && place == wanted && std::filesystem::exists(submission_.folder()))
      throw std::runtime_error("squeue failed, so it is not known whether the earlier jobs still run");
    // A name that was mistyped must not be remembered.
    if (!found && !recorded.contains(name)) clusters_.erase(name);
    if (found && place == wanted) queued_ = *found;
    if (!found || found->unfinished_jobs().empty()) continue;
    // A job cannot depend on one of another cluster.
    if (place != wanted)
      options_.notice(fmt::format("the earlier jobs are on cluster {}, so the rest go there too", name));
    queued_ = *found;
    cluster_ = place;
    cluster_is_settled_ = true;
    return;
  }
}

void Submitter::read_queue() {
  const std::optional<OwnJobs> found = OwnJobs::find(submission_, cluster_);
  if (!found)
    throw std::runtime_error("squeue failed, so it is not known which jobs still run; submit again");
  queued_ = *found;
}

/// If any job can never start, all that wait are replaced, as they had the same options.
void Submitter::cancel_if_stuck() {
  const bool any_is_stuck = std::ranges::any_of(queued_.entries, [](const Entry& entry) {
    return entry.task.is_stuck() &&
           (entry.step.kind != Step::kMerge || !entry.task.reason.starts_with("Dependency"));
  });
  if (!any_is_stuck) return;
  const auto is_pending = [](const Entry& entry) { return entry.task.is_pending(); };
  if (!options_.dry_run) {
    const bool succeeded = cancel_pending(cluster_, queued_.jobs(is_pending));
    read_queue();
    if (const Words left = queued_.jobs(is_pending); !left.empty() && !succeeded)
      throw std::runtime_error(
          fmt::format("scancel failed for job {}, so nothing was submitted", fmt::join(left, ", ")));
  }
  std::erase_if(queued_.entries, is_pending);
}

Submitted Submitter::submit(const std::function<bool()>& solve_fields_here) {
  if (!options_.dry_run) submission_.record_clusters(clusters_);
  cancel_if_stuck();
  Submitted submitted;
  // A merge that has begun has all its shards, and may have removed some already.
  const Words running = queued_.jobs([](const Entry& entry) {
    return entry.step.kind == Step::kMerge && entry.task.is_live() && !entry.task.is_pending();
  });
  if (!running.empty()) {
    submitted.merge = running.front();
    return submitted;
  }
  if (!options_.dry_run && submission_.result_exists()) return submitted;

  const Words earlier_merges = live_jobs(queued_, Step::kMerge);
  std::set<uint64_t> in_hand;
  for (const Entry& entry : queued_.entries) {
    if (entry.step.kind == Step::kShards && entry.task.is_live()) in_hand.insert(entry.shard());
  }
  submitted.shards = submission_.missing_shards();
  std::erase_if(submitted.shards, [&](uint64_t shard) { return in_hand.contains(shard); });
  submitted.arrays = live_jobs(queued_, Step::kShards);
  Words merge_waits_for = after_ending_tasks(queued_, Step::kMerge);
  for (const std::string& job : submitted.arrays) merge_waits_for.push_back("afterany:" + job);

  if (const Words earlier = live_jobs(queued_, Step::kFieldSolves); !earlier.empty()) {
    submitted.field_solves = earlier.front();
  } else if (const Words ending = after_ending_tasks(queued_, Step::kFieldSolves);
             !submitted.shards.empty() && (!ending.empty() || !solve_fields_here())) {
    submitted.field_solves = sbatch({Step::kFieldSolves}, ending);
  }
  submit_shards(submitted, merge_waits_for);
  submitted.merge = sbatch({Step::kMerge}, merge_waits_for);
  // A waiting merge does not know of the new shards. It goes only now, so that a refusal leaves the queue as
  // it was.
  if (!options_.dry_run && !earlier_merges.empty() && !cancel_pending(cluster_, earlier_merges))
    options_.notice(
        fmt::format("scancel failed for the earlier merge, job {}", fmt::join(earlier_merges, ", ")));
  std::erase_if(queued_.entries,
                [&](const Entry& entry) { return std::ranges::count(earlier_merges, entry.task.job) > 0; });
  return submitted;
}

void Submitter::submit_shards(Submitted& submitted, Words& merge_waits_for) {
  std::map<uint64_t, std::vector<uint64_t>> tasks;
  for (const uint64_t shard : submitted.shards)
    tasks[shard - shard % site_.largest_array].push_back(shard % site_.largest_array);
  Words first_waits_for = after_ending_tasks(queued_, Step::kShards);
  if (!submitted.field_solves.empty()) first_waits_for.push_back("afterok:" + submitted.field_solves);
  Words ahead = submitted.arrays;
  for (const auto& [first_shard, indices] : tasks) {
    Words waits_for = first_waits_for;
    std::string array = as_ranges(indices);
    // Slurm throttles each array by itself, so they take turns.
    if (options_.throttle > 0) {
      array += fmt::format("%{}", options_.throttle);
      for (const std::string& job : ahead) waits_for.push_back("afterany:" + job);
    }
    ahead = {sbatch({Step::kShards, first_shard}, waits_for, array)};
    submitted.arrays.push_back(ahead.front());
    merge_waits_for.push_back("afterok:" + ahead.front());
  }
}

Words Submitter::command_for(Step step, Words waits_for, const std::string& array) {
  constexpr std::array kJobNames{"twinyield-field-solves", "twinyield", "twinyield-merge"};
  const SbatchOptions& user = options_.sbatch;
  const bool fills_node = user.takes_whole_nodes && !user.cpus;
  Words command{"sbatch", "--parsable", "--chdir=" + submission_.working_directory(step).string(),
                "--open-mode=append"};
  if (!fills_node) command.emplace_back("--cpus-per-task=1");
  command.push_back(std::string("--job-name=") + kJobNames.at(step.kind));
  if (!array.empty()) command.push_back("--array=" + array);
  command.insert(command.end(), {submission_.output_option(step), "--kill-on-invalid-dep=yes"});
  // A request for 0 is one for all of the node's memory.
  if (site_.knows_memory && !user.states_memory)
    command.push_back(fills_node ? "--mem=0" : fmt::format("--mem={}M", (options_.memory_bytes >> 20) + 1));

  // Slurm cannot mix "any of" with "all of". A job that follows a new one of ours inherits its wait anyway.
  const bool is_any_of = user.dependency.find('?') != std::string::npos;
  if (is_any_of && !waits_for.empty() && new_jobs_.empty())
    options_.notice(
        "a --dependency with ? cannot be joined, so a new job waits only for those that are queued already");
  if (!user.dependency.empty() && (!is_any_of || waits_for.empty())) waits_for.push_back(user.dependency);
  if (!waits_for.empty()) command.push_back(fmt::format("--dependency={}", fmt::join(waits_for, ",")));

  // The user's options come after ours, and so override them.
  command.insert(command.end(), user.passed_on.begin(), user.passed_on.end());
  if (cluster_is_settled_ && (!cluster_.empty() || (!user.clusters.empty() && !local_name_.empty())))
    command.push_back("--clusters=" + (cluster_.empty() ? local_name_ : cluster_));
  for (std::string& word : submission_.command_of(step)) command.push_back(std::move(word));
  return command;
}

std::string Submitter::sbatch(Step step, const Words& waits_for, const std::string& array) {
  const Words command = command_for(step, waits_for, array);
  if (options_.dry_run) {
    options_.dry_run(command);
    return new_jobs_.emplace_back(fmt::format("JOB{}", new_jobs_.size() + 1));
  }
  std::filesystem::create_directories(submission_.working_directory(step));
  const Receipt receipt = slurm::submit(command);
  if (!receipt.cluster.empty()) {
    cluster_ = as_remote(receipt.cluster);
    if (clusters_.insert(receipt.cluster).second) submission_.record_clusters(clusters_);
  }
  const std::optional<std::string> found = find_new_job(step, receipt);
  // What sbatch prints may be a banner's number, so it serves only where the queue shows nothing.
  const std::string job = found && !found->empty() ? *found : receipt.succeeded ? receipt.job : "";
  if (job.empty()) throw_unsubmitted(command, receipt, found.has_value());
  if (!receipt.succeeded) options_.notice("sbatch failed, but Slurm has taken its job, as job " + job);
  if (!receipt.other_output.empty()) options_.notice(receipt.other_output);
  cluster_is_settled_ = true;
  return new_jobs_.emplace_back(job);
}

/// Returns the step's job that was not in the queue before, an empty text if there is none, or nothing if
/// squeue fails.
std::optional<std::string> Submitter::find_new_job(Step step, const Receipt& receipt) {
  // A controller that was too busy to answer sbatch may come to its request a little later.
  const int looks = receipt.succeeded && !receipt.job.empty() ? 1 : 3;
  const Words earlier = queued_.jobs([](const Entry& /*entry*/) { return true; });
  std::optional<std::string> job;
  for (int look = 0; look < looks; ++look) {
    std::this_thread::sleep_for(std::chrono::seconds(look));
    const std::optional<OwnJobs> found = OwnJobs::find(submission_, cluster_);
    job = found ? std::optional<std::string>("") : std::nullopt;
    if (!found) continue;
    const Words jobs = found->jobs([&](const Entry& entry) {
      return entry.step == step && std::ranges::find(earlier, entry.task.job) == earlier.end();
    });
    if (jobs.empty()) continue;
    queued_ = *found;
    return std::ranges::find(jobs, receipt.job) != jobs.end() ? receipt.job : jobs.back();
  }
  return job;
}

void Submitter::throw_unsubmitted(const Words& command, const Receipt& receipt, bool queue_is_known) const {
  std::string message = !queue_is_known     ? "it is not known whether Slurm took this job, as squeue fails"
                        : receipt.succeeded ? "sbatch reported no error, but the queue does not show this job"
                                            : "Slurm did not take the job";
  message += ": " + shell_command(command);
  if (!receipt.other_output.empty()) message += "\nsbatch printed: " + receipt.other_output;
  if (!new_jobs_.empty())
    message += fmt::format("\nthe shards' work is queued, as job {}", fmt::join(new_jobs_, ", "));
  if (!new_jobs_.empty() || !queue_is_known) message += "\nsubmit again to add only what the queue lacks";
  throw std::runtime_error(message);
}

}  // namespace twinyield::slurm
