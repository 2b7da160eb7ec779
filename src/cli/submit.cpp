#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <thread>
#include <utility>

#include "analyses/make_job.h"
#include "cli/format.h"
#include "cli/job.h"
#include "cli/progress.h"
#include "jobs/run_job.h"
#include "jobs/slurm/slurm.h"
#include "jobs/slurm/submission.h"
#include "study/definition.h"
#include "text/shell.h"

namespace twinyield::cli {
namespace {

using slurm::Words;

ResultKind kind_for(const Arguments& arguments, const Study& study) {
  if (arguments.command == "sensitivity") return ResultKind::sensitivity;
  if (arguments.command.empty() && !study.definition().sweep.empty())
    print_warnings({"this submits the study's run; for its [[sweep]], add --command sweep"}, arguments.quiet);
  return arguments.command == "sweep" ? ResultKind::sweep : ResultKind::yield;
}

std::string commands_by_hand(const Arguments& arguments, const JobIdentity& identity,
                             const std::string& result) {
  Words start{"twinyield", command_of(identity.kind), arguments.file};
  for (const std::string& assignment : arguments.overrides) start.insert(start.end(), {"--set", assignment});
  std::string text =
      "Slurm's sbatch is not on the path, so nothing was submitted. These do the same, on any machines:\n";
  const uint64_t count = identity.shard.count;
  for (uint64_t i = 0; i < count; ++i) {
    if (count > 8 && i == 2) text += "  ...\n";
    if (count > 8 && i >= 2 && i + 1 < count) continue;
    text += fmt::format("  {} --shard {}/{} --resume -o {}\n", shell_command(start), i, count,
                        shell_word(fmt::format("{}.{}.shard", result, i)));
  }
  return text + fmt::format("  twinyield merge {0}.*.shard -o {0}", shell_word(result));
}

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

class Submitter {
 public:
  Submitter(const Submission& submission, const Arguments& arguments)
      : submission_(submission), arguments_(arguments), array_size_(slurm::largest_array()) {}

  /// Forgets the earlier jobs that have ended, and returns true if any has not.
  bool find_queued() {
    const Submission::Jobs earlier = submission_.jobs();
    if (earlier.arrays.empty() && earlier.merge.empty()) return false;
    const auto queue = slurm::is_on_path() ? slurm::queue() : std::vector<slurm::Task>();
    if (!queue)
      throw std::runtime_error("squeue failed, so it is not known whether the earlier jobs still run");
    for (const slurm::Task& task : *queue) {
      if (task.job == earlier.merge) jobs_.merge = task.job;
      if (const auto array = earlier.arrays.find(task.job); array != earlier.arrays.end()) {
        jobs_.arrays.insert(*array);
        queued_.push_back(array->second + task.index);
      }
    }
    return !jobs_.arrays.empty() || !jobs_.merge.empty();
  }

  /// Returns the shards that it submitted.
  std::vector<uint64_t> submit() {
    if (!jobs_.merge.empty() && !arguments_.dry_run) slurm::cancel(std::exchange(jobs_.merge, ""));
    Words waits_for;
    for (const auto& [job, first_shard] : jobs_.arrays) waits_for.push_back("afterany:" + job);
    std::vector<uint64_t> missing = submission_.missing_shards();
    std::erase_if(missing,
                  [&](uint64_t shard) { return std::ranges::find(queued_, shard) != queued_.end(); });
    std::map<uint64_t, std::vector<uint64_t>> tasks;
    for (const uint64_t shard : missing) tasks[shard - shard % array_size_].push_back(shard % array_size_);
    for (const auto& [first_shard, indices] : tasks) {
      const std::string job = sbatch(
          {"--job-name=twinyield", "--array=" + as_ranges(indices), submission_.output_option(first_shard)},
          {submission_.folder() / "shard.sh", std::to_string(first_shard)});
      jobs_.arrays[job] = first_shard;
      record();
      waits_for.push_back("afterok:" + job);
    }
    Words options{"--job-name=twinyield-merge", submission_.output_option({}), "--kill-on-invalid-dep=yes"};
    if (!waits_for.empty()) options.push_back(fmt::format("--dependency={}", fmt::join(waits_for, ",")));
    jobs_.merge = sbatch(options, {submission_.folder() / "merge.sh"});
    record();
    return missing;
  }

  /// Waits for the jobs to end, and throws unless the result is then there.
  void wait() const {
    constexpr int kMaxSilences = 20;
    constexpr std::chrono::milliseconds kLongestPause(10'000);
    std::chrono::milliseconds pause(250);
    for (int silences = 0;; pause = std::min(pause + pause / 8, kLongestPause)) {
      std::this_thread::sleep_for(pause);
      const auto queue = slurm::queue();
      silences = queue ? 0 : silences + 1;
      if (silences == kMaxSilences)
        throw std::runtime_error("squeue keeps failing; the jobs go on, and submitting again waits for them");
      const auto is_ours = [&](const slurm::Task& task) {
        return jobs_.arrays.contains(task.job) || (task.job == jobs_.merge && !task.can_never_start);
      };
      if (queue && std::ranges::none_of(*queue, is_ours)) break;
    }
    if (submission_.result_exists()) return;
    std::string message;
    for (const uint64_t shard : submission_.missing_shards()) {
      const auto log = submission_.log_of(shard - shard % array_size_, shard % array_size_);
      message += fmt::format(
          "shard {} failed; {} {}\n", shard,
          std::filesystem::exists(log) ? "its log is" : "it never started, and so wrote no", log.string());
    }
    if (message.empty())
      message =
          fmt::format("the merge failed; its log is {}\n", (submission_.folder() / "merge.log").string());
    throw std::runtime_error(message + "submit again to run only what is missing");
  }

  [[nodiscard]] const Submission::Jobs& jobs() const { return jobs_; }

 private:
  void record() const {
    if (!arguments_.dry_run) submission_.record(jobs_);
  }

  std::string sbatch(const Words& options, const Words& script) {
    Words command{"sbatch", "--parsable", "--chdir=" + submission_.folder().string(), "--open-mode=append",
                  "--cpus-per-task=1"};
    // The user's options come after ours, and so override them.
    for (const Words* words : {&options, &arguments_.sbatch_options, &script})
      command.insert(command.end(), words->begin(), words->end());
    if (!arguments_.dry_run) return slurm::submit(command);
    fmt::print("{}\n", shell_command(command));
    return fmt::format("JOB{}", ++pretended_);
  }

  const Submission& submission_;
  const Arguments& arguments_;
  uint64_t array_size_;
  Submission::Jobs jobs_;
  std::vector<uint64_t> queued_;
  int pretended_ = 0;
};

void announce(const Submission& submission, const Submitter& submitter, const std::vector<uint64_t>& shards,
              const std::string& result, const Arguments& arguments) {
  Words arrays;
  for (const auto& [job, first_shard] : submitter.jobs().arrays) arrays.push_back(job);
  if (arguments.json && !arguments.wait) {
    print_json({{"result", result},
                {"folder", submission.folder()},
                {"submitted", shards},
                {"arrays", arrays},
                {"merge", submitter.jobs().merge}});
    return;
  }
  if (arguments.wait && arguments.quiet) return;
  fmt::print(arguments.wait ? stderr : stdout,
             "Submitted {}{}, and the merge as job {}. The logs are in {}\n",
             counted(shards.size(), "shard", "shards"),
             arrays.empty() ? "" : fmt::format(" (job {})", fmt::join(arrays, ", ")), submitter.jobs().merge,
             submission.folder().string());
}

}  // namespace

ExitStatus submit_command(const Arguments& arguments) {
  const Study study = load_study(arguments.file, arguments.overrides);
  const ResultKind kind = kind_for(arguments, study);
  const std::unique_ptr<Job> job = make_job(kind, study);
  const JobIdentity identity =
      JobIdentity::of(kind, study, {0, std::min(arguments.jobs, job->useful_shards())});
  const std::string result = output_name(arguments, ending_of(kind));
  require_replaceable(result);
  if (!arguments.dry_run && !slurm::is_on_path())
    throw std::runtime_error(commands_by_hand(arguments, identity, result));

  const bool has_field_solves =
      kind == ResultKind::sweep || study.definition().section.model == SectionModel::field;
  const Submission submission(result, identity, has_field_solves);
  if (submission.result_exists() && !arguments.dry_run) {
    print_warnings({"nothing was submitted, as " + result + " is the result of this very study"},
                   arguments.quiet);
    return print_result(result, arguments);
  }
  print_warnings(study.definition().warnings, arguments.quiet || arguments.wait);
  Submitter submitter(submission, arguments);
  submission.require_free(submitter.find_queued());
  if (arguments.dry_run) {
    for (const auto& [name, text] : submission.scripts()) fmt::print("# {}\n{}\n", name, text);
    submitter.submit();
    return kDone;
  }
  submission.write_files();
  if (has_field_solves) {
    YieldOptions options{.output = submission.field_solves(), .threads = arguments.threads};
    Progress progress(arguments.quiet, "cables");
    progress.follow(options);
    save_field_solves(*job, options);
  }
  announce(submission, submitter, submitter.submit(), result, arguments);
  if (!arguments.wait) return kDone;
  submitter.wait();
  return print_result(result, arguments);
}

}  // namespace twinyield::cli
